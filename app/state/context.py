"""What one server process shares between requests."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace

from analytics.readers import Reading, Review, review
from app.jobs.services import Services
from app.state.datasets import Dataset, examples
from app.state.memo import Memo
from app.state.pool import Pool, needs_examples, pool_of


@dataclass(frozen=True)
class Context:
    """Large results have a short memory of their own.

    In a browser's request, `shown` has the ids of all that it shows, and `unseen` those out of sight in a drag.
    """

    services: Services
    results: Memo = field(default_factory=lambda: Memo(400))
    large_results: Memo = field(default_factory=lambda: Memo(24))
    monitors: Memo = field(default_factory=lambda: Memo(6))
    reviews: Memo = field(default_factory=lambda: Memo(3))
    shown: Collection[str] = ()
    unseen: Collection[str] = ()

    def read(self, source: Dataset) -> Reading:
        return self._memo([source]).get(("reading", source), lambda: source.read(self.services.store))

    def review(self, source: Dataset) -> Review:
        """The files' own cells, which take more room than what is read from them."""
        store = self.services.store
        return self.reviews.get(source, lambda: review(source.sources(store), source.options, every_curve=True))

    def pool(self, sources: tuple[Dataset, ...]) -> Pool:
        """The user's sources, or the examples in their place."""
        own = self._pool(sources)
        if not needs_examples(own):
            return own
        shown = self._pool(tuple(examples().values()))
        return replace(shown, waiting=own.waiting) if own.waiting else shown

    def _pool(self, sources: tuple[Dataset, ...]) -> Pool:
        memo = self._memo(sources)

        def compute() -> Pool:
            earlier = self._memo(sources[:-1]).peek(("pool", sources[:-1]))
            return pool_of(sources[-1:] if earlier else sources, self.read, earlier)

        pool = memo.get(("pool", sources), compute)
        if pool.lacks_files:
            # That mends itself once the file is loaded again.
            memo.forget(("pool", sources))
        return pool

    def _memo(self, sources: Iterable[Dataset]) -> Memo:
        return self.results if all(source.travels for source in sources) else self.large_results
