"""The steps that led to someone's work, to undo and to redo."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from hydrocore.workspace.work import Work

MOST_STEPS = 100
MOST_PAST_BYTES = 400 * 2**20  # of the files and readings that only earlier steps hold

NamedWork = tuple[str, Work]  # an action, and the work on its other side


def held_bytes(works: Iterable[Work]) -> int:
    """About what they take in memory together. Steps share the files and series that they have not changed."""
    works = list(works)
    series = {
        series for work in works for each in work.stations for series in (*each.as_read.series, *each.station.series)
    }
    return sum(len(upload.data) for upload in set().union(*(work.uploads for work in works))) + 24 * sum(
        map(len, series)
    )


@dataclass(frozen=True)
class History:
    present: Work
    past: tuple[NamedWork, ...] = ()  # the latest last, and so for the future
    future: tuple[NamedWork, ...] = ()

    @property
    def size_bytes(self) -> int:
        return held_bytes([self.present, *(work for _, work in (*self.past, *self.future))])

    def after(self, action: str, work: Work) -> "History":
        """An action that changes nothing is no step."""
        if work == self.present:
            return self
        history = History(work, (*self.past, (action, self.present))[-MOST_STEPS:])
        most = held_bytes([work]) + MOST_PAST_BYTES
        while len(history.past) > 1 and history.size_bytes > most:
            history = replace(history, past=history.past[1:])
        return history

    def undone(self) -> "History":
        if not self.past:
            return self
        action, work = self.past[-1]
        return History(work, self.past[:-1], (*self.future, (action, self.present)))

    def redone(self) -> "History":
        if not self.future:
            return self
        action, work = self.future[-1]
        return History(work, (*self.past, (action, self.present)), self.future[:-1])
