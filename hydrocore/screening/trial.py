"""What an answer would be without the suspect values that are still in use."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.records.answer import Answer
from hydrocore.records.cautions import SUSPECT_VALUES, UNBOUNDED, Caution
from hydrocore.records.constituents import constituent_label
from hydrocore.records.edits import LEAVE_OUT
from hydrocore.records.series import Series
from hydrocore.records.station import Station
from hydrocore.records.units import Variable
from hydrocore.screening.effects import effects
from hydrocore.screening.finding import Suspect

# Findings that move the plain answer less than this, and hold less of their series, are not worth a second fit.
NEGLIGIBLE = 0.01
_WALL_DAYS = 92  # a wall this near to a step allows for it

Answers = Callable[[Station], Sequence[Answer]]


@dataclass(frozen=True, eq=False)
class Trial:
    """The answers with and without some findings. It holds no readings, so that a result stays small."""

    accusation: str
    condition: str
    remedy: str
    days: pd.DatetimeIndex  # which the findings span
    pairs: tuple[tuple[Answer, Answer], ...] | None  # None where nothing is left to answer with
    about_samples: bool

    def cautions(self, shown: pd.DatetimeIndex | None = None) -> list[Caution]:
        if self.pairs is None:
            return [self._caution(f"{self.condition}, too little is left for an answer.", UNBOUNDED)]
        pairs = [(before.on(shown), after.on(shown)) for before, after in self.pairs]
        before, after = max(pairs, key=lambda pair: pair[0].distance(pair[1]), default=(None, None))
        if before and after and (impact := before.distance(after)) >= NEGLIGIBLE and before.text != after.text:
            return [self._caution(f"{self.condition}, {after.what} is {after.text}, and not {before.text}.", impact)]
        if self.about_samples and (shown is None or self.days.isin(shown).any()):
            return [self._caution(f"{self.condition}, the answer hardly moves.", 0.0)]
        return []

    def _caution(self, measured: str, impact: float) -> Caution:
        return Caution(SUSPECT_VALUES, f"{self.accusation} {measured} {self.remedy}", impact)


def _label(series: Series) -> str:
    return constituent_label(series.name) if series.variable.is_constituent else series.variable.words


def _wall(finding: Suspect) -> pd.Timestamp | None:
    """A wall parts the samples, so it allows for no step in flow."""
    return finding.wall if finding.readings.variable.is_constituent else None


def _is_negligible(found: dict[Suspect, float]) -> bool:
    shares = (each.count / len(each.readings) for each in found)
    return sum(map(abs, found.values())) < NEGLIGIBLE and sum(shares) < 3 * NEGLIGIBLE


def _pairs(
    station: Station, found: Iterable[Suspect], before: Callable[[], Sequence[Answer]], answers: Answers
) -> tuple[tuple[Answer, Answer], ...] | None:
    try:
        after = {answer.what: answer for answer in answers(station.without_any(each.trial for each in found))}
    except InputError:
        return None
    return tuple((answer, after[answer.what]) for answer in before() if answer.what in after)


def trial(
    station: Station,
    used: Iterable[Series],
    before: Callable[[], Sequence[Answer]],
    answers: Answers,
    walls: Sequence[pd.Timestamp] | None = None,
) -> Trial | None:
    """Work the answers out once more, without all the findings. `walls` is None for an analysis that takes none."""
    found = {
        finding: effect
        for series in used
        for finding, effect in effects(series, station).items()
        if not ((day := _wall(finding)) and any(abs((day - wall).days) <= _WALL_DAYS for wall in walls or ()))
    }
    if not found:
        return None
    gravest = max(found, key=lambda each: (abs(found[each]), each.count))
    values = "this value" if sum(each.count for each in found) == 1 else "these values"
    values += f" and those of {phrases.count(len(found) - 1, 'other finding')}" if len(found) > 1 else ""
    is_left_out = gravest.trial.action == LEAVE_OUT
    step = None if walls is None else _wall(gravest)
    wall = f" If the step is real, set a wall on {phrases.day(step)}." if step else ""
    first, last = min(each.start for each in found), max(each.end for each in found)
    return Trial(
        f"Suspect {_label(gravest.readings)} is still in use, {gravest.when}: {gravest.message}",
        f"Without {values}" if is_left_out else f"With {values} mended",
        f"Check it in screening.{wall}",
        pd.date_range(first.normalize(), last),
        () if _is_negligible(found) else _pairs(station, found, before, answers),
        any(each.readings.variable is not Variable.DISCHARGE for each in found),
    )
