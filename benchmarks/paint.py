"""Slider to paint in Chromium, against a plain Dash app that returns the same figures ready-made.

The clock stops when each chart in the window that the move changes has been painted once: on History, with its preview.
Both sides draw those same charts, and take turns. The peer has no tables, text or side panel to update.
Each value is new, so nothing of ours comes from a cache of that value.

`python -m benchmarks.paint risk gamma` times only the pages and the sliders that it names.
"""

import json
import statistics
import sys
import tempfile
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import Any

import dash
from dash import Input, Output, dcc, html
from playwright.sync_api import BrowserContext, Page, sync_playwright

from app.pages import PAGES
from app.runtime.dashboard import create_dashboard
from app.server.local import local_services
from benchmarks.browser import launch, serving
from benchmarks.timing import Ratio

_FRAMES, _ROUNDS = 3, 11
# Where each slider starts, and its step.
_SLIDERS = {
    "gamma": (-0.3, -0.005), "rho": (-0.1, -0.01), "sigma_y": (49, -1), "recovery": (39, -1), "sigma_z": (12.5, 0.5),
    "rate": (2.25, 0.25), "rate_contract": (2.25, 0.25), "tenor": (5.25, 0.25),
}  # fmt: skip
_IDLE = "document.documentElement.dataset.busy !== 'true' && !document.querySelector('.progress, [data-kept]')"
_WATCH = """() => {
    const react = Plotly.react;
    Object.assign(window, { charts: {}, drawing: 0 });
    Plotly.react = (plot, figure) => {
        const { id } = plot.parentElement, isFirst = !(id in charts), { data, layout, config } = figure;
        const chart = (charts[id] ??= { drawn: JSON.stringify({ figure: { data, layout }, config }) });
        drawing++;
        const done = react(plot, figure);
        done.then(() => requestAnimationFrame(() => setTimeout(() => {
            const painted = performance.now(), { top, width, height } = plot.getBoundingClientRect();
            if (isFirst && top + height / 4 < innerHeight) Object.assign(chart, { painted, width, height });
            drawing--;
        })));
        return done;
    };
}"""
_MOVE = f"""async ([slider, value]) => {{
    const start = performance.now(), input = document.getElementById(slider);
    const seen = () => Object.entries(charts).filter(([, chart]) => chart.painted);
    charts = {{}};
    if (input.type === 'range') {{
        Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set.call(input, value);
        input.dispatchEvent(new Event('input', {{ bubbles: true }}));
    }} else dash_clientside.set_props(slider, {{ value }});
    do await new Promise((wake) => setTimeout(wake, 250));
    while (drawing || !({_IDLE}) || (!seen().length && performance.now() - start < 1500));
    for (const [, chart] of seen()) chart.seconds = (chart.painted - start) / 1000;
    return Object.fromEntries(seen());
}}"""

Frame = dict[str, dict[str, Any]]
"""By its id, each chart in the window that one move drew."""


def _open(context: BrowserContext, url: str) -> Page:
    page = context.new_page()
    page.goto(url)
    page.wait_for_selector(".main-svg")
    page.wait_for_function(_IDLE, timeout=120_000)
    page.wait_for_timeout(1000)
    page.evaluate(_WATCH)
    return page


def _move(page: Page, slider: str, value: object) -> Frame:
    page.bring_to_front()  # a tab behind another is seldom painted
    page.wait_for_timeout(200)
    frame: Frame = page.evaluate(_MOVE, [slider, value])
    return frame


def _peer(frames: list[Frame]) -> dash.Dash:
    moving = [name for name in frames[0] if all(name in frame for frame in frames)]
    drawn = [[json.loads(frame[name]["drawn"]) for name in moving] for frame in frames]
    figures = [[chart["figure"] for chart in frame] for frame in drawn]
    sizes = [{side: frames[0][name][side] for side in ("width", "height")} for name in moving]
    graphs = [
        dcc.Graph(id=name, style=size, config=chart["config"], responsive=True)
        for name, size, chart in zip(moving, sizes, drawn[0], strict=True)
    ]
    app = dash.Dash("peer", include_assets_files=False, update_title="")
    slider = dcc.Slider(0, len(frames) - 1, 1, value=len(frames) - 1, id="slider", updatemode="drag")
    app.layout = html.Div([slider, html.Div(graphs, style={"display": "flex", "flexWrap": "wrap"})])
    app.callback([Output(name, "figure") for name in moving], Input("slider", "value"))(figures.__getitem__)
    return app


def _measure(context: BrowserContext, url: str, name: str, key: str) -> Iterator[Ratio]:
    """Nothing for a slider that is not on the page, or moves no chart in its window."""
    page, slider, (first, step) = _open(context, f"{url}#{name}"), f"set-{key}-slider", _SLIDERS[key]
    moves = (_move(page, slider, f"{first + step * n:.3f}") for n in range(1 + _FRAMES + _ROUNDS))
    if not (page.query_selector(f"#{slider}") and next(moves)):
        return
    if not all(frames := [next(moves) for _ in range(_FRAMES)]):
        return
    with serving(_peer(frames).server) as peer_url:
        peer = _open(context, peer_url)
        rounds = [(ours, _move(peer, "slider", n % _FRAMES)) for n, ours in enumerate(moves)]
    ours, theirs = (
        statistics.median(max(chart["seconds"] for chart in frame.values()) for frame in side if frame)
        for side in zip(*rounds, strict=True)
    )
    yield Ratio(f"{key} slider to paint, {PAGES[name].title}", "ready-made figures", ours, theirs, 1.5)


def run(pages: Sequence[str] = (), sliders: Sequence[str] = ()) -> Iterator[Ratio]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, sync_playwright() as playwright:
        browser = launch(playwright)
        with serving(create_dashboard(local_services(Path(folder))).server) as url:
            for name, key in product(pages or [name for name in PAGES if name != "method"], sliders or _SLIDERS):
                with browser.new_context(viewport={"width": 1440, "height": 900}) as context:
                    yield from _measure(context, url, name, key)


if __name__ == "__main__":
    for ratio in run(*([word for word in sys.argv[1:] if word in known] for known in (PAGES, _SLIDERS))):
        print(f"{ratio.value:.2f}  {ratio.name}: {ratio.ours:.3f} s against {ratio.peer:.3f} s", flush=True)
