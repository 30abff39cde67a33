"""Labelled dates that the user marks on the charts."""

from dataclasses import dataclass

from analytics.errors import InputError
from analytics.market.dates import parse_date

_LONGEST_LABEL = 40


@dataclass(frozen=True, order=True)
class Event:
    date: str
    label: str

    def __str__(self) -> str:
        return f"{self.date} {self.label}".strip()


def entries(text: str) -> list[str]:
    """The parts of a list that is typed with semicolons."""
    return [part.strip() for part in text.replace("\n", ";").split(";") if part.strip()]


def parse_events(text: str) -> list[Event]:
    """Each is a date and then its label."""
    events = set()
    for entry in entries(text):
        date, label = (*entry.split(maxsplit=1), "")[:2]
        try:
            event = Event(str(parse_date(date.rstrip(",:"))), label)
        except InputError:
            raise InputError(f"The event '{entry[:40]}' must start with a date, year first: 2012-07-26.") from None
        if len(label) > _LONGEST_LABEL:
            raise InputError(f"The label for {event.date} is over {_LONGEST_LABEL} characters. Put ; between events.")
        events.add(event)
    return sorted(events)
