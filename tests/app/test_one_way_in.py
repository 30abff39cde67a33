"""On seeded random data and assumptions, the page, the command and the library are one calculation."""

import json

import numpy as np
import pandas as pd
import pytest

from analytics import Assumptions, MarketData
from app.cli import main
from app.runtime.catalogue import SETTINGS
from app.runtime.screen import respond
from app.state.sharing import to_workspace
from components.nodes import to_json
from tests.screens import Screen

pytestmark = pytest.mark.slow

PAIRS = {"Alba": ("USD", "EUR"), "Brava": ("USD", "JPY"), "Corva": ("EUR", "GBP"), "Dorna": ("USD", "EUR")}
DAYS = ("2024-03-14", "2024-03-15")
RANGES = {"gamma": (-0.5, -0.1), "rho": (-0.6, 0.6), "sigma_y": (0.2, 0.8), "recovery": (0.2, 0.5)}
RANGES |= {"sigma_z": (0.05, 0.2), "rate": (0.0, 0.06), "rate_contract": (0.0, 0.06)}
OF_A_NAME = ("gamma", "rho", "sigma_y", "recovery")


def random_quotes(rng):
    rows = []
    for name, currencies in PAIRS.items():
        level, ratio = rng.uniform(40, 400), rng.uniform(0.6, 0.9)
        tenors, recovery = [(5,), (1, 5, 10), (3, 5, 7)][rng.integers(3)], rng.choice([np.nan, 0.25])
        for day, tenor, (currency, scale) in (
            (d, t, c) for d in DAYS for t in tenors for c in zip(currencies, (1, ratio), strict=True)
        ):
            mid = level * scale * (1 + tenor / 30) * rng.uniform(0.99, 1.01)
            rows.append((day, name, currency, f"{tenor}Y", round(0.98 * mid, 2), round(1.02 * mid, 2), recovery))
    columns = ["date", "entity", "currency", "tenor", "bid_bp", "ask_bp", "recovery"]
    return pd.DataFrame(rows, columns=columns).to_csv(index=False)


def loaded(directory, text):
    return Screen(directory).load("q.csv", text).set("entity", "Corva").do("set-liquid", value="EUR")


def owner_of(key, name):
    """The same field, as `--set` names it."""
    liquid, contract = PAIRS[name]
    owners = {"rate": f"{liquid}.rate", "rate_contract": f"{contract}.rate", "sigma_z": f"{contract}{liquid}.sigma_z"}
    return owners.get(key, f"{name}.{key}")


def gammas_and_rhos(screen, names=tuple(PAIRS)):
    start = screen.view
    fits = [screen.set("entity", name).view.fit for name in names]
    screen.view = start
    return np.array([(fit.gamma, fit.rho) for fit in fits])


def commanded(capsys, *arguments):
    assert main(["calibrate", *map(str, arguments), "--format", "json"]) == 0
    frame = pd.DataFrame(json.loads(capsys.readouterr().out))
    return frame[frame["date"].str.startswith(DAYS[-1])].set_index("entity").loc[list(PAIRS), ["gamma", "rho"]]


@pytest.mark.parametrize("seed", range(6))
def test_the_page_the_command_a_workspace_and_the_library_give_the_same_numbers(tmp_path, capsys, seed):
    rng = np.random.default_rng(seed)
    (path := tmp_path / "q.csv").write_text(random_quotes(rng))
    model = ("lognormal", "cir", "normal")[seed % 3]
    screen, typed = loaded(tmp_path, path.read_text()).set("model", model), {"Corva.liquid": "EUR"}
    for _ in range(6):
        name, key = str(rng.choice(list(PAIRS))), str(rng.choice(list(RANGES)))
        value = round(rng.uniform(*RANGES[key]), 3)
        assert screen.set("entity", name).do("apply", values={key: value}).errors == {}
        typed.pop(owner_of(key, name), None)
        typed[owner_of(key, name)] = value
    on_the_page = gammas_and_rhos(screen)

    assumptions = Assumptions(model)
    for key, value in typed.items():
        assumptions = assumptions.set(key, value)
    fits = [MarketData.read(path).calibrate(name, assumptions=assumptions) for name in PAIRS]
    np.testing.assert_allclose([(fit.gamma, fit.rho) for fit in fits], on_the_page, atol=1e-9)

    flags = [part for key, value in typed.items() for part in ("--set", f"{key}={value}")]
    (saved := tmp_path / "w.json").write_bytes(
        to_workspace(screen.view.state, SETTINGS, screen.view.context.services.store)
    )
    for arguments in ([path, "--model", model, *flags], [saved]):
        np.testing.assert_allclose(commanded(capsys, *arguments), on_the_page, atol=2e-4)


@pytest.mark.parametrize("seed", range(4))
def test_no_action_on_one_name_changes_another(tmp_path, seed):
    rng = np.random.default_rng(100 + seed)
    screen = loaded(tmp_path, random_quotes(rng))
    for _ in range(8):
        name, key = str(rng.choice(list(PAIRS))), str(rng.choice(OF_A_NAME))
        others, value = [other for other in PAIRS if other != name], round(rng.uniform(*RANGES[key]), 3)
        before = gammas_and_rhos(screen, others)
        quote = f"date,entity,tenor,{PAIRS[name][1]}\n{DAYS[-1]},{name},5Y,{rng.uniform(30, 40):.1f}"
        actions = [
            ("apply", {"values": {key: value}}),
            ("set", {"key": key, "value": f"{100 * value:g}%", "dragged": True}),
            ("calibrate", {}),
            ("reset", {}),
            ("paste", {"text": quote}),
        ]
        action, arguments = actions[rng.integers(len(actions))]
        screen.set("entity", name).do(action, **arguments)
        assert screen.errors == {}
        assert gammas_and_rhos(screen, others).tolist() == before.tolist()


def test_each_change_is_a_step_and_the_earlier_state_gives_the_earlier_page(tmp_path):
    """Undo sends the state that the browser held before the step."""
    rng, context = np.random.default_rng(7), Screen(tmp_path).view.context

    def answer(state, *actions):
        return json.loads(to_json(respond({"state": state, "actions": list(actions)}, context)))

    steps = [answer(None)]
    for action in (
        {"do": "paste", "text": random_quotes(rng)},
        {"do": "set", "key": "recovery", "value": "30"},
        {"do": "set", "key": "gamma", "value": "-0.6", "dragged": True},
        {"do": "set", "key": "entity", "value": "Brava"},
        {"do": "preset", "label": "A paper", "values": {"mode": "parameter"}},
        {"do": "remove-source", "source": 0},
    ):
        steps.append(answer(steps[-1]["state"], action))
        assert steps[-1]["step"], action
    for step in steps:
        again = answer(step["state"])
        assert (again["state"], again["shown"], again["step"]) == (step["state"], step["shown"], False)
    assert not answer(steps[-1]["state"], {"do": "set", "key": "page", "value": "method"})["step"]
