"""Default or redenomination, on Basis and on History, for a name that is quoted under the 2003 and the 2014 terms."""

from typing import Any

import numpy as np
import pandas as pd

from analytics.market.tenors import tenor_label
from analytics.notes import Note
from analytics.redenomination.clauses import twin_quotes
from analytics.redenomination.split import Redenomination, split_redenomination
from app.pages import redenomination_job
from app.state.view import View, maybe
from components.blocks import Block, Chart, Controls, Group, Kept, Lead, Notes, Progress, Tile, Tiles, Tone
from components.charts import redenomination as charts
from components.controls import Button
from components.text import MISSING, bp, number, percent

_OWN_NOTES = ("redenomination-guide", "not-redenomination", "one-recovery", "gamma-not-held")
_OPEN_DAY = {"do": "open-day"}


def is_a_blend(view: View) -> bool:
    """Whether the γ on show is fitted to the 2014 quotes of a name whose two events can be told apart."""
    found = _split(view, str(view.day)) if view.has_quotes else None
    used = maybe(lambda: view.setup.inputs.find("clause")) if found and found.is_covered else None
    return bool(found and used and used.value == found.clauses[1])


def event(view: View) -> str:
    """What the name does, in a sentence on its γ."""
    return "defaults or redenominates" if is_a_blend(view) else "defaults"


def pointer(view: View, target: str = "redenomination") -> Group:
    """For the top of a page, the way down to the block with the id `target`."""
    if not is_a_blend(view):
        return Group("redenomination-pointer", [])
    button = Button("to-redenomination", "Tell them apart ↓", {"do": "reveal", "id": target})
    text = "The 2014 terms pay on redenomination too, so this γ blends two events."
    return Group("redenomination-pointer", [Controls("redenomination-blend", [button], text, "banner")])


def on_the_day(view: View) -> Group:
    """Empty unless the day on show has both clauses."""
    if (found := _split(view, str(view.day)) if view.has_quotes else None) is None:
        return Group("redenomination", [])
    row, tenors, (old, new) = found.to_frame(view.tenor).iloc[0], found.by_tenor(), found.clauses
    status = (
        []
        if row["status"] == "ok"
        else [Note(f"On this day: {row['status'].replace('rho', 'ρ')}.", "redenomination-status")]
    )
    blocks: list[Block] = [
        Lead("redenomination-answer", _answer(found, row), _detail(found, row)),
        Tiles("redenomination-tiles", _tiles(found, row)),
        Chart(
            "redenomination-bases",
            "Is it the terms or the currency?",
            charts.bases_by_tenor(found, tenors),
            f"The ISDA basis is {new} less {old} in one currency. Bars are one standard error.",
        ),
    ]
    if tenors[["probability_liquid", "probability_contract"]].notna().to_numpy().any():
        figure = charts.chance_by_tenor(found, tenors)
        blocks.append(Chart("redenomination-chance", _chance_title(found), figure, _chance_note(found)))
    return Group("redenomination", [*blocks, Notes("redenomination-notes", [*status, *_notes(found)])])


def through_time(view: View, dates: "pd.Series[pd.Timestamp]") -> Block | None:
    """Over the span of `dates`, if the name has both clauses on two or more of those days."""
    blocks = _through_time(view, dates)
    if any(isinstance(block, Progress) for block in blocks) and "redenomination-bases" in view.context.shown:
        return Kept("redenomination")
    return Group("redenomination", blocks) if blocks else None


def _through_time(view: View, dates: "pd.Series[pd.Timestamp]") -> list[Block]:
    both = _days_with_both(view)
    if len(both) < 2 or (found := _split(view, both[-1])) is None:
        return []
    status = redenomination_job.poll(view)
    if status.state == "failed":
        return [Notes("redenomination-notes", [Note(status.error, "no-result", "error")])]
    if status.state != "done":
        return [Progress("redenomination-progress", "Telling default from redenomination", status.progress)]
    days = redenomination_job.days_of(status)
    days = days[days["date"].between(dates.min(), dates.max())]
    if len(days) < 2:
        return []
    tenor = days["tenor_years"].mode().iloc[0]
    days.loc[
        days["tenor_years"] != tenor, [name for name in days if str(name).startswith(("isda", "quanto", "prob"))]
    ] = np.nan
    label, (old, new) = tenor_label(tenor), found.clauses
    drawn = [
        (
            "bases", f"At {label}, is it the terms or the currency?", charts.bases_through_time(found, days),
            f"The ISDA basis is {new} less {old} in one currency. Bands are 95%.",
        )
    ]  # fmt: skip
    if days[["probability_liquid", "probability_contract"]].notna().to_numpy().any():
        title = _chance_title(found).replace("?", f" within {label}?")
        drawn.append(("chance", title, charts.chance_through_time(found, days), _chance_note(found)))
    if found.is_covered and days["gamma_redenomination"].notna().any():
        note = f"From the {old} pair, and at its ρ from the ISDA bases; day by day, with fixed volatilities."
        drawn.append(
            (
                "jumps",
                f"How far would {found.contract} jump at each event?",
                charts.jumps_through_time(found, days),
                note,
            )
        )
    spans = [12] if len(drawn) == 1 else [6, 6, 12]
    return [
        *(
            Chart(
                f"redenomination-{key}", title, figure, note, span, "normal" if span == 6 else "short", click=_OPEN_DAY
            )
            for (key, title, figure, note), span in zip(drawn, spans, strict=False)
        ),
        Notes("redenomination-notes", _notes(found)),
    ]


def _days_with_both(view: View) -> list[str]:
    chosen = view.selection

    def compute() -> list[str]:
        twins = twin_quotes(view.data.quotes_of(chosen.name))
        in_pair = twins["currency"].isin([chosen.liquid, chosen.contract])
        return sorted(
            twins["date"][in_pair & (twins["seniority"] == chosen.seniority)].dt.strftime("%Y-%m-%d").unique()
        )

    return view.context.results.get(("days with both clauses", view.state.sources, chosen), compute)


def _split(view: View, date: str) -> Redenomination | None:
    if date not in _days_with_both(view):
        return None
    data, sources, name, results = view.data, view.state.sources, view.name, view.context.results
    curves = {key: view.curves[key] for key in ("seniority", "contract")}
    key = "redenomination", sources, name, date, view.assumptions, *curves.values()
    return maybe(
        lambda: results.get(key, lambda: split_redenomination(data, name, date, assumptions=view.assumptions, **curves))
    )


def _side(found: Redenomination, row: "pd.Series[Any]") -> tuple[str, str]:
    """The liquid currency, unless only the other has both clauses."""
    return ("contract", found.contract) if np.isnan(row["isda_basis_liquid_bp"]) else ("liquid", found.liquid)


def _answer(found: Redenomination, row: "pd.Series[Any]") -> str:
    (side, currency), (old, new), tenor = _side(found, row), found.clauses, tenor_label(row["tenor_years"])
    gap, error, chance = row[f"isda_basis_{side}_bp"], row[f"isda_basis_{side}_se_bp"], row[f"probability_{side}"]
    if np.isnan(gap):
        return f"{found.entity} has both {old} and {new} quotes, but no spread under both in one currency."
    if gap <= 0:
        return f"At {tenor}, {new} is not above {old} in {currency}, so no redenomination is priced."
    start = f"At {tenor}, {new} costs {bp(gap)} more than {old} in {currency}"
    if gap < 2 * error:
        return f"{start}, which is within the noise of the quotes."
    if np.isnan(chance) or not found.is_covered:
        return f"{start}."
    return f"{start}: a chance of redenomination of about {percent(chance, 0 if chance >= 0.095 else 1)}."


def _detail(found: Redenomination, row: "pd.Series[Any]") -> str:
    difference, error = row["gamma_difference"], row["gamma_difference_se"]
    if np.isnan(difference) or not found.is_covered:
        return ""
    blend = f"A γ that is fitted to the {found.clauses[1]} quotes is a blend of the two."
    if abs(difference) < 2 * error:
        return f"The quotes cannot tell the jump at redenomination from that at default. {blend}"
    first, second = (
        f"{'falls' if row[key] < 0 else 'rises'} {percent(abs(row[key]), 0)}"
        for key in ("gamma_redenomination", "gamma_default")
    )
    apart = f"{number(100 * abs(difference), 0)} ± {number(100 * error, int(error < 0.005))} points apart"
    return f"{found.contract} {first} at redenomination and {second} at default, which are {apart}. {blend}"


def _tiles(found: Redenomination, row: "pd.Series[Any]") -> list[Tile]:
    (side, currency), (old, new), tenor = _side(found, row), found.clauses, tenor_label(row["tenor_years"])
    year, clause = (2014, new) if np.isnan(row["quanto_basis_2003_bp"]) else (2003, old)

    def basis(label: str, key: str, detail: str, tone: Tone) -> Tile:
        error = row[f"{key}_se_bp"]
        return Tile(label, bp(row[f"{key}_bp"]), detail, "" if np.isnan(error) else f"± {number(error)}", tone)

    def jump(label: str, key: str, detail: str) -> Tile:
        if np.isnan(row[key]):
            return Tile(label, MISSING, "These quotes cannot give it")
        if not np.isnan(low := row[f"{key}_any_rho_low"]):
            detail = f"{number(low, 2)} to {number(row[f'{key}_any_rho_high'], 2)} over all ρ"
        error = "held" if np.isnan(row[f"{key}_se"]) else f"± {number(row[f'{key}_se'], 3)}"
        return Tile(label, number(row[key], 3), detail, error, "contract")

    tiles = [
        basis(f"ISDA basis, {tenor}", f"isda_basis_{side}", f"{new} less {old}, in {currency}", ""),
        basis(
            f"Quanto basis, {tenor}",
            f"quanto_basis_{year}",
            f"{found.liquid} less {found.contract}, under {clause}",
            "basis",
        ),
    ]
    if not found.is_covered:
        return [*tiles, jump("Jump at default", "gamma_default", f"From the {old} pair")]
    chance, error = row[f"probability_{side}"], row[f"probability_{side}_se"]
    about = (
        f"{new} is not above {old}" if row[f"isda_basis_{side}_bp"] <= 0 else f"Within {tenor}, as priced in {currency}"
    )
    return [
        *tiles,
        Tile("Chance of redenomination", percent(chance), about, "" if np.isnan(error) else f"± {percent(error)}"),
        jump("Jump at default", "gamma_default", f"From the {old} pair"),
        jump("Jump at redenomination", "gamma_redenomination", "From the two ISDA bases"),
    ]


def _chance_title(found: Redenomination) -> str:
    return "How likely is redenomination?" if found.is_covered else "What chance does the gap amount to?"


def _chance_note(found: Redenomination) -> str:
    old, new = found.clauses
    return f"One less survival under {new} over that under {old}. Where {new} is not above {old}, there is none."


def _notes(found: Redenomination) -> list[Note]:
    return [note for note in found.notes if note.code in _OWN_NOTES]
