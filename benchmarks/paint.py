"""Slider to paint in Chromium, against a plain Dash app that returns the same figures ready-made.

The clock stops when the last chart in the window has been painted. The peer sends only the figures that changed, and
has no tables, text or side panel to update. It draws them all at once, where ours draws those out of sight afterwards.
Each value is new, so nothing of ours comes from a cache of that value.
"""

import json
import statistics
import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import dash
from dash import Input, Output, dcc, html
from playwright.sync_api import Page, sync_playwright

from app.dashboard import create_dashboard
from app.pages import PAGES
from app.server.local import local_services
from benchmarks.browser import launch, serving
from benchmarks.timing import Ratio

_ROUNDS = 15
_VALUES = {
    "gamma": [f"{-0.3 - n / 200:.3f}" for n in range(_ROUNDS + 1)],
    "sigma_y": [f"{49 - n}" for n in range(_ROUNDS + 1)],
}
_IDLE = "document.documentElement.dataset.busy !== 'true' && !document.querySelector('.progress')"
_CHARTS = """() => Object.fromEntries([...document.querySelectorAll('.chart .js-plotly-plot')].map((plot) => [
    plot.parentElement.id, { figure: JSON.stringify(window.figures[plot.parentElement.id] || null),
                             width: plot.offsetWidth, height: plot.offsetHeight }]))"""
_WATCH = """() => {
    const react = Plotly.react;
    Object.assign(window, { figures: {}, drawing: 0, painted: 0 });
    Plotly.react = (plot, figure) => {
        figures[plot.parentElement.id] = JSON.parse(JSON.stringify({ data: figure.data, layout: figure.layout }));
        drawing++;
        const done = react(plot, figure);
        done.then(() => requestAnimationFrame(() => setTimeout(() => {
            const now = performance.now(), box = plot.getBoundingClientRect();
            if (box.top + box.height / 4 < innerHeight) painted = now;
            drawing--;
        })));
        return done;
    };
}"""
_MOVE = f"""async ([slider, value]) => {{
    const start = performance.now(), input = document.getElementById(slider);
    painted = 0;
    if (input.type === 'range') {{
        Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set.call(input, value);
        input.dispatchEvent(new Event('input', {{ bubbles: true }}));
    }} else dash_clientside.set_props(slider, {{ value }});
    do await new Promise((wake) => setTimeout(wake, 250));
    while (drawing || !({_IDLE}) || (!painted && performance.now() - start < 1500));
    return painted && (painted - start) / 1000;
}}"""


def _open(page: Page, url: str) -> None:
    page.goto(url)
    page.wait_for_selector(".main-svg")
    page.wait_for_function(_IDLE, timeout=120_000)
    page.wait_for_timeout(1000)
    page.evaluate(_WATCH)


def _peer(frames: list[dict[str, Any]]) -> dash.Dash:
    moving = [name for name, chart in frames[-1].items() if chart["figure"] != frames[-2][name]["figure"]]
    figures = [[json.loads(frame[name]["figure"]) for name in moving] for frame in frames]
    sizes = [{"width": frames[0][name]["width"], "height": frames[0][name]["height"]} for name in moving]
    graphs = [dcc.Graph(id=name, style=size, responsive=True) for name, size in zip(moving, sizes, strict=True)]
    app = dash.Dash("peer", include_assets_files=False, update_title="")
    slider = dcc.Slider(0, len(frames) - 1, 1, value=len(frames) - 1, id="slider", updatemode="drag")
    app.layout = html.Div([slider, html.Div(graphs, style={"display": "flex", "flexWrap": "wrap"})])
    app.callback([Output(name, "figure") for name in moving], Input("slider", "value"))(figures.__getitem__)
    return app


def _measure(page: Page, url: str, name: str, key: str) -> Iterator[Ratio]:
    """Nothing for a slider that does not move the page, as γ where the page calibrates it."""
    _open(page, f"{url}#{name}")
    if not page.evaluate(_MOVE, [f"set-{key}-slider", _VALUES[key][-1]]):
        return
    ours, frames = [], []
    for value in _VALUES[key][:-1]:
        ours.append(page.evaluate(_MOVE, [f"set-{key}-slider", value]))
        frames.append(page.evaluate(_CHARTS))
    with serving(_peer(frames).server) as peer_url:
        _open(page, peer_url)
        peer = [page.evaluate(_MOVE, ["slider", index]) for index in range(_ROUNDS)]
    medians = statistics.median(ours), statistics.median(peer)
    yield Ratio(f"{key} slider to paint, {PAGES[name].title}", "ready-made figures", *medians, 1.5)


def run() -> list[Ratio]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, sync_playwright() as playwright:
        browser = launch(playwright)
        with serving(create_dashboard(local_services(Path(folder))).server) as url:
            ratios: list[Ratio] = []
            for name, key in product([name for name, page in PAGES.items() if page.slots], _VALUES):
                with browser.new_context(viewport={"width": 1440, "height": 900}) as context:
                    ratios += _measure(context.new_page(), url, name, key)
            return ratios
