"""The single-station open-water method (Appling, Hall, Yackulic and Arroita 2018), solved with no sampler."""

import itertools
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.io.open_facts import answered
from hydrocore.oxygen import physics
from hydrocore.oxygen.clock import timing_cautions
from hydrocore.oxygen.metabolism import cautions as checks
from hydrocore.oxygen.metabolism import low_oxygen as low
from hydrocore.oxygen.metabolism import validity
from hydrocore.oxygen.metabolism.balance import Balance
from hydrocore.oxygen.metabolism.low_oxygen import LowOxygen
from hydrocore.oxygen.metabolism.rates import Rates, estimate_rates
from hydrocore.oxygen.record import OxygenRecord, check_amounts, depth_cautions, make_record
from hydrocore.records.answer import Answer
from hydrocore.records.cautions import UNBOUNDED, Caution
from hydrocore.records.periods import Day, parse_day
from hydrocore.records.result import Result
from hydrocore.records.seasons import Months, Season
from hydrocore.records.station import Station
from hydrocore.screening.analysis import FOR_OXYGEN, analysis
from hydrocore.stats.blas import one_thread
from hydrocore.stats.scores import Z90

RATES = ("gpp", "er", "nep", "k600")
TRACER_SHARE = 0.2  # a tracer's standard deviation, where none is given
EQUIFINAL_R = 0.7
_NOTABLE_SWING = 0.15  # the range of the middle half of the days' ER, as a share of its median
_FROM_FITTED = np.array([[1, 0, 0], [0, 1, 0], [1, 1, 0], [0, 0, 1]])
_QUARTERS = ((12, 2), (3, 5), (6, 8), (9, 11))
_FEWEST_STEPS = 8


@dataclass(frozen=True, eq=False)
class Metabolism(Result):
    """Daily metabolism. A day runs from 04:00 to 04:00 in mean solar time.

    Attributes
    ----------
    daily
        By date: valid, and reason if not; gpp, er (negative), nep and k600, each with _low and _high of its 90%
        interval; pooled_k600; the fit's rmse_mgl and r2; minimum_mgl and range_mgl of oxygen; and the day's
        temperature_c, discharge_m3s and depth_m. An invalid day's rates are as computed, where they can be.
    unit
        Of gpp, er and nep: "g/m²/d" of O2, or "mg/L/d" where the depth is unknown. K600 is per day.
    pooling
        How K600 was pooled, in words.
    k600, k600_low, k600_high
        The site's K600 on a typical day, with its 90% interval.
    low_oxygen
        The hours and the spells under the thresholds.
    clock
        How the stamps were read, in a sentence.
    cautions
        What a reader should know before trusting the result, as sentences.
    """

    daily: pd.DataFrame = field(repr=False)
    unit: str
    pooling: str
    k600: float
    k600_low: float
    k600_high: float
    low_oxygen: LowOxygen = field(repr=False)
    clock: str
    cautions: tuple[Caution, ...]
    _series: pd.DataFrame = field(repr=False)
    _faults: pd.DataFrame = field(repr=False)  # by date, whether each reason for an invalid day holds

    def _answers(self) -> list[Answer]:
        means = self.daily.loc[self.daily["valid"], ["er", "gpp"]].mean()
        # Where there is next to no production, its change counts beside respiration.
        gpp = Answer("the mean GPP", means["gpp"] - 0.25 * means["er"], f"{phrases.figure(means['gpp'])} {self.unit}")
        return [Answer.of("the mean ER", means["er"], self.unit), gpp, Answer.of("K600", self.k600, "a day")]

    def _holding(self, others: Sequence["Metabolism"]) -> "Metabolism":
        daily = self.daily.copy()
        every = [self, *others]
        for other, rate in itertools.product(others, RATES):
            theirs = other.daily.reindex(daily.index)
            daily[f"{rate}_low"] = np.fmin(daily[f"{rate}_low"], theirs[f"{rate}_low"]).where(daily[rate].notna())
            daily[f"{rate}_high"] = np.fmax(daily[f"{rate}_high"], theirs[f"{rate}_high"]).where(daily[rate].notna())
        low = min(each.k600_low for each in every)
        high = max(each.k600_high for each in every)
        return replace(self, daily=daily, k600_low=low, k600_high=high)

    @property
    def reasons(self) -> pd.Series:
        """How many days are invalid for each reason, most first."""
        days = self._faults.loc[self.daily.index].sum().rename("count").rename_axis("reason")
        return days[days > 0].sort_values(ascending=False, kind="stable")

    def day(self, date: Day) -> pd.DataFrame:
        """One day's oxygen.

        Parameters
        ----------
        date
            The day, as a date or as ``"YYYY-MM-DD"``.

        Returns
        -------
        DataFrame
            By time: oxygen_mgl as measured, modelled_mgl and saturation_mgl.
        """
        if (day := parse_day(date)) not in self.daily.index:
            first, last = map(phrases.day, self.daily.index[[0, -1]])
            raise InputError(f"There is no oxygen on {phrases.day(day)}. The days run from {first} to {last}.")
        return self._series[self._series["date"] == day].drop(columns="date")

    def totals(self, months: Months = None) -> pd.DataFrame:
        """Add up the valid days of each season. They are never scaled up to the days that are lacking.

        Parameters
        ----------
        months
            The first and last month of one season, such as ``(5, 9)``. By default all four quarters are given.

        Returns
        -------
        DataFrame
            By season: first_day, last_day, valid_days and season_days; then the sums gpp, er and nep over the valid
            days, in g/m² or mg/L; and their daily means.
        """
        valid = self.daily[self.daily["valid"]]
        rows = []
        for season in [chosen] if (chosen := Season.of(months)) else [Season(*ends) for ends in _QUARTERS]:
            own = valid[season.holds(valid.index)]
            for year, days in own.groupby(own.index.year + ((own.index.month > season.last) & (season.year_start > 1))):
                rates = days[["gpp", "er", "nep"]]
                row = {"season": f"{season.words} {year}", "first_day": days.index[0], "last_day": days.index[-1]}
                row |= {"valid_days": len(days), "season_days": season.length(year)}
                rows.append(row | rates.sum().to_dict() | rates.mean().add_prefix("mean_").to_dict())
        return pd.DataFrame(rows).sort_values("first_day").set_index("season") if rows else pd.DataFrame()


def _light(record: OxygenRecord) -> np.ndarray:
    """Measured on the days that have it throughout, and otherwise the sun's height."""
    light = record.measured_light.copy()
    unlit = np.isnan(record.measured_light).any(axis=1)
    light[unlit] = record.sun(record.seconds[unlit])
    return light


def _depth(record: OxygenRecord, depth_m: float | None) -> np.ndarray | None:
    """A depth that is known on some days is carried to the others."""
    known = np.flatnonzero(record.depth.ravel() > 0)
    if depth_m is not None or not known.size:
        return None if depth_m is None else np.full(record.depth.shape, float(depth_m))
    return np.interp(np.arange(record.depth.size), known, record.depth.ravel()[known]).reshape(record.depth.shape)


def _balance(record: OxygenRecord, light: np.ndarray, depth: np.ndarray | None) -> Balance:
    per_volume = np.ones(light.shape) if depth is None else 1 / depth
    shape = light / np.maximum(light.mean(axis=1, keepdims=True), 1e-300)
    exchange = 1 / physics.k600(np.ones(light.shape), record.temperature)
    return Balance(record.oxygen, record.saturation, shape * per_volume, per_volume, exchange, record.gap_seconds > 0)


def _fit(
    balance: Balance, sound: np.ndarray, flow: np.ndarray, fixed: float | None, tracer: tuple[float, float] | None
) -> tuple[Rates, np.ndarray]:
    """The rates and the modelled oxygen. Days that fit poorly are fitted, but have no say in the others."""
    with one_thread():
        rates = estimate_rates(balance, sound if sound.any() else ~sound, flow, fixed, tracer)
        good = sound & ~validity.poor_fit(*validity.fit_scores(balance.oxygen, balance.modelled(rates.values)))
        if good.any() and (good != sound).any():
            rates = estimate_rates(balance, good, flow, fixed, tracer)
    return rates, balance.modelled(rates.values)


def _rate_columns(rates: Rates) -> dict[str, np.ndarray]:
    values = rates.values @ _FROM_FITTED.T
    margins = Z90 * np.sqrt(np.maximum(np.einsum("ri,dij,rj->dr", _FROM_FITTED, rates.covariance, _FROM_FITTED), 0))
    columns: dict[str, np.ndarray] = {}
    for name, value, margin in zip(RATES, values.T, margins.T, strict=True):
        columns |= {name: value, f"{name}_low": value - margin, f"{name}_high": value + margin}
    for name, side, bound in (("gpp", "low", np.maximum), ("er", "high", np.minimum), ("k600", "low", np.maximum)):
        # A possible rate's interval ends where rates stop being possible.
        possible = bound(columns[name], 0) == columns[name]
        columns[f"{name}_{side}"] = np.where(possible, bound(columns[f"{name}_{side}"], 0), columns[f"{name}_{side}"])
    return columns | {"pooled_k600": rates.pooled_k600}


def _temperature_lags(record: OxygenRecord, light: np.ndarray, days: np.ndarray) -> pd.Series:
    turn = np.exp(2j * np.pi * np.arange(light.shape[1]) / light.shape[1])
    warmth = (record.temperature[days] - record.temperature[days].mean(axis=1, keepdims=True)) @ turn
    sun = (light[days] - light[days].mean(axis=1, keepdims=True)) @ turn
    swinging = np.abs(warmth) > 0.15 * light.shape[1]  # by 0.3 °C or more
    return pd.Series(np.angle(warmth * sun.conj())[swinging] * 24 / (2 * np.pi))


def _cautions(
    daily: pd.DataFrame, faults: pd.DataFrame, rates: Rates, per_area: bool, fixed: float | None
) -> list[Caution]:
    valid = daily[daily["valid"]]
    cautions = list[Caution]()
    if rates.against_tracer is not None:
        text = f"The tracer contradicts the oxygen, which alone gives a K600 of {phrases.figure(rates.against_tracer)}."
        text = f"{text} Check that the tracer's value is K600 per day, for this reach."
        cautions.append(Caution("tracer-disagrees", text, UNBOUNDED))
    elif rates.pooled_spread > 0.25:
        text = "The oxygen hardly determines K600, and respiration depends on it. Give a tracer's K600, or fix it."
        cautions.append(Caution("weak-k600", text, min(rates.pooled_spread, 2)))
    low, middle, high = valid["er"].quantile([0.25, 0.5, 0.75])
    swings = not fixed and len(valid) >= 15 and high - low > -_NOTABLE_SWING * middle
    if swings and (r := -valid["er"].corr(valid["k600"])) > EQUIFINAL_R:
        text = f"Respiration follows K600 from day to day (r = {r:.2f}), so part of its swings may not be real."
        cautions.append(Caution("equifinality", f"{text} Fixing K600 shows how much.", 0.1))
    signs = (faults["negative GPP"] | faults["positive ER"]).sum()
    if signs > 0.2 * (signs + len(valid)):
        text = (
            f"{phrases.count(signs, 'day has', 'days have')} a rate of the wrong sign, and the valid days "
            "may be biased."
        )
        text = f"{text} Check the calibration and the pressure."
        cautions.append(Caution("wrong-signs", text, 0.5 * signs / (signs + len(valid))))
    if dead := (faults["anoxia"] & faults["stuck sensor"]).sum():
        text = f"Oxygen reads nearly zero and never moves on {phrases.count(dead, 'day')}, as a dead probe does too."
        text = f"{text} They do not count as low oxygen. If the water was anoxic, confirm them in screening."
        cautions.append(Caution("dead-probe", text, 0.1))
    if not per_area:
        text = "The depth is unknown, so the rates are per volume. For rates per m², enter the mean depth."
        cautions.append(Caution("unknown-depth", text))
    return cautions


def _light_by_clock(record: OxygenRecord, hours_ahead: int) -> np.ndarray:
    """As it would be beside the oxygen, if the oxygen's clock were ahead."""
    light = _light(record).ravel()
    times = record.seconds.ravel()
    return np.interp(times - 3600 * hours_ahead, times, np.nan_to_num(light)).reshape(record.seconds.shape)


def _with_refits(
    found: Metabolism,
    record: OxygenRecord,
    depth: np.ndarray | None,
    valid: np.ndarray,
    rates: Callable[[Balance, np.ndarray, bool], Rates],
    fixed: float | None,
) -> Metabolism:
    """`rates` fits some of the record's days, with the user's K600 or without it."""
    if not len(days := np.flatnonzero(valid)):
        return found
    chosen = np.isin(np.arange(len(valid)), days[:: -(-len(days) // checks.MOST_DAYS)])

    def fit(balance: Balance, as_given: bool) -> checks.Fit:
        return checks.Fit(balance, rates(balance, chosen, as_given))

    def balance_by(hours_ahead: int) -> Balance:
        return _balance(record, _light_by_clock(record, hours_ahead), depth).of_days(chosen)

    mean_er = found.daily.loc[found.daily["valid"], "er"].mean() if found.daily["valid"].any() else None
    usual = fit(balance_by(0), True)
    refits = checks.Refits(
        usual,
        fit(usual.balance, False) if fixed else usual,
        fit,
        usual.respiration if mean_er is None else mean_er,
        found.unit,
    )
    cautions = [*found.cautions, *refits.of_clock(balance_by), *(refits.of_fixed_k600(fixed) if fixed else ())]
    return replace(found, cautions=tuple(cautions))


def _pooling_words(rates: Rates, fixed: float | None, tracer: tuple[float, float] | None) -> str:
    if fixed:
        return "fixed by you"
    return (
        f"pooled {'along discharge' if rates.follows_flow else 'about the mean'}{', with the tracer' if tracer else ''}"
    )


@analysis(FOR_OXYGEN)
def estimate_metabolism(
    station: Station,
    *,
    depth_m: float | None = None,
    k600: float | None = None,
    tracer_k600: float | None = None,
    tracer_sd: float | None = None,
    salinity: float | None = None,
    low_oxygen_mgl: Sequence[float] = low.THRESHOLDS_MGL,
) -> Metabolism:
    """Estimate each day's gross primary production (GPP), ecosystem respiration (ER) and gas exchange (K600).

    Parameters
    ----------
    station
        Needs oxygen and water temperature at steps of 3 hours or less, and either light or a position and time zone.
    depth_m
        The mean depth of the reach. It replaces any depth in the files. With no depth, rates are per volume.
    k600
        Fix K600 at this value, per day, on all days.
    tracer_k600, tracer_sd
        A measurement of K600 at a typical flow and its standard deviation, per day, to weigh against the oxygen. By
        default the standard deviation is a fifth of the measurement.
    salinity
        In psu. It replaces any salinity in the files.
    low_oxygen_mgl
        The thresholds under which hours and spells are counted.

    Returns
    -------
    Metabolism
        The rates of each day in g O2/m²/d with 90% intervals, and whether the day is valid.

    Examples
    --------
    >>> station = hc.demo_station("oxygen")
    >>> gpp = hc.estimate_metabolism(station).daily

    References
    ----------
    Appling, Hall, Yackulic and Arroita (2018), J. Geophys. Res. Biogeosciences 123, 624–645.
    """
    check_amounts(depth=depth_m, salinity=salinity, K600=k600, tracer=tracer_k600, deviation=tracer_sd)
    if (k600 and tracer_k600) or (tracer_sd and not tracer_k600):
        raise InputError(
            "K600 is either fixed or given by a tracer, whose standard deviation needs its value. Give one."
        )
    tracer = (tracer_k600, tracer_sd or TRACER_SHARE * tracer_k600) if tracer_k600 else None
    thresholds = low.checked_thresholds(low_oxygen_mgl)
    record = make_record(station, None, salinity)
    answered(record.cautions, station)
    light = _light(record)
    depth = _depth(record, depth_m)
    reasons = validity.before_fitting(station, record, light)
    fitted = ~reasons[["gap", "no light", "stuck sensor"]].any(axis=1).to_numpy()
    if not fitted.any() or light.shape[1] < _FEWEST_STEPS:
        raise InputError(
            "No day has oxygen, water temperature and light from 04:00 to 04:00, with no step or gap of over 3 hours. "
            "Add a longer record, and check that the files are of one period."
        )
    faulty = reasons["out of water"] | reasons["stuck sensor"]
    oxygen = low.known_oxygen(record, faulty.to_numpy())
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        flow = np.nanmean(record.flow, axis=1)
        lowest = np.nanmin(oxygen, axis=1)
        ranges = np.where(reasons["gap"], np.nan, np.nanmax(oxygen, axis=1) - lowest)
    balance = _balance(record, light, depth).of_days(fitted)
    sound = ~reasons.any(axis=1).to_numpy()
    rates, modelled = _fit(balance, sound[fitted], flow[fitted], k600, tracer)
    rmse, r2 = validity.fit_scores(balance.oxygen, modelled)
    after = {"poor fit": validity.poor_fit(rmse, r2), **validity.impossible(rates.values, depth is not None)}
    reasons = reasons.join(pd.DataFrame(after, np.flatnonzero(fitted)).reindex(reasons.index, fill_value=False))
    words = ["; ".join(itertools.compress(reasons.columns, row)) for row in reasons.to_numpy().tolist()]
    daily = pd.DataFrame({"valid": ~reasons.any(axis=1), "reason": words})
    daily = daily.join(pd.DataFrame(_rate_columns(rates) | {"rmse_mgl": rmse, "r2": r2}, np.flatnonzero(fitted)))
    daily = daily.assign(minimum_mgl=np.where(reasons["gap"], np.nan, lowest), range_mgl=ranges, discharge_m3s=flow)
    daily["temperature_c"] = np.where(reasons["gap"], np.nan, record.temperature.mean(axis=1))
    daily["depth_m"] = np.nan if depth is None else depth.mean(axis=1)
    # Eight hours into the day is its noon.
    daily.index = (
        pd.to_datetime(record.seconds[:, light.shape[1] // 3], unit="s").normalize().as_unit("us").rename("date")
    )
    series = pd.DataFrame(
        {
            "date": daily.index.repeat(light.shape[1]),
            "oxygen_mgl": np.where(record.gap_seconds > 0, np.nan, record.oxygen).ravel(),
        },
        pd.to_datetime(record.seconds.ravel(), unit="s").rename("time"),
    ).assign(modelled_mgl=np.nan, saturation_mgl=record.saturation.ravel())
    series.loc[fitted.repeat(light.shape[1]), "modelled_mgl"] = modelled.ravel()
    has_readings = (record.gap_seconds == 0).any(axis=1)
    faults = reasons.set_axis(daily.index)[has_readings]
    daily = daily[has_readings]
    typical = float(np.median(rates.pooled_k600))
    cautions = [*record.cautions, *_cautions(daily, faults, rates, depth is not None, k600)]
    cautions += timing_cautions(_temperature_lags(record, light, sound))
    cautions += [] if depth_m else depth_cautions(record.depth, record.flow)
    reach = float(np.exp(Z90 * min(rates.pooled_spread, 3)))
    found = Metabolism(
        daily,
        "mg/L/d" if depth is None else "g/m²/d",
        _pooling_words(rates, k600, tracer),
        typical,
        typical / reach,
        typical * reach,
        low.low_oxygen(oxygen, record.seconds, thresholds),
        record.clock.words,
        tuple(cautions),
        series,
        faults,
    )

    def again(balance: Balance, days: np.ndarray, as_given: bool) -> Rates:
        with one_thread():
            return estimate_rates(balance, np.ones(days.sum(), bool), flow[days], k600 if as_given else None, tracer)

    # A wrong K600 or clock can leave no day valid.
    valid = ~reasons.any(axis=1).to_numpy()
    return _with_refits(found, record, depth, valid if valid.any() else sound, again, k600)
