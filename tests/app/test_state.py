"""Links and workspaces: stored samples keep opening, and whatever else comes in is checked."""

import base64
import hashlib
import json
import zlib

import pytest

from app.runtime.catalogue import SETTINGS
from app.runtime.screen import respond
from app.state.sharing import to_link, to_workspace
from app.state.state import FORMAT_VERSION
from components.nodes import to_json
from tests.markets import DATA, ITALY, ROOT
from tests.screens import Screen

STORED = DATA / "stored"


@pytest.fixture
def screen(tmp_path):
    return Screen(tmp_path)


def link_of(stored):
    return "s=" + base64.urlsafe_b64encode(zlib.compress(json.dumps(stored).encode())).decode()


def open_workspace(screen, text):
    return screen.do("open-workspace", files=[{"name": "saved.json", "text": text}])


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
@pytest.mark.parametrize("kind", ["link", "workspace"])
def test_a_sample_of_each_version_opens_whole(screen, version, kind):
    """The samples are never rewritten. Their spread is QuantLib's ISDA engine on a daily lattice."""
    if kind == "link":
        screen.do("open-link", fragment=(STORED / f"link-{version}.txt").read_text().strip())
    else:
        open_workspace(screen, (STORED / f"workspace-{version}.json").read_text(encoding="utf-8"))
    view = screen.view
    assert screen.errors == {}
    assert (view.state.settings["page"], view.market.entity, view.pinned.gamma) == ("sensitivity", "Atlantis", -0.5)
    assert view.prices((1.0,)).contract_bp == pytest.approx(34.5136254, abs=0.03)
    assert view.data.book["trade_id"].tolist() == ["A1"]


def test_every_setting_that_is_stored_is_on_record():
    stored = json.loads((STORED / "settings.json").read_text(encoding="utf-8"))
    assert set(stored) == set(SETTINGS), "add a new setting to settings.json; remove one only with a migration"
    for key, values in stored.items():
        assert [SETTINGS[key].check(value) for value in values] == values


@pytest.mark.slow
def test_every_setting_of_format_1_still_opens(screen):
    for key, values in json.loads((STORED / "settings-1.json").read_text(encoding="utf-8")).items():
        for value in values:
            link = link_of({"version": 1, "settings": {key: value}})
            assert (key, value, screen.do("open-link", fragment=link).errors) == (key, value, {})


def test_the_examples_that_links_name_by_their_digests_never_change():
    for line in (STORED / "examples.sha256").read_text().splitlines():
        digest, name = line.split()
        assert hashlib.sha256((ROOT / "assets" / "examples" / name).read_bytes()).hexdigest() == digest


def test_a_file_in_any_encoding_comes_back_byte_for_byte(screen, tmp_path):
    data = ITALY.read_text().encode("utf-16")
    screen.do("load", files=[{"name": "q.txt", "base64": base64.b64encode(data).decode()}])
    state, store = screen.view.state, screen.view.context.services.store
    by_link = Screen(tmp_path / "a").do("open-link", fragment=to_link(state))
    by_file = open_workspace(Screen(tmp_path / "b"), to_workspace(state, SETTINGS, store).decode())
    assert [each.view.state.sources[0].files[0].data for each in (by_link, by_file)] == [data, data]


def test_a_workspace_spells_out_the_assumptions_that_were_left_at_their_defaults(screen):
    saved = json.loads(to_workspace(screen.view.state, SETTINGS, screen.view.context.services.store))
    assert saved["defaults"].items() >= {"model": "lognormal", "sigma_y": 0.5, "recovery": 0.4}.items()
    assert saved["sources"][0]["files"][0]["text"] == ITALY.read_text()
    assert open_workspace(screen, json.dumps(saved)).view.state.sources == ()  # the examples are examples again


@pytest.mark.parametrize(
    ("stored", "message"),
    [
        ({"settings": {}}, "no format version"),
        ({"version": 99}, "later release"),
        ({"version": 1, "settings": {"gamma": -2}}, "gamma"),
        ({"version": 1, "settings": {"gamma": "0.1"}}, "gamma must be a number"),
        ({"version": 1, "settings": {"rho": float("nan")}}, "rho"),
        ({"version": 1, "settings": {"rho": 10**400}}, "damaged"),
        ({"version": 1, "settings": {"entity": "\ud800"}}, "damaged"),
        ({"version": 1, "settings": {"tenors": ",".join(f"{n}M" for n in range(3, 200))}}, "the most is 120"),
        ({"version": 1, "settings": {"points": 10**6}}, "'points' is not a setting"),
        ({"version": 1, "data": {"quotes": {"files": [{"name": "q", "digest": "../../etc"}]}}}, "neither contents"),
        ({"version": 1, "data": {"quotes": {"files": [], "options": {"pickle": 1}}}}, "options"),
        ({"version": 1, "pinned": {"version": 1, "pinned": {}}}, "pinned"),
        ({"version": 2, "typed": [{"parameter": "recovery", "value": 40}]}, "recovery"),
        ({"version": 2, "typed": [{"parameter": "gamma", "value": [1]}]}, "needs a parameter and a number"),
        ({"version": 2, "sources": [{"files": [], "edits": [{"entity": "A"}]}]}, "edit"),
        ({"version": 1, "padding": " " * 9_000_000}, "damaged"),
    ],
)
def test_a_bad_link_is_refused_and_the_view_stays(screen, stored, message):
    before = screen.view.state.settings
    assert message in screen.do("open-link", fragment=link_of(stored)).errors["frame"]
    assert screen.view.state.settings == before


@pytest.mark.parametrize("text", ["", "date,rate", "[]", '{"format": "other"}', "[" * 100_000])
def test_other_files_are_not_workspaces(screen, text):
    assert "saved.json is not a workspace" in open_workspace(screen, text).errors["frame"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "request_",
    [
        {"state": 5},
        {"actions": [7]},
        {"actions": [{"do": "eval"}]},
        {"actions": [{"do": "set", "key": "entity", "value": "\ud800"}]},
        {"actions": [{"do": "apply", "values": {"page": "nowhere"}}]},
        {"actions": [{"do": "move-sliders", "x": 5, "y": None}], "shown": "all"},
    ],
)
def test_a_malformed_request_gets_a_page_with_a_message(screen, request_):
    response = json.loads(to_json(respond(request_, screen.view.context)))
    assert response["state"]["errors"]["frame"]
    assert "content" in response["updates"]


def test_a_drag_sends_only_what_it_moved(screen):
    first = respond({}, screen.view.context)
    drag = {"do": "set", "key": "gamma", "value": "-0.5", "dragged": True}
    moved = respond({"state": first["state"], "shown": first["shown"], "actions": [drag]}, screen.view.context)
    assert {"curves", "basis", "set-gamma"} <= set(moved["updates"])
    assert not {"content", "page-basis", "panel", "reach"} & set(moved["updates"])
