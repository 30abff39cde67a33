"""The Dash application: an empty frame, one callback that fills it, and routes for files in and out."""

from importlib import resources
from io import BytesIO
from typing import Any

import dash
import flask
from dash import ClientsideFunction, Input, Output, dcc, html

from analytics.errors import InputError
from analytics.readers import MOST_BYTES
from app.jobs.services import Services
from app.runtime.catalogue import SETTINGS
from app.runtime.downloads import DOWNLOADS
from app.runtime.report_job import named_file, poll_download
from app.runtime.screen import respond
from app.state.context import Context
from app.state.datasets import put_file
from app.state.sharing import restore
from app.state.view import View
from components.nodes import to_json

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>{%css%}<link rel="icon" href="ICON"></head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


def create_dashboard(services: Services, url_prefix: str = "/") -> dash.Dash:
    context = Context(services)
    app = dash.Dash(
        __name__,
        title="quanto-basis",
        update_title="",
        url_base_pathname=url_prefix,
        assets_folder=str(resources.files("assets")),
        index_string=_INDEX.replace("ICON", f"{url_prefix}assets/icon.svg"),
    )
    app.layout = _frame()

    # The answer is one JSON string, which Dash passes through without walking it.
    @app.callback(Output("response", "data"), Input("request", "data"), prevent_initial_call=True)
    def answer(request: Any) -> str:
        return to_json(respond(request if isinstance(request, dict) else {}, context)).decode()

    app.clientside_callback(ClientsideFunction("quanto", "start"), Input("response", "data"))  # type: ignore[no-untyped-call]
    app.server.add_url_rule(f"{url_prefix}files", "files", lambda: _store_file(context), methods=["POST"])
    app.server.add_url_rule(f"{url_prefix}download", "download", lambda: _download(context), methods=["POST"])
    return app


def _frame() -> html.Div:
    brand = html.H1(["quanto", html.Span("basis")], className="brand")
    return html.Div(
        [
            html.Header([brand, html.Nav(id="pages"), html.Div(id="toolbar")], className="top"),
            html.Aside(id="panel"),
            html.Main([html.Div(id="above"), html.Div(html.P("Loading…", className="loading"), id="content")]),
            html.Section(id="drawer", **{"aria-label": "Data"}),  # type: ignore[arg-type]
            dcc.Store(id="request"),
            dcc.Store(id="response"),
        ],
        className="frame",
    )


def _store_file(context: Context) -> flask.Response:
    flask.request.max_content_length = MOST_BYTES
    try:
        return flask.jsonify(digest=put_file(flask.request.get_data(), context.services.store))
    except InputError as error:
        return flask.jsonify(error=str(error))


def _download(context: Context) -> flask.Response:
    """A report with a `ticket` is a job: the request is sent again until the file comes in place of its progress."""
    request = flask.request.get_json(silent=True)
    try:
        if not (isinstance(request, dict) and str(request.get("name")) in DOWNLOADS):
            raise InputError("There is no such download.")
        view = View(restore(request.get("state"), SETTINGS, context), context)
        if request["name"].startswith("report.") and "ticket" in request:
            status = poll_download(view, request["name"], str(request["ticket"])[:64])
            if status.state != "done":
                return flask.jsonify(error=status.error, progress=status.progress, waiting=status.is_waiting)
            name, data = named_file(status.result)
        else:
            name, data = DOWNLOADS[request["name"]](view)
    except InputError as error:
        return flask.jsonify(error=str(error))
    return flask.send_file(BytesIO(data), as_attachment=True, download_name=name)
