"""Which typed values a part of a job is given."""

from collections.abc import Iterable
from dataclasses import replace

from analytics.inputs.assumptions import BORROW, Assumptions, Owner


def bearing_on(typed: Assumptions, names: Iterable[str]) -> Assumptions:
    """Those that may move these names' fits. What a name borrows follows the values of others."""
    keys = {"", *(Owner(name).key[0] for name in names)} if any(each.owner.name for each in typed.typed) else {""}
    fitting = [each for each in typed.typed if each.parameter != "spot"]
    own = [each for each in fitting if each.owner.key[0] in keys]
    return replace(typed, typed=tuple(fitting if any(each.parameter == BORROW for each in own) else own))
