"""The lines under an exported picture's title, which let it stand alone."""

from collections.abc import Sequence

from app.pages.page import Needs
from app.panels.choices import pinned_notes
from app.state import shared
from app.state.view import View, maybe
from components.blocks import Block, Lead, flatten
from components.controls import Field
from components.shell import PanelSection
from components.text import day

_ORIGINS = {"tried": "set by hand", "typed": "as set", "typed, all": "as set", "follows": ""}
_VALUE_SECTIONS = ("panel-name", "panel-pair")


def subject_lines(view: View, needs: Needs, panel: Sequence[PanelSection], blocks: Sequence[Block]) -> list[str]:
    """Whose picture it is and of when; then the values in the side `panel`, each with its origin."""
    detail = next((block.detail for block in flatten(blocks) if isinstance(block, Lead)), "")
    market = maybe(lambda: view.market) if needs.data and needs.names is None else None
    if market is None:
        return [detail]
    name = view.state.preset.label if view.state.preset and not view.has_quotes else view.name
    whose = f"{name or 'No quotes'}, {market.contract} against {market.liquid}"
    pinned = map(str, pinned_notes(view, needs))
    if needs.refits:
        return [f"{whose} · {detail.removeprefix(f'{name}, ')}", *pinned]
    when = [day(market.date)] if view.has_quotes else []
    fields = [each for section in panel if section.id in _VALUE_SECTIONS for each in section.controls]
    values = [_worded(field) for field in fields if isinstance(field, Field) and isinstance(field.value, float)]
    return [" · ".join([whose, *when, shared.MODEL.options[view[shared.MODEL]]]), ", ".join(values), *pinned]


def _worded(field: Field) -> str:
    name = field.symbol if field.symbol[:1] in ("γ", "ρ", "σ") else field.label.replace("Recovery", "recovery")
    value = f"{round(float(field.value), field.digits + 1):zg}{field.unit.replace('bp', ' bp')}".replace("-", "−")
    return f"{name} {value} {_ORIGINS.get(field.tag, field.tag)}".strip()
