"""Models: all six on the current quotes, and behind a choice the figures of their papers."""

from analytics.errors import InputError
from analytics.models import MODELS
from app.pages.models import comparison, papers
from app.pages.page import Needs, Page, argument
from app.state import shared
from app.state.settings import Choice
from app.state.state import State
from app.state.view import View, attempt
from components.blocks import Block, Controls
from components.charts.models import short_title
from components.nodes import Action

_SECTIONS = {
    "comparison": ("Comparison", comparison.render),
    "jaeckel": ("Normal and Gamma (Jäckel)", papers.jaeckel_figures),
    "yin": ("Rates and credit (Yin)", papers.yin_tables),
    "ehlers": ("Recovery (Ehlers, Schönbucher)", papers.recovery_figures),
    "li": ("GARCH (Li et al.)", papers.garch_figures),
}
TAB = Choice("models.tab", "Show", "comparison", {name: label for name, (label, _) in _SECTIONS.items()}, "tabs")


def render(view: View) -> list[Block]:
    _, section = _SECTIONS[view[TAB]]
    return [Controls("model-tabs", [view.field(TAB)]), *attempt("models", lambda: section(view))]


def _use_model(view: View, action: Action) -> State:
    names = {short_title(model.title): name for name, model in MODELS.items()}
    if (title := argument(action, "value", str)) not in names:
        raise InputError(f"'{title[:40]}' is not a model.")
    return view.state.with_settings({shared.MODEL.key: names[title], shared.METHOD.key: None, shared.MODE.key: None})


def _needs(view: View) -> Needs:
    """The papers' own figures are at the papers' own inputs."""
    return Needs(data=view[TAB] == "comparison", idle=("mode", "method"), refits=True)


PAGE = Page("models", "Models", render, [TAB], {"use-model": _use_model}, needs=_needs, takes_presets=False)
