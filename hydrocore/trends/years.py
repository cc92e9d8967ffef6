"""The years of a trend, and the two groups of them that are compared."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.loads.cautions import FLAGS, NOTABLE_EXTRAPOLATED_SHARE, out_of_season
from hydrocore.loads.record import Record
from hydrocore.records import periods
from hydrocore.records.cautions import UNBOUNDED, Caution
from hydrocore.records.periods import YearStart
from hydrocore.records.seasons import MOST_UNSEEN_DAYS
from hydrocore.screening.readiness import SOUND_TREND_YEARS

Years = int | tuple[int, int] | None  # one year, or the first and last of a group
_LEAST_SPAN_YEARS = 2.5  # from the first sample to the last; in less, a trend cannot be told from the seasons


def whole_years(record: Record, year_start: YearStart, months: Sequence[int], shown: np.ndarray) -> dict[int, slice]:
    """The years that hold all the days of these months, from the first year with samples to the last."""
    years, firsts, _ = periods.split(record.days, "water-year", year_start)
    sampled = periods.water_years(record.days[record.sampled[[0, -1]]], year_start)
    held = np.add.reduceat((record.days.month.isin(months) & shown).astype(int), firsts)
    whole = {}
    for year, first, stop, days in zip(years.tolist(), firsts, [*firsts[1:], len(record.days)], held, strict=True):
        first_day, last_day = (np.datetime64(day, "D") for day in periods.water_year_bounds(year, year_start))
        month_of_day = np.arange(first_day, last_day + 1).astype("datetime64[M]").astype(int) % 12 + 1
        needed = np.isin(month_of_day, months).sum()
        if sampled[0] <= year <= sampled[1] and days >= needed - (0 if len(months) == 12 else MOST_UNSEEN_DAYS):
            whole[year] = slice(first, stop)
    return whole


def chosen_groups(samples: pd.Series, first: Years, last: Years, size: int) -> tuple[range, range]:
    """`samples` counts them by year. A group of `size` years begins with a first year, or ends with a last one."""
    sampled = samples.index[samples > 0]
    years = samples.index
    if len(sampled) < 2:
        raise InputError("A trend needs samples in two whole years or more. Add years, or choose a longer period.")
    first = int(sampled[0]) if first is None else first
    last = int(sampled[-1]) if last is None else last
    if not all(isinstance(year, int | np.integer) for end in (first, last, size) for year in np.ravel(end)) or size < 1:
        raise InputError("A trend's years are whole numbers, such as 1990, or pairs of them, such as (1990, 1994).")
    starts = np.ravel(first)
    ends = np.ravel(last)
    early = range(starts[0], starts[-1] + (1 if np.ndim(first) else size))
    late = range(ends[0] - (0 if np.ndim(last) else size - 1), ends[-1] + 1)
    if not (early and late) or early[-1] >= late[0] or not all(year in years for year in (*early, *late)):
        raise InputError(
            f"There is no trend from {label(early)} to {label(late)}. Choose two years from {years[0]} to {years[-1]}, "
            "the earlier first. Groups of years must not overlap."
        )
    return early, late


def label(years: range) -> str:
    return str(years.start) if len(years) == 1 else f"{years.start}–{years.stop - 1}"


def cautions(record: Record, samples: pd.Series, groups: tuple[range, range]) -> list[Caution]:
    found: list[Caution] = [
        Caution(
            "unsampled-years",
            f"{label(years)} has no samples, so its flow-normalised values are an extrapolation.",
            0.3,
        )
        for years in groups
        if not samples[list(years)].any()
    ]
    if (span := np.ptp(record.sampled) / periods.DAYS_A_YEAR) < _LEAST_SPAN_YEARS:
        text = f"The samples span only {span:.1f} years, which is too short for a trend."
        found.append(Caution("short-record", text, UNBOUNDED))
    elif (years := int((samples > 0).sum())) < SOUND_TREND_YEARS:
        text = f"Only {years} years have samples, so a trend is hard to tell from wet and dry years."
        found.append(Caution("few-years", text))
    return found


def out_of_season_cautions(record: Record, loads: Callable[[], np.ndarray]) -> list[Caution]:
    """`loads` gives those of the days, with 0 outside the trend's months."""
    if not (unsampled := out_of_season(record)).any():
        return []
    amounts = loads()
    share = np.nansum(amounts[unsampled]) / (np.nansum(amounts) or 1)
    if share <= NOTABLE_EXTRAPOLATED_SHARE:
        return []
    text = f"{phrases.percent(share)} of what this trend adds up falls {FLAGS['unsampled months']}."
    return [Caution("unsampled-months", text, UNBOUNDED if share > 0.5 else share)]


def fitting_window(record: Record, side: int) -> tuple[int, list[Caution]]:
    """A window that holds the whole record is no window. It would put none of the change down to flow."""
    years = round(len(record.days) / periods.DAYS_A_YEAR)
    if not side or 2 * side + 1 < years:
        return side, []
    remedy = f"Choose at most {years // 2 - 1} years on each side." if years >= 4 else "That needs a longer record."
    text = f"A window of {2 * side + 1} years holds the whole record, so it cannot show what changing flows add."
    return 0, [Caution("whole-record-window", f"{text} {remedy}", 0.1)]
