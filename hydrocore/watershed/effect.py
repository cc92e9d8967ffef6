"""Did a practice work? A treated site is compared with a control, before and after a date."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import scipy

from hydrocore import phrases
from hydrocore.errors import InputError, require_choice
from hydrocore.messages import ANY_VALUE, choose
from hydrocore.records.cautions import Caution
from hydrocore.records.periods import Day, decimal_years, parse_day, parse_span
from hydrocore.records.result import Result
from hydrocore.records.station import Station
from hydrocore.stats.year_effects import LinearFit, least_squares, with_year_effects
from hydrocore.watershed.paired_samples import paired
from hydrocore.watershed.watershed import Watershed

_FEWEST_YEARS = 3
_FEWEST_A_SIDE = 2
_FEWEST_TO_JUDGE_THE_CONTROL = 10
_LEAST_CORRELATION = 0.1
_LEAST_WITH_FLOW = 0.9  # of the pairs
_PAIRS_A_TERM = 5
_LONGEST_STUDY_YEARS = 50
_POWER = 0.8
_STEP = 2  # the place of the effect among the coefficients


def _detectable_log(error: float, freedom: int) -> float:
    return float(scipy.special.stdtrit(freedom, 0.95) + scipy.special.stdtrit(freedom, _POWER)) * error


@dataclass(frozen=True)
class EffectSize:
    """A change at the treated site, as a share: −0.3 is a cut of 30%.

    Attributes
    ----------
    share, low, high
        The change, with its 90% interval.
    detectable
        The cut that this study would show four times in five.
    """

    share: float
    low: float
    high: float
    detectable: float

    @classmethod
    def of(cls, fit: LinearFit, freedom: int) -> "EffectSize":
        step = fit.coefficients[_STEP]
        margin = scipy.special.stdtrit(freedom, 0.95) * fit.errors[_STEP]
        share, low, high = np.expm1(np.minimum([step, step - margin, step + margin], 50)).tolist()
        return cls(share, low, high, -math.expm1(-_detectable_log(fit.errors[_STEP], freedom)))

    @property
    def is_clear(self) -> bool:
        return self.low > 0 or self.high < 0


@dataclass(frozen=True, eq=False)
class Effect(Result):
    """What changed at a treated site, beyond what its control did.

    Attributes
    ----------
    constituent
        The treated station's name for the constituent.
    control
        The control's name.
    change
        The first day after the change.
    concentration
        The change in the typical concentration, by the model with an effect of the year.
    load
        The change in the typical load of a sampled day. None unless both sites have flow.
    textbook
        The change by least squares on the control alone. Its interval is usually too narrow.
    textbook_table
        That model's terms, with their estimate, standard_error, t and p_value. The last is a second slope.
    pairs
        By date: the value, censored and flow of each site, and whether it is `after` the change.
    years
        The number of sampled years before and after.
    cautions
        What a reader should know before trusting the result, as sentences.
    """

    constituent: str
    control: str
    change: pd.Timestamp
    concentration: EffectSize
    load: EffectSize | None
    textbook: EffectSize
    textbook_table: pd.DataFrame = field(repr=False)
    pairs: pd.DataFrame = field(repr=False)
    years: tuple[int, int]
    cautions: tuple[Caution, ...]
    _fit: LinearFit = field(repr=False)

    def years_needed(self, cut: float) -> int | None:
        """The years of sampling after the change that would show a cut four times in five.

        Parameters
        ----------
        cut
            As a share, such as 0.3.

        Returns
        -------
        int or None
            None if no number of years would do, because there are too few before the change.
        """
        if not isinstance(cut, int | float | np.number) or not 0 < cut < 1:
            raise InputError(f"The cut cannot be {cut}. Give a share between 0 and 1, such as 0.3.")
        before, so_far = self.years
        # Scaled from this study's own error, so that the answer agrees with `detectable`.
        of_a_year = self._fit.errors[_STEP] ** 2 / (1 / before + 1 / so_far)
        for after in range(max(1, _FEWEST_YEARS - before), _LONGEST_STUDY_YEARS):
            if _detectable_log(math.sqrt(of_a_year * (1 / before + 1 / after)), before + after - 2) <= -math.log1p(
                -cut
            ):
                return after
        return None


def _years(days: pd.DatetimeIndex, change: pd.Timestamp) -> np.ndarray:
    """Counted from the date of the change, and numbered from zero."""
    is_early = days.month * 100 + days.day < change.month * 100 + change.day
    return np.unique(days.year - is_early, return_inverse=True)[1]


def _textbook_design(pairs: pd.DataFrame) -> np.ndarray:
    return np.column_stack([np.ones(len(pairs)), np.log(pairs["control_value"]), pairs["after"]])


def _textbook_table(pairs: pd.DataFrame) -> pd.DataFrame:
    design = _textbook_design(pairs)
    models = {"common": design, "separate": np.column_stack([design, design[:, 1] * design[:, 2]])}
    rows = []
    for name, terms in models.items():
        if (freedom := len(pairs) - terms.shape[1]) > 0:
            fit = least_squares(terms, np.log(pairs["treated_value"].to_numpy()))
            t = fit.coefficients / np.maximum(fit.errors, 1e-30)
            table = np.column_stack([fit.coefficients, fit.errors, t, 2 * scipy.special.stdtr(freedom, -abs(t))])
            rows += list(table if name == "common" else table[-1:])
    index = pd.Index(["intercept", "ln control", "after", "after × ln control"][: len(rows)], name="term")
    return pd.DataFrame(rows, index, ["estimate", "standard_error", "t", "p_value"])


def _with_flow(pairs: pd.DataFrame, sites: tuple[str, ...]) -> tuple[pd.DataFrame, list[str]]:
    """The columns of flow that nearly all pairs have, and those pairs."""
    columns = [f"{site}_flow" for site in sites if (pairs[f"{site}_flow"] > 0).mean() >= _LEAST_WITH_FLOW]
    own = pairs[(pairs[columns] > 0).all(axis=1)]
    is_enough = len(own) >= _PAIRS_A_TERM * (5 + len(columns)) and own["after"].nunique() == 2
    return (own, columns) if is_enough else (pairs, [])


def _year_model(pairs: pd.DataFrame, flows: list[str], change: pd.Timestamp) -> tuple[LinearFit, int]:
    """And its degrees of freedom, which come from the years."""
    years = _years(pairs.index, change)
    design = np.column_stack([_textbook_design(pairs), np.log(pairs[flows])])
    if flows:
        angle = 2 * np.pi * decimal_years(pairs.index)
        design = np.column_stack([design, np.sin(angle), np.cos(angle)])
    fit = with_year_effects(design, np.log(pairs["treated_value"].to_numpy()), years)
    return fit, max(min(years.max() - 1, len(pairs) - design.shape[1]), 1)


def _of_load(pairs: pd.DataFrame, change: pd.Timestamp) -> EffectSize | None:
    own, flows = _with_flow(pairs, ("treated", "control"))
    if len(flows) < 2:
        return None
    loads = {f"{site}_value": own[f"{site}_value"] * own[f"{site}_flow"] for site in ("treated", "control")}
    return EffectSize.of(*_year_model(own.assign(**loads), ["control_flow"], change))


def _require_detections(pairs: pd.DataFrame) -> None:
    """Where most values lie under a limit, a change of the limit would pass for an effect."""
    periods = pairs.groupby("after")
    is_hidden = periods["treated_censored"].mean() > 0.5
    medians = periods["treated_value"].median()
    # A river that falls from well above a limit to below it has changed, whatever the true values are.
    is_far_below = medians[is_hidden].max() < medians[~is_hidden].min() / 4
    if is_hidden.any() and not is_far_below:
        raise InputError(
            "Most of the treated site's values before or after the change are non-detects, so no change can be told. "
            "Choose another constituent."
        )
    if pairs["treated_value"].nunique() < 3:
        raise InputError("The treated site's values hardly ever differ. Check its file, or choose another constituent.")


def _require_a_study(pairs: pd.DataFrame, change: pd.Timestamp, control: str) -> None:
    if pairs.empty:
        raise InputError(
            f"The treated site and {control} share no sampled day. Choose another control, or pair by storm."
            + choose(pair_by="storm")
        )
    before = pairs[~pairs["after"]]
    if min(len(before), len(pairs) - len(before)) < _FEWEST_A_SIDE or len(pairs) < 5:
        raise InputError(
            f"There are {phrases.count(len(before), 'pair')} before {phrases.day(change)} and "
            f"{len(pairs) - len(before)} after it. Choose a date well between {phrases.day(pairs.index[0])} and "
            f"{phrases.day(pairs.index[-1])}."
        )
    if (years := _years(pairs.index, change).max() + 1) < _FEWEST_YEARS:
        raise InputError(
            f"The pairs span {phrases.count(years, 'year')}. Neighbours drift apart from year to year, so under "
            f"{_FEWEST_YEARS} years give no honest interval. Add years of samples."
        )
    _require_detections(pairs)
    logs = np.log(before[["treated_value", "control_value"]])
    correlation = logs.corr().iloc[0, 1] if logs.nunique().min() > 1 else 0.0
    if not np.ptp(pairs["control_value"]) or (
        len(before) >= _FEWEST_TO_JUDGE_THE_CONTROL and correlation < _LEAST_CORRELATION
    ):
        raise InputError(
            f"Before the change, {control} does not follow the treated site (r = {correlation:.2f}), so it cannot "
            "stand for the weather. Choose another control."
        )


def _cautions(pairs: pd.DataFrame, table: pd.DataFrame, zeros: int) -> Iterator[Caution]:
    earlier = pairs.loc[~pairs["after"], "control_value"]
    later = pairs.loc[pairs["after"], "control_value"]
    if len(table) > 3 and table["p_value"].iloc[3] < 0.01:
        yield Caution("slopes-differ", "The change differs between low and high concentrations, and its mean is given.")
    if (outside := 1 - later.between(earlier.min(), earlier.max()).mean()) > 0.25:
        text = f"{phrases.percent(outside)} of the control's later values lie outside its earlier range."
        yield Caution("control-outside-range", text)
    if (below := pairs[["treated_censored", "control_censored"]].any(axis=1).mean()) > 0.15:
        yield Caution(
            "pairs-below-limit", f"{phrases.percent(below)} of the pairs have a non-detect, taken at half its limit."
        )
    if zeros:
        yield Caution("pairs-left-out", f"{phrases.count(zeros, 'pair')} with a value of zero or less left out.")


def estimate_effect(
    treated: Station,
    control: Station | None,
    constituent: str | None = None,
    *,
    change: Day,
    start: Day | None = None,
    end: Day | None = None,
    pair_by: str = "day",
    changes_flow: bool = False,
) -> Effect:
    """Estimate what a practice changed at a treated site, with a control site to account for the weather.

    Parameters
    ----------
    treated, control
        Neighbours that were sampled on the same days, for three years or more.
    constituent
        Such as ``"tp"``. Optional when the treated station has only one.
    change
        The first day after the change.
    start, end
        The first and last day to use.
    pair_by
        ``"day"``, or ``"storm"`` to pair storms or events by their start.
    changes_flow
        Whether the practice can change the treated site's flow, as felling does. That flow is then no covariate.

    Returns
    -------
    Effect
        Its `concentration` has the change as a `share`, from `low` to `high` with 90% confidence.

    Examples
    --------
    >>> sites = hc.demo_watershed().stations
    >>> effect = hc.estimate_effect(sites["Weir End"], sites["Clay Brook"], "tp", change="2018-10-01")

    References
    ----------
    US EPA (1993), Paired watershed study design, 841-F-93-009.
    """
    if control is None:
        raise InputError(
            "With no control, the weather cannot be told from the practice. Add a neighbouring site. Or set a wall at "
            "the date under Trends and targets, which shows a step but not its cause." + choose(wall=ANY_VALUE)
        )
    if not (isinstance(treated, Station) and isinstance(control, Station)) or treated == control:
        raise InputError("The treated site and the control must be two different stations. Choose another control.")
    key = treated.constituent(constituent)
    day = parse_day(change, "date of the change")
    of_all_years = paired(treated, control, (key, control.constituent(key)), pair_by)
    every = of_all_years.loc[parse_span(start, end)]
    if every.empty and len(of_all_years):
        raise InputError("No pair of samples lies in the period. Choose other dates.")
    pairs = every[(every[["treated_value", "control_value"]] > 0).all(axis=1)]
    pairs = pairs.assign(after=pairs.index >= day)
    _require_a_study(pairs, day, control.site.name)
    fit, freedom = _year_model(*_with_flow(pairs, ("control",) if changes_flow else ("treated", "control")), day)
    textbook = least_squares(_textbook_design(pairs), np.log(pairs["treated_value"].to_numpy()))
    table = _textbook_table(pairs)
    years = _years(pairs.index, day)
    years_before = int(years[pairs["after"]].min())
    return Effect(
        key,
        control.site.name,
        day,
        EffectSize.of(fit, freedom),
        _of_load(pairs, day) if treated.unit_of(key).has_load else None,
        EffectSize.of(textbook, len(pairs) - 3),
        table,
        pairs,
        (years_before, int(years.max()) + 1 - years_before),
        tuple(_cautions(pairs, table, len(every) - len(pairs))),
        fit,
        _station=treated,
        _constituent=key,
        _options={"change": change, "start": start, "end": end, "pair_by": pair_by, "changes_flow": changes_flow},
    )


def watershed_effect(
    watershed: Watershed, treated: str, control: str | None, constituent: str | None = None, **options: Any
) -> Effect:
    """Estimate the effect of a practice, for two stations of a watershed.

    Parameters
    ----------
    watershed
        From `read_watershed`.
    treated, control
        The names of the two stations.
    constituent
        Such as ``"tp"``.
    **options
        Those of `estimate_effect`, of which `change` is needed.

    Returns
    -------
    Effect
        As `estimate_effect` gives it.

    Examples
    --------
    >>> effect = hc.watershed_effect(hc.demo_watershed(), "Weir End", "Clay Brook", "tp", change="2018-10-01")

    References
    ----------
    US EPA (1993), Paired watershed study design, 841-F-93-009.
    """
    for name in filter(None, (treated, control)):
        require_choice("station", name, watershed.stations)
    return estimate_effect(watershed.stations[treated], watershed.stations.get(control or ""), constituent, **options)
