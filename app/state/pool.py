"""One pool of data from all the sources, in the order in which they came."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from analytics.errors import InputError
from analytics.inputs.edits import edited
from analytics.inputs.market_data import MarketData
from analytics.notes import Note
from analytics.readers import Reading
from app.jobs.store import PassingError, Store
from app.state.datasets import Dataset, examples
from app.state.memo import Memo

Reader = Callable[[Dataset], Reading]

# So that the parts of a job do not each read the files again.
_FOR_JOBS = Memo(4)


@dataclass(frozen=True, eq=False)
class Pool:
    """`used` are the sources that are in `data`, each with what it replaced. `waiting` could not be read yet."""

    data: MarketData = field(default_factory=MarketData)
    used: Mapping[Dataset, tuple[Note, ...]] = field(default_factory=dict)
    waiting: Mapping[Dataset, InputError] = field(default_factory=dict)
    names: Mapping[Dataset, frozenset[str]] = field(default_factory=dict)
    """Whose quotes each source has."""

    def add(self, source: Dataset, read: Reader) -> "Pool":
        try:
            data, names = self._with(source, read)
        except InputError as error:
            return replace(self, waiting={**self.waiting, source: error})
        spelt = frozenset(data.find(name) or name for name in names)
        replaced = data.notes[len(self.data.notes) :]
        return Pool(data, {**self.used, source: replaced}, self.waiting, {**self.names, source: spelt})

    @property
    def lacks_files(self) -> bool:
        return any(isinstance(error, PassingError) for error in self.waiting.values())

    @cached_property
    def simulated(self) -> frozenset[str]:
        """The names that have any simulated quote."""
        quotes = self.data.quotes
        if "origin" not in quotes:
            return frozenset()
        labels = [origin for origin in quotes["origin"].unique() if "simul" in str(origin).lower()]
        return frozenset(quotes["entity"][quotes["origin"].isin(labels)].unique())

    def _with(self, source: Dataset, read: Reader) -> tuple[MarketData, Sequence[str]]:
        if source.edits:
            return edited(self.data, source.edits), [edit.entity for edit in source.edits]
        reading = read(source)
        tables = {kind: getattr(reading, kind) for kind in source.kinds}
        if "quotes" in tables and source.origin:
            tables["quotes"] = tables["quotes"].assign(source=source.origin)
        later = MarketData.of(Reading(**tables), source.options.liquid)
        data = self.data
        if source.replaces_book:
            data = MarketData(data.quotes, data.fx, data.rates, notes=data.notes)
        return data.add(later), later.names


def pool_of(sources: Sequence[Dataset], read: Reader, start: Pool | None = None) -> Pool:
    """`start` is the pool of the sources before these."""
    pool = start or Pool()
    for source in sources:
        pool = pool.add(source, read)
    return pool


def needs_examples(pool: Pool) -> bool:
    """They stand in until some source of the user's can be used, but never for a file that has gone missing."""
    return not pool.used and not pool.lacks_files


def data_for_a_job(sources: Sequence[Dataset], store: Store) -> MarketData:
    """The pool of the sources that the page uses. If one cannot be read here, there is no result."""

    def compute() -> MarketData:
        pool = pool_of(sources or tuple(examples().values()), lambda source: source.read(store))
        for error in pool.waiting.values():
            raise error
        return pool.data

    return _FOR_JOBS.get(tuple(sources), compute)
