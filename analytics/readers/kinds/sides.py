"""Whether each trade of a book buys or sells protection: by a column of sides, by its parties, or by its sign."""

import re
from collections import Counter

import numpy as np

from analytics.arrays import Bools, Floats
from analytics.errors import InputError
from analytics.readers import words
from analytics.readers.formats.cells import Kind, shown
from analytics.readers.formats.grid import Texts
from analytics.readers.kinds.legends import side_of_positive
from analytics.readers.layouts.layout import Field, Layout
from analytics.readers.layouts.roles import side_of_amounts

_PARTIES = (r"(?<![a-z])buyer|fixed ?rate ?payer", r"(?<![a-z])seller|floating ?rate ?payer")
_WE_ARE = re.compile(r"\(we are (.+)\)$", re.IGNORECASE)


def parties(layout: Layout) -> list[Field]:
    """The columns that name each trade's buyer and its seller, or none."""
    texts = [field for field in layout.having("") if field.cells.usual_kind == Kind.TEXT]
    found = [next((f for f in texts if re.search(p, " ".join(f.titles), re.IGNORECASE)), None) for p in _PARTIES]
    return [field for field in found if field] if all(found) and found[0] is not found[1] else []


def by_side(layout: Layout) -> list[Field]:
    """The two columns of amounts, such as Bought and Sold, that stand for a side and a notional; or none."""
    fields = [field for field in layout.having("notional") if side_of_amounts(field.titles)]
    return fields if len(fields) == 2 and not layout.has("side") else []


def bought_and_sold(layout: Layout, fields: list[Field]) -> list[Field]:
    """The columns of `by_side`, with that of protection bought first."""
    said = [side_of_amounts(field.titles) for field in fields]
    sides = [words.SIDES.get(word, "") for word in said]
    if set(said) == {"long", "short"} or sides.count("") == 1:  # one's answer settles the other
        if not any(sides):
            field = fields[said.index("long")]
            rest = "".join(re.findall(r" ?\(.*", field.title))
            choices = tuple(layout.retitled(field, f"long {of}{rest}") for of in ("protection", "risk"))
            raise layout.ask(f", column {field.label}: 'long' may be of protection or of credit.", "columns", choices)
        sides = [side or ("sell" if "buy" in sides else "buy") for side in sides]
    if set(sides) != {"buy", "sell"}:
        raise InputError(f"{layout.place}: columns {fields[0].label} and {fields[1].label} are of the same side.")
    return fields if sides[0] == "buy" else fields[::-1]


def against_their_signs(layout: Layout, notional: Field, sides: Texts, amounts: Floats, sound: Bools) -> Bools:
    """Report the `sound` rows that buy a negative notional. Where all do, as in a fund's holdings, ask instead."""
    bought, sold = (sound & (sides == side) for side in ("buy", "sell"))
    against: Bools = bought & (amounts < 0) & ("sign ignored" not in " ".join(notional.titles))
    fault = "protection is bought, but the notional is negative."
    if against.any() and (against == bought).all() and not (amounts[sold] < 0).any() and not layout.options.bad_rows:
        problem = f", row {layout.table.rows[against][0]}, column {notional.label}: {fault}"
        choice = layout.retitled(notional, f"{' '.join(notional.titles[-1:]) or 'Notional'} (sign ignored)")
        raise layout.ask(f"{problem} Mend the file, or say that the side alone counts.", "columns", (choice,))
    layout.skip(against, notional, lambda _: fault)
    return against


def sides_by_party(layout: Layout, buyer: Field, seller: Field) -> Texts:
    """The one party to every trade may as well be the dealer who sent the file, so the user is asked."""
    buyers, sellers = (field.cells.strings() for field in (buyer, seller))
    if not (said := _WE_ARE.search(buyer.titles[-1])):
        likely = Counter(name for name in (*buyers, *sellers) if name and not set(name) & set("=;")).most_common(6)
        houses = Counter(name.split()[0] for name, _ in likely)
        names = [*(house for house, count in houses.items() if count > 1), *(name for name, _ in likely)]
        choices = tuple(layout.retitled(buyer, f"buyer (we are {name})") for name in dict.fromkeys(names))
        raise layout.ask(" names each trade's buyer and seller. Which party are you?", "columns", choices)
    layout.meanings |= {buyer.index: f"buyer, where you are {said[1]}", seller.index: "seller"}
    ours = re.compile(rf"{re.escape(said[1])}(?!\w)", re.IGNORECASE)  # a house's name stands for all its funds
    buys, sells = (np.array([bool(ours.match(name)) for name in own]) for own in (buyers, sellers))
    return np.select([buys & ~sells, sells & ~buys], ["buy", "sell"], "").astype(object)


def side_of_table(layout: Layout) -> str:
    """The side that a heading, the sheet's name or the notionals' title gives to all the trades; or ""."""
    sheet = [layout.sheet] * (len(layout.sheet) > 1)
    headed = map(words.side_in, [*layout.table.headings[: layout.table.own_headings], *sheet])
    titled = (words.SIDES.get(side_of_amounts(field.titles), "") for field in layout.having("notional"))
    return next(filter(None, [*headed, *titled]), "")


def sides_by_sign(layout: Layout, notional: Field, amounts: Floats) -> Texts:
    """With no column of sides, a positive notional buys protection, unless its title or a heading says otherwise."""
    side, stated = side_of_table(layout), side_of_positive(layout, notional)
    if side and not stated and (amounts > 0).any() and (amounts < 0).any():
        stated = side
        layout.warn(
            f"its heading or title says {side}, so a negative notional was read as the other side.", "signed-notional"
        )
    elif side and not (stated and (amounts < 0).any()):
        return np.full(len(amounts), side, dtype=object)
    if not stated:
        titles = [f"{notional.title or 'Notional'} (positive {verb})" for verb in ("buys", "sells")]
        choices = [layout.retitled(notional, title) for title in titles]
        if not (amounts < 0).any():
            choices += [layout.retitled(f, "side") for f in layout.having("") if f.cells.filled.any() and not f.said]
            raise layout.ask(" is read as a book of trades, but has no side column.", "columns", tuple(choices))
        text = (
            "it has no side column, so a positive notional was read as protection bought, and a negative one as sold."
        )
        text += f" If it is the other way round, title the column '{titles[1]}'."
        layout.assume(text, "signed-notional", "columns", tuple(choices))
    is_buying = (amounts > 0) == (stated != "sell")
    return np.where(is_buying, "buy", "sell").astype(object)


def sides_in(layout: Layout, field: Field) -> Texts:
    """The word "long" alone may mean protection or credit, so it counts only under a title that says which."""
    title = " ".join(field.titles).lower()
    by_title = {"long": "buy", "short": "sell"} if "protection" in title else {}
    if words.squeeze(title).startswith("isbuy"):
        by_title = dict.fromkeys(("true", "y", "yes", "1"), "buy") | dict.fromkeys(("false", "n", "no", "0"), "sell")
    if not by_title and re.search("credit|risk", title):
        by_title = {"long": "sell", "short": "buy"}
    if not by_title and (unclear := sorted({"long", "short"} & {text.lower() for text in field.cells.sample()})):
        problem = f", column {field.label}: {shown(unclear[0])} may be of protection or of credit."
        choices = tuple(layout.retitled(field, title) for title in ("protection", "side (credit)"))
        raise layout.ask(f"{problem} Write buy or sell, or say which.", "columns", choices)
    is_bare = any(words.squeeze(text) in ("buy", "sell", "b", "s", "bought", "sold") for text in field.cells.sample())
    is_of_risk = is_bare and re.search("risk|credit", title) and not field.said
    if is_of_risk or (re.search("cpty|counterparty|client|their", title) and not field.said):
        choices = tuple(layout.retitled(field, title) for title in ("side", "side (reversed)"))
        raise layout.ask(f", column {field.label}: does buy mean that you bought protection?", "columns", choices)
    sides = field.cells.strings(lambda text: words.SIDES.get(word := words.squeeze(text)) or by_title.get(word, ""))
    if "reversed" in title:
        return np.select([sides == "buy", sides == "sell"], ["sell", "buy"], "").astype(object)
    return sides
