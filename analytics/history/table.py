"""The stored result of the slow part: one row for each entity and date, and a few facts about the run."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, replace
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Bools, Floats, Ints, floats
from analytics.history.profile import NODES
from analytics.market.tenors import tenor_label
from analytics.notes import Note
from analytics.origins import Input, Inputs
from analytics.pricing import DEFAULT_TENORS

Columns: TypeAlias = Mapping[str, Floats]

HEDGING_TENORS = (1.0, 10.0)
PROFILED = (
    "log_jump", "gamma_se", "chi_square", "square_error", "relative_1Y", "relative_5Y", "jumpless", "rho_information",
    "pull_variance", "pull_covariance",
)  # fmt: skip
ANY_RHO = ("gamma_any_rho_low", "gamma_any_rho_high")


@dataclass(frozen=True)
class Run:
    """What the table does not say row by row."""

    liquid: str
    contract: str
    model: str
    has_jump: bool
    method: str
    tenors: list[float]
    """Those that the table has columns for: the quoted ones, and the usual ones between them."""
    held: list[str]
    sources: dict[str, str]
    """Where σY and σZ came from."""
    has_fx: bool
    simulated: bool
    notes: list[Note]
    inputs: Inputs
    rho_is_typed: bool
    """Whether a ρ that is held, and is not the file's, was given rather than assumed."""

    def to_json(self) -> dict[str, Any]:
        plain = {"notes": [note.parts() for note in self.notes], "inputs": [astuple(each) for each in self.inputs]}
        return vars(self) | plain

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Run":
        notes, inputs = [Note(*parts) for parts in stored["notes"]], Inputs(Input(*each) for each in stored["inputs"])
        return replace(cls(**stored), notes=notes, inputs=inputs)


def table_tenors(quoted: Floats) -> Floats:
    """The quoted tenors, and the usual ones up to the longest that is needed."""
    longest = max(HEDGING_TENORS[1] if len(quoted) > 1 else 5.0, quoted.max())
    return floats(np.union1d(np.rint(quoted * 12) / 12, [tenor for tenor in DEFAULT_TENORS if tenor <= longest]))


def by_tenor(name: str, tenor: float) -> str:
    return f"{name}_{tenor_label(tenor)}"


def by_node(name: str) -> list[str]:
    return [f"{name}_at_{index}" for index in range(len(NODES))]


def entity_rows(entities: NDArray[np.object_]) -> dict[str, slice]:
    """Where each entity's rows are, in a table that keeps them together."""
    edges = [0, *(np.flatnonzero(entities[1:] != entities[:-1]) + 1).tolist(), len(entities)]
    return {str(entities[first]): slice(first, last) for first, last in pairwise(edges)}


def main_tenor(tenors: Floats, liquid: Bools, contract: Bools) -> int:
    """The index of the tenor that stands for an entity: of those quoted nearly as often as any, the nearest 5Y."""
    counts: Ints = (liquid & contract).sum(axis=0)
    counts = counts if counts.any() else (liquid | contract).sum(axis=0)
    return int(np.where(counts >= 0.8 * counts.max(), np.abs(tenors - 5), np.inf).argmin())
