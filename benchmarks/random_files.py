"""Known quotes, rate curves and books, written in random layouts, spacings and cell formats, under awkward names."""

import csv
import datetime as dt
import gzip
import io
import itertools
import random
import zipfile
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import xlsxwriter

from analytics.readers import Source

NAMES = (
    *("Italy", "Spain", "Brazil", "Société Générale", "AT&T Inc", "Banco do Sul", "Orbit Foods", "Zeta Motors"),
    *("3M WIDGETS", "NORLAND-MR.PHARMA", "Euro Parks", "Dollar Stores", "Delta Air Lines", "Level 3 Cables"),
    *("Total Gas SA", "Sterling Paper", "Close Sisters", "Open Text Mills", "Senior Homes", "Vega 66", "BP Marine"),
    *("Mid Atlantic Rail", "Par Drugs", "Discount Tyres", "Max Petroleum", "Bank of Ireland", "Lyra Steel, Inc."),
)
_KEYS = ("date", "entity", "currency", "tenor")
_TITLES = {
    "date": ("Date", "As of", "QUOTE_DATE", "Datum"),
    "entity": ("Entity", "name", "Reference Entity", "Issuer"),
    "currency": ("Currency", "CCY", "curr"),
    "tenor": ("Tenor", "term", "Maturity"),
}
_DATE_FORMS = {"%d/%m/%Y": "dmy", "%m/%d/%Y": "mdy", "%d.%m.%Y": "dmy"} | dict.fromkeys(
    ("%Y-%m-%d", "%d-%b-%y", "%b %d, %Y", "%Y%m%d", "%d %b %Y"), "ymd"
)
_BP_IN = {"bp": 1, "percent": 100, "decimal": 10_000}


class Number(NamedTuple):
    """`value` as the cell shows it, before its `suffix`."""

    value: float
    places: int
    suffix: str = ""
    has_thousands: bool = False


Rows: TypeAlias = list[list[str | Number | dt.date]]
Point: TypeAlias = dict[str, Any]


@dataclass
class Case:
    """A file; the `rows` of `columns` that the table of this `kind` must hold; and the true answer for each option."""

    source: Source
    kind: str
    columns: tuple[str, ...]
    rows: list[tuple[Any, ...]]
    answers: dict[str, Any] = field(default_factory=dict)


def random_case(seed: int) -> Case:
    rng = random.Random(seed)
    case = rng.choices([_quotes, _run, _rates, _book], [12, 3, 2, 3])[0](rng, _Style(rng))
    case.source = rng.choices([case.source, *_packed(case.source)], [18, 1, 1])[0]
    return case


def _packed(source: Source) -> tuple[Source, Source]:
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo(source.name), source.data)
    return Source("data.zip", data.getvalue()), Source(f"{source.name}.gz", gzip.compress(source.data, mtime=0))


class _Style:
    """How one file writes its cells."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.container = rng.choice([",", ",", ";", "\t", "|", "aligned", "xlsx", "xlsx"])
        self.mark = "." if self.container == "xlsx" else rng.choice("..,")
        self.date_form = rng.choice(list(_DATE_FORMS))
        self.tenor_form = rng.choice(["{months:g}M", "{years:g}Y", "{years:g}y", "{years:g} yr"])
        self.answers = {"date_order": _DATE_FORMS[self.date_form], "decimal": "point" if self.mark == "." else "comma"}

    def key(self, name: str, value: Any) -> str:
        if name == "tenor":
            return self.tenor_form.format(years=value, months=value * 12) if value >= 1 else f"{value * 12:g}M"
        return self.text(value)

    def text(self, cell: str | Number | dt.date) -> str:
        if isinstance(cell, Number):
            digits = f"{cell.value:{',' if cell.has_thousands else ''}.{cell.places}f}"
            return (digits.translate(str.maketrans(".,", ",.")) if self.mark == "," else digits) + cell.suffix
        return cell.strftime(self.date_form) if isinstance(cell, dt.date) else cell

    def source(self, rows: Rows) -> Source:
        rng = self.rng
        rows = rows + [[], ["Source: the desk"]] * rng.randint(0, 1)
        if self.container == "xlsx":
            return Source("data.xlsx", self._workbook(rows, rng.choice([0, 0, 2]), rng.choice([0, 0, 1])))
        texts, out = [[self.text(cell) for cell in row] for row in rows], io.StringIO()
        if self.container == "aligned":
            columns = itertools.zip_longest(*(row for row in texts if len(row) > 1), fillvalue="")
            widths = [max(map(len, column)) + rng.randint(2, 5) for column in columns]
            out.write("\n".join("".join(map(str.ljust, row, widths)).rstrip() for row in texts))
        else:
            width, pad = max(map(len, texts)) * rng.randint(0, 1), rng.choice(["", "", " "])
            writer = csv.writer(out, delimiter=self.container, lineterminator=rng.choice(["\n", "\r\n"]))
            writer.writerows([cell and cell + pad for cell in row] + [""] * (width - len(row)) for row in texts)
        return Source("data.csv", out.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))

    def _workbook(self, rows: Rows, top: int, left: int) -> bytes:
        data = io.BytesIO()
        with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
            book.set_properties({"created": dt.datetime(2020, 1, 1)})
            sheet = book.add_worksheet()
            day, percent = (book.add_format({"num_format": form}) for form in ("dd/mm/yyyy", "0.0000%"))
            for i, row in enumerate(rows, top):
                for j, cell in enumerate(row, left):
                    if isinstance(cell, dt.date):
                        sheet.write_datetime(i, j, cell, day)
                    elif isinstance(cell, Number) and cell.suffix == "%":
                        sheet.write_number(i, j, cell.value / 100, percent)
                    elif isinstance(cell, Number) and not cell.suffix:
                        sheet.write_number(i, j, round(cell.value, cell.places))
                    elif cell:
                        sheet.write_string(i, j, self.text(cell))
            if self.rng.random() < 0.1:
                hidden = book.add_worksheet("Old")
                hidden.write_row(0, 0, ["date", "Peru USD 5Y"])
                hidden.write_row(1, 0, ["2019-01-02", 77])
                hidden.hide()
        return data.getvalue()


def _days(rng: random.Random) -> list[dt.date]:
    start = dt.date(rng.randint(2005, 2025), rng.randint(1, 12), rng.randint(1, 19))
    return [start + dt.timedelta(i) for i in range(rng.choice([1, 1, 2, 6]))]


def _points(values: dict[str, list[Any]], keys: list[str]) -> list[Point]:
    return [dict(zip(keys, each, strict=True)) for each in itertools.product(*(values[key] for key in keys))]


class _QuoteTable:
    """Each key goes down a column, across the titles, over a block, into the heading, or is left to be asked."""

    def __init__(self, rng: random.Random, style: _Style) -> None:
        self.rng, self.style = rng, style
        self.values: dict[str, list[Any]] = {
            "date": _days(rng),
            "entity": rng.sample(NAMES, rng.choice([1, 2, 3, 5])),
            "currency": rng.sample(["USD", "EUR", "JPY"], rng.randint(1, 2)),
            "tenor": sorted(rng.sample([0.5, 1, 3, 5, 10, 30], rng.randint(1, 4))),
        }
        places = {key: self._place(key) for key in _KEYS}
        places[rng.choice(["date", "tenor", "tenor", "entity"])] = "down"
        self.keys = {
            place: [key for key in _KEYS if places[key] == place]
            for place in ("down", "across", "block", "heading", "asked")
        }
        rng.shuffle(self.keys["down"])
        self.quoted_as = rng.choices(["spread", "upfront", "price"], [8, 1, 1])[0]
        self.sides = rng.choice([["mid"], ["bid", "ask"], ["both"]])
        self.unit = rng.choice(["bp", "bp", "percent", "decimal"]) if self.quoted_as == "spread" else "percent"
        self.unit_in = rng.choice(["", "title", "cell"]) if self.unit != "decimal" and self.quoted_as != "price" else ""
        self.has_change, self.has_recovery = (
            rng.random() < 0.15,
            rng.random() < 0.3 and "entity" not in self.keys["across"],
        )
        self.is_stacked_title = rng.random() < 0.4 and style.container != "aligned"
        self.titles = {key: rng.choice(_TITLES[key]) for key in _KEYS}
        self.recoveries = {name: rng.choice([0.25, 0.4]) for name in self.values["entity"]}
        levels = {name: rng.choice([30, 90, 400, 1100]) for name in self.values["entity"]}
        self.quotes = {}
        for point in _points(self.values, list(_KEYS)):
            bid = levels[point["entity"]] * (1 + rng.randint(0, 20) / 40)
            bid = bid if self.quoted_as == "spread" else 2 * bid + 100
            self.quotes[tuple(point.values())] = (bid, bid + rng.randint(1, 20) / 2)

    def _place(self, key: str) -> str:
        places = ["down", "down"] + ["across", "across"] * (key != "date") + ["block"] * (key in ("entity", "currency"))
        return self.rng.choice(places + ["heading", "heading", "asked"] * (len(self.values[key]) == 1))

    def _label(self, point: Point) -> str:
        return " ".join(self.style.key(key, value) for key, value in point.items())

    def _number(self, bp: float) -> Number:
        value = 100 - bp / 100 if self.quoted_as == "price" else bp / _BP_IN[self.unit]
        suffix = {"bp": " bp", "percent": "%"}[self.unit] if self.unit_in == "cell" else ""
        return Number(value, {"bp": 2, "percent": 4, "decimal": 6}[self.unit], suffix)

    def _cells(self, point: Point) -> list[str | Number]:
        bid, ask = self.quotes[tuple(point[key] for key in _KEYS)]
        low, high = sorted([self._number(bid), self._number(ask)])
        cells = {"bid": low, "ask": high, "mid": self._number((bid + ask) / 2)._replace(places=low.places + 2)}
        return [cells.get(side) or f"{self.style.text(low)}/{self.style.text(high)}" for side in self.sides]

    def _side_titles(self) -> list[str]:
        unit = {"bp": " (bp)", "percent": " %"}[self.unit] if self.unit_in == "title" else ""
        words = {"bid": "Bid", "ask": "Offer", "mid": "Mid", "both": "Quote"}
        if self.quoted_as != "spread":
            return [f"{self.quoted_as.title()} {words[side]}{unit}" for side in self.sides]
        return [words[side] + unit for side in self.sides]

    def _block(self, fixed: Point) -> Rows:
        down, across = self.keys["down"], _points(self.values, self.keys["across"])
        upper: list[Any] = [""] * len(down)
        lower: list[Any] = [self.titles[key] for key in down]
        for column in across:
            sides, label = self._side_titles() + ["Chg"] * self.has_change, self._label(column)
            upper += [label] + [""] * (len(sides) - 1)
            lower += sides if self.is_stacked_title else [f"{label} {side}".strip() for side in sides]
        lower += ["Coupon"] * (self.quoted_as != "spread") + ["Recovery"] * self.has_recovery
        rows: Rows = [upper, lower] if self.is_stacked_title and any(upper) else [lower]
        for line in _points(self.values, down):
            row: list[Any] = [value if key == "date" else self.style.key(key, value) for key, value in line.items()]
            for column in across:
                row += self._cells(fixed | line | column) + [Number(self.rng.randint(-9, 9), 0)] * self.has_change
            row += [Number(500, 0)] * (self.quoted_as != "spread")
            rows.append([*row, Number(self.recoveries[(fixed | line)["entity"]], 2)] if self.has_recovery else row)
        return rows

    def rows(self) -> Rows:
        single = {key: self.values[key][0] for key in (*self.keys["heading"], *self.keys["asked"])}
        heading: Point = {
            key: single[key] for key in ("entity", "currency", "tenor", "date") if key in self.keys["heading"]
        }
        rows: Rows = [[self._label(heading)], []] if heading else []
        fixed = _points(self.values, self.keys["block"])
        blocks = [[[self._label(each)]] * bool(each) + self._block(single | each) for each in fixed]
        abreast = 1 if self.style.container == "aligned" else self.rng.randint(1, 3)
        for start in range(0, len(blocks), abreast):
            width = len(blocks[0][-1]) + 1
            for parts in zip(*blocks[start : start + abreast], strict=True):
                row = [cell for part in parts for cell in [*part, *[""] * (width - len(part))]]
                rows.append(row[: len(row) - width + len(parts[-1])])
            rows += [[]] * self.rng.randint(1, 2)
        return rows


def _quotes(rng: random.Random, style: _Style) -> Case:
    table = _QuoteTable(rng, style)
    answers = style.answers | {"unit": table.unit, "kind": "quotes", "quote_type": "par"}
    answers |= {key: str(values[0]) for key, values in table.values.items() if len(values) == 1}
    columns = ("date", "entity", "currency", "tenor_years", "mid_bp", "bid_bp", "quote_type", "recovery")
    rows = [
        (
            str(date),
            "Unnamed" if "entity" in table.keys["asked"] else name,
            currency,
            tenor,
            (bid + ask) / 2,
            None if table.sides == ["mid"] else bid,
            "par" if table.quoted_as == "spread" else "upfront",
            table.recoveries[name] if table.has_recovery else None,
        )
        for (date, name, currency, tenor), (bid, ask) in table.quotes.items()
    ]
    return Case(style.source(table.rows()), "quotes", columns, rows, answers)


def _run(rng: random.Random, style: _Style) -> Case:
    """A dealer's USD run with its quanto in bp, as a ratio or as a percentage; asks in shorthand, and other markets."""
    name, date, share = rng.choice(NAMES), _days(rng)[0], rng.choice([0.1, 0.25, 0.4])
    title, suffix, relative = rng.choice(
        [
            ("Quanto (bp)", "", 0.0),
            ("Quanto ratio", "", 1 - share),
            ("Quanto ratio", "%", 100 - 100 * share),
            ("EUR as % of USD", "", 100 - 100 * share),
            ("Quanto discount", "", share),
            ("Quanto", "%", 100 * share),
        ]
    )
    other = rng.choice(["", "", "EURUSD vol", "VIX", "USD swap", "DV01"])
    table: Rows = [[f"{name} {style.text(date)}"], [], ["Tenor", "USD", title, *filter(None, [other])]]
    rows: list[tuple[Any, ...]] = []
    for tenor in sorted(rng.sample([1, 2, 3, 5, 7, 10], rng.randint(1, 5))):
        ask = (bid := rng.randint(100, 999)) + rng.randint(1, 12)
        mid, written = (bid + ask) / 2, str(ask)[rng.choice([0, -2]) :]
        table.append([style.key("tenor", tenor), f"{bid}/{written}", Number(relative or mid * share, 4, suffix)])
        table[-1] += [Number(rng.uniform(2, 30), 2)] * bool(other)
        rows += [(str(date), name, "USD", tenor, mid), (str(date), name, "QUANTO", tenor, mid * share)]
    table += [[], ["thanks, call me if you need more"]] * rng.randint(0, 1)
    columns = ("date", "entity", "currency", "tenor_years", "mid_bp")
    return Case(style.source(table), "quotes", columns, rows, style.answers)


def _rates(rng: random.Random, style: _Style) -> Case:
    values: dict[str, list[Any]] = {
        "date": _days(rng),
        "currency": rng.sample(["USD", "EUR", "GBP"], rng.randint(1, 2)),
        "tenor": sorted(rng.sample([0.25, 0.5, 1, 2, 5, 10, 30, 40], rng.randint(2, 6))),
    }
    level = rng.choice([20, 150, 450])
    curve = {tuple(point.values()): (level + rng.randint(-40, 60)) / 10_000 for point in _points(values, list(values))}
    unit, in_title, suffix = rng.choice(
        [("decimal", "", ""), ("percent", "", ""), ("percent", " (%)", ""), ("percent", "", "%"), ("bp", " (bp)", "")]
    )
    across = rng.choice([[], ["currency"], ["tenor"]])
    down = [key for key in values if key not in across]
    series = _points(values, across)
    labels = [" ".join([*(style.key(*item) for item in each.items()), f"zero rate{in_title}"]) for each in series]
    table: Rows = [[*(_TITLES[key][0] for key in down), *labels]]
    for line in _points(values, down):
        rates = [curve[tuple((line | each)[key] for key in values)] * 10_000 / _BP_IN[unit] for each in series]
        keys = [value if key == "date" else style.key(key, value) for key, value in line.items()]
        table.append([*keys, *(Number(rate, 4, suffix) for rate in rates)])
    rows = [(str(date), currency, tenor, rate) for (date, currency, tenor), rate in curve.items()]
    columns = ("date", "currency", "tenor_years", "zero_rate")
    return Case(style.source(table), "rates", columns, rows, style.answers | {"unit": unit, "kind": "rates"})


def _book(rng: random.Random, style: _Style) -> Case:
    titles = {
        "trade_id": rng.choice(["Trade ID", "Deal No", "Ref"]),
        "entity": rng.choice(_TITLES["entity"]),
        "currency": rng.choice(_TITLES["currency"]),
        "side": rng.choice(["Side", "B/S", "Direction", ""]),
        "notional": rng.choice(["Notional", "Nominal", "Notional (m)"]),
        "coupon": rng.choice(["Coupon", "Fixed Rate", "Cpn"]),
        "maturity": rng.choice(["Maturity", "End Date"]),
        "product": rng.choice(["Product", "Trade Type", "", ""]),
        "value": rng.choice(["MTM", ""]),
    }
    order = [key for key in rng.sample(list(titles), len(titles)) if titles[key]]
    sides, has_thousands = rng.choice([("Buy", "Sell"), ("B", "S"), ("bought", "sold")]), rng.random() < 0.5
    divisor, places, suffix = rng.choice([(1, 0, ""), (100, 2, "%"), (10_000, 4, "")])
    table: Rows = [[titles[key] for key in order]]
    rows = []
    for number in range(rng.randint(1, 8)):
        name, currency, is_sold = rng.choice(NAMES), rng.choice(["USD", "EUR"]), number == 0 or rng.random() < 0.5
        millions, coupon = rng.choice([0.5, 2, 12.5, 250]), rng.choice([25, 100, 500])
        maturity = dt.date(rng.randint(2027, 2036), rng.choice([6, 12]), 20)
        product = rng.choice(["CDS", "CDS", "CDS Index", "IRS"]) if number and titles["product"] else "CDS"
        signed = -millions if is_sold and not titles["side"] else millions
        amount = Number(signed, 1) if "(m)" in titles["notional"] else Number(signed * 1e6, 0, "", has_thousands)
        cells: Point = {"trade_id": f"T{number}", "entity": name, "currency": currency, "side": sides[is_sold]}
        cells |= {"notional": amount, "coupon": Number(coupon / divisor, places, suffix), "maturity": maturity}
        cells |= {"product": product, "value": Number(rng.uniform(-9e5, 9e5), 2)}
        table.append([cells[key] for key in order])
        if product == "CDS":
            rows.append(
                (f"T{number}", name, currency, "sell" if is_sold else "buy", millions * 1e6, coupon, str(maturity))
            )
    columns = ("trade_id", "entity", "currency", "side", "notional", "coupon_bp", "maturity")
    return Case(style.source(table), "book", columns, rows, style.answers | {"kind": "book"})


def damaged(source: Source, seed: int) -> Source:
    """A copy with a few runs of bytes dropped, moved or overwritten, and perhaps cut short."""
    rng, data = random.Random(seed), bytearray(source.data)
    pieces = [b"", b",", b"\n", b'"', b"/", b"-", b"%", b"\0", b"1e999", b"0", b"5Y", b"USD", b"price", b"quanto ratio"]
    for _ in range(rng.randint(1, 5)):
        at, start = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        data[at : at + rng.choice([0, 1, 3, 40])] = rng.choice([*pieces, rng.randbytes(1), data[start : start + 20]])
    return Source(source.name, bytes(data[: rng.randrange(len(data) + 1)] if rng.random() < 0.1 else data))
