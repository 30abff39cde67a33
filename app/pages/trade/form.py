"""The boxes of a ticket, each with its own message."""

from dataclasses import replace

from analytics.errors import InputError
from analytics.inputs.assumptions import Owner
from analytics.market.regions import REGIONS
from analytics.results import conversion_input
from analytics.trade.switch import Switch
from analytics.trade.terms import Level, TermError
from analytics.trade.ticket import Ticket
from app.pages.page import argument
from app.pages.trade import terms
from app.pages.trade.terms import KINDS, Desk
from app.state.parameters import TERM_VALUES
from app.state.settings import AnySetting
from app.state.state import State
from app.state.values import pair_on_show
from app.state.view import View, maybe
from components.blocks import Controls
from components.controls import Control, Field, Tool
from components.nodes import Action
from components.text import number

_BOXES = {"spread_bp": ("Spread (bp)", 2), "upfront": ("Upfront (points)", 4), "price": ("Price", 4)}
_CURRENCIES = ("USD", "EUR", "JPY", "GBP", "CHF", "AUD", "CAD")
_CONVERSION = TERM_VALUES["recovery_conversion"]


class Form:
    """`result` is None where there is a `problem`."""

    def __init__(self, desk: Desk, result: Ticket | Switch | None, problem: InputError | None) -> None:
        self._desk, self._view, self._result = desk, desk.view, result
        self._ticket = result.first if isinstance(result, Switch) else result
        self._faults = {problem.term: str(problem)} if isinstance(problem, TermError) else {}

    def rows(self) -> list[Controls]:
        desk = self._desk
        rows = [
            Controls("trade-terms", self._terms(), style="form"),
            Controls("trade-level", self._level(), style="form"),
        ]
        if desk.is_switch:
            rows.append(Controls("trade-second-leg", self._second_leg(), style="form"))
        return rows

    def _field(self, setting: AnySetting, term: str = "", **changes: object) -> Field:
        field = self._view.field(setting, **changes)  # type: ignore[misc]
        return replace(field, error=field.error or self._faults.get(term, ""))

    def _terms(self) -> list[Control]:
        desk, view, ticket = self._desk, self._view, self._ticket
        if desk.has_roles:
            currency = self._field(terms.ROLE, options=list(zip(terms.ROLE.options, pair_on_show(view), strict=True)))
        else:
            codes = dict.fromkeys([*_CURRENCIES, *sorted(view.data.rates["currency"].unique()), view[terms.CURRENCY]])
            currency = self._field(terms.CURRENCY, kind="select", options=[(code, code) for code in codes])
        fields: list[Control] = [
            self._field(terms.SIDE),
            self._field(terms.NOTIONAL),
            currency,
            self._field(terms.MATURITY, "maturity"),
            self._field(terms.COUPON, placeholder=f"{ticket.coupon_bp:g}" if ticket else ""),
        ]
        if desk.is_plain:
            fields.append(self._field(terms.DATE, "rates", placeholder="today"))
        return fields

    def _level(self) -> list[Control]:
        desk, level, ticket = self._desk, self._desk.level, self._ticket
        fields: list[Control] = []
        if not desk.is_plain:
            options = [("quotes", "Quotes"), ("model", "Model")]
            source = "" if isinstance(level, Level) else ticket.level if ticket else level or ""
            action, error = {"do": "trade-level", "kind": ""}, "" if isinstance(level, Level) else self._fault
            fields.append(Field("set-trade-level", "choice", "Level from", source, action, options, error=error))
        for kind, (label, digits) in _BOXES.items():
            is_typed = isinstance(level, Level) and level.kind == kind
            value = number(getattr(ticket, kind), digits) if ticket else ""
            error = self._view.state.errors.get(f"trade.{kind}", self._fault if is_typed else "")
            action = {"do": "trade-level", "kind": kind, "at": f"trade.{kind}"}
            shown = f"{level.value:.12g}" if isinstance(level, Level) and is_typed else value
            tag = "typed" if is_typed else ""
            fields.append(Field(f"set-trade-{kind}", "text", label, shown, action, tag=tag, error=error))
        return [*fields, *self._standard_terms()]

    @property
    def _fault(self) -> str:
        return self._faults.get("level", "")

    def _standard_terms(self) -> list[Control]:
        desk, view = self._desk, self._view
        marks = maybe(lambda: desk.marks)
        used = conversion_input(marks.market, desk.currencies[0]) if marks else None
        setting = terms.RECOVERY if desk.is_plain else _CONVERSION
        is_own = used is not None and used.origin == "typed" and not used.detail
        clear = Tool("↺", {"do": "apply", "values": {setting.key: None}}, "Back to the standard recovery")
        recovery = view.field(
            setting,
            float(used.value) if used else None,
            kind="text",
            label="Recovery" if desk.is_plain else setting.label,
            symbol="",
            tag={"file": "from file"}.get(used.origin, used.origin) if used else "",
            tools=[clear] if is_own else [],
        )
        if desk.is_plain:
            return [recovery, view.field(terms.REGION), view.field(terms.TIER)]
        chosen = view.state.typed.of_name(view.name).get("region")
        if not marks or (marks.market.standard.region and not chosen):
            return [recovery]
        options = [("", "Unknown"), *((key, each.title) for key, each in REGIONS.items())]
        value = str(chosen.value) if chosen else ""
        region = Field("set-region", "select", "Region", value, {"do": "trade-region"}, options, help=terms.REGION.help)
        return [recovery, region]

    def _second_leg(self) -> list[Control]:
        view, switch = self._view, self._result if isinstance(self._result, Switch) else None
        is_typed = bool(self._desk.quanto)
        clear = Tool("↺", {"do": "apply", "values": {terms.QUANTO.key: None}}, "Clear the quanto spread")
        quanto = self._field(terms.QUANTO, "quanto", tag="typed" if is_typed else "", tools=[clear] if is_typed else [])
        shown = self._desk.quanto or (number(switch.quanto_bp, 2) if switch else "")
        quanto = replace(quanto, value=shown, action={"do": "trade-quanto", "at": terms.QUANTO.key})
        way = "sell" if view[terms.SIDE] == "buy" else "buy"
        return [self._field(terms.MATCH, "match", label=f"Then {way} {self._desk.currencies[1]}, matched by"), quanto]


def set_level(view: View, action: Action) -> State:
    """Typing in one of the three boxes takes the place of whatever the other two held."""
    kind, typed = argument(action, "kind", str), argument(action, "value", str).strip()
    desk = Desk(view)
    setting = desk.level_setting
    state = view.state.with_settings({setting.key: setting.check(f"{kind} {typed}".strip()) if typed else None})
    if not desk.is_plain:
        state = state.with_settings({terms.LEVEL_OF.key: desk.subject(desk.currencies[0])})
    for each in KINDS:
        state = state.with_error(f"trade.{each}", None)
    return state


def set_quanto(view: View, action: Action) -> State:
    typed, whose = terms.QUANTO.check(action.get("value")), Desk(view).subject(*pair_on_show(view))
    return view.state.with_settings({terms.QUANTO.key: typed or None, terms.QUANTO_OF.key: whose})


def set_region(view: View, action: Action) -> State:
    if not view.has_quotes:
        raise InputError("There is no name on show.")
    region = argument(action, "value", str) or None
    return replace(view.state, typed=view.state.typed.with_values(Owner(view.name), {"region": region}))
