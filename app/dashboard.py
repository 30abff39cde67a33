"""The Dash application: an empty frame, one callback that fills it, and routes for files in and out."""

from importlib import resources
from io import BytesIO
from typing import Any

import dash
import flask
from dash import ClientsideFunction, Input, Output, dcc, html

from analytics.errors import InputError
from analytics.readers import MOST_BYTES
from app.catalogue import SETTINGS
from app.downloads import DOWNLOADS
from app.screen import respond
from app.server.services import Services
from app.state.datasets import put_file
from app.state.state import State
from app.view import Context, View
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

    app.clientside_callback(ClientsideFunction("quanto", "receive"), Input("response", "data"))  # type: ignore[no-untyped-call]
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
            dcc.Store(id="request"),
            dcc.Store(id="response"),
        ],
        className="frame",
    )


def _store_file(context: Context) -> flask.Response:
    flask.request.max_content_length = MOST_BYTES
    return flask.jsonify(digest=put_file(flask.request.get_data(), context.services.store))


def _download(context: Context) -> flask.Response:
    request = flask.request.get_json(silent=True)
    try:
        if not (isinstance(request, dict) and str(request.get("name")) in DOWNLOADS):
            raise InputError("There is no such download.")
        view = View(State.from_json(request.get("state"), SETTINGS, context.services.store), context)
        name, data = DOWNLOADS[request["name"]](view)
    except InputError as error:
        return flask.jsonify(error=str(error))
    return flask.send_file(BytesIO(data), as_attachment=True, download_name=name)
