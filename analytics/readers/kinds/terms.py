"""The coupon, the recovery and the model's parameters that stand beside a table's quotes."""

import numpy as np

from analytics.arrays import Bools, Floats
from analytics.readers.kinds.points import Points
from analytics.readers.layouts import units
from analytics.readers.layouts.layout import PARAMETER, Field, Layout
from analytics.readers.layouts.series import Series


class Terms:
    """Reads each column once, however many series share it. Only `usable` rows are reported."""

    def __init__(self, layout: Layout, mark: str, usable: Bools) -> None:
        self.layout, self.mark, self.usable = layout, mark, usable
        self._parameters = list(dict.fromkeys(field.word for field in layout.having(PARAMETER)))
        self._read: dict[Field, tuple[Floats, Bools]] = {}

    def of(self, series: Series) -> tuple[Points, Bools]:
        """Each row's number and terms, and the rows where all are sound."""
        layout, sound = self.layout, self.usable
        points: Points = {"row": layout.table.rows}
        for role in ("coupon", "recovery", *self._parameters):
            if field := layout.key(role, series.fields[0]):
                points[role], bad = self._column(field)
                sound = sound & ~bad
                if role == "recovery":
                    self._check_only_recovery(field, points[role])
            elif role in ("coupon", "recovery"):
                points[role] = np.full(len(sound), self._in_text(role, series.fields[0]))
        coupon, given = points.pop("coupon"), layout.options.coupon_bp
        points["coupon_bp"] = coupon if given is None else np.where(np.isnan(coupon), given, coupon)
        return points, sound

    def _check_only_recovery(self, field: Field, values: Floats) -> None:
        """A second column of the same title is asked about. A heading gives way to the column, with a warning."""
        layout = self.layout
        other = next(iter(layout.fields[field.index + 1 :]), None)
        if other and (other.titles, other.role) == (field.titles, "recovery") and not other.has_the_numbers_of(field):
            problem = f" has two recoveries for one curve, in columns {field.label} and {other.label}."
            raise layout.ask(problem, "columns", tuple(layout.retitled(each, "skip") for each in (other, field)))
        stated = layout.context.terms.get("recovery", (np.nan, ""))[0]
        if (np.abs(values - (stated / 100 if stated >= 1 else stated)) > 1e-6).any():
            text = f"the text around the table gives a recovery of {stated:g}, but column {field.label} was used."
            layout.warn(text, "unused-numbers")

    def _column(self, field: Field) -> tuple[Floats, Bools]:
        if field not in self._read:
            if field.role == "coupon":
                values = units.coupons_in(field, self.mark)
                good, what = values >= 0, "a coupon"
            elif field.role == "recovery":
                values = units.fractions(field, self.mark)
                good, what = (values >= 0) & (values < 1), "a recovery below 100%"
            else:
                values = units.fractions(field, self.mark)
                good, what = ~np.isnan(values), "a number"
            self.layout.refuse(bad := self.usable & field.cells.filled & ~good, field, what)
            self._read[field] = values, bad
        return self._read[field]

    def _in_text(self, role: str, quotes: Field) -> float:
        """The term that a heading or a footer gives these `quotes`, or NaN."""
        layout, context = self.layout, self.layout.context_for(quotes)
        if role in layout.context.terms and role not in context.terms:
            whose = quotes.facts.entity or quotes.facts.name or f"column {quotes.label}"
            layout.warn(f"a {role} stands under another name, and was not used for {whose}.", "term-of-another")
        if role not in context.terms or (role == "coupon" and "coupon_bp" in layout.corrections):
            return np.nan
        if role in context.doubted:
            layout.warn(f"the text around the table gives more than one {role}, so none was used.", "unused-numbers")
            return np.nan
        value, unit = context.terms[role]
        if role == "coupon":
            return float(units.coupons_bp(np.array([value]), np.nan, unit)[0])
        if value >= 100:
            layout.warn(f"a recovery of {value:g} is not below 100%, and was not used.", "unused-numbers")
            return np.nan
        recovery = value / 100 if value >= 1 else value
        layout.note(f"the recovery of {recovery:.0%} is from the text around the table.", "recovery-from-heading")
        return recovery
