"""What every estimator starts from, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.loads.sensors import Covariates, Sensor, as_sensor, chosen_series
from hydrocore.loads.subdaily import SubDaily, sub_daily, timing_cautions
from hydrocore.loads.undated import on_likely_days
from hydrocore.messages import choose
from hydrocore.records.cautions import Caution
from hydrocore.records.constituent_unit import ConstituentUnit
from hydrocore.records.constituents import constituent_label
from hydrocore.records.input_cautions import is_monthly
from hydrocore.records.periods import ShownPeriod, parse_span
from hydrocore.records.series import nominal_values
from hydrocore.records.station import Station
from hydrocore.records.units import Variable
from hydrocore.stats.bounds import Bounds, expected_exp
from hydrocore.stats.censored import bounded_exp

REALISATIONS = 400
FEW_SAMPLES = 20


def ignore_progress(done: float) -> None:
    pass


class NoSamplesError(InputError):
    """No sample falls on a day with flow."""


class ThinRecordError(InputError):
    """The samples are too few, or too alike, for one method. Another may cope."""


@dataclass(frozen=True, eq=False)
class Record:
    """Consecutive days of flow, and the samples that fall on days when the river ran."""

    constituent: str
    unit: ConstituentUnit
    days: pd.DatetimeIndex
    flow: np.ndarray  # its size, which is what concentration follows; NaN in an open gap
    direction: np.ndarray  # −1 on a day of net reverse flow, and otherwise 1
    flow_filled: np.ndarray
    sampled: np.ndarray  # positions in `days`, rising. A composite stands on a day typical of its water
    bounds: Bounds  # of each sample's concentration; a non-detect's lower one is 0
    spans: np.ndarray  # for each sample, the start and stop of the days whose load it fixes; equal for a grab sample
    rain: np.ndarray  # NaN where unknown
    cautions: tuple[Caution, ...] = ()
    progress: Callable[[float], object] = ignore_progress  # for a slow method to report the share that is done
    within_day: SubDaily | None = None  # for the methods that can use it. It keeps the bottles of held-out days
    sensors: tuple[Sensor, ...] = ()
    log_error: float = 0.0  # of all loads together, where the samples' days are unknown

    @cached_property
    def log_flow(self) -> np.ndarray:
        """ln Q. Dry days and gaps carry no load, and take their neighbours' value to keep the arithmetic finite."""
        running = np.flatnonzero(self.flow > 0)
        return np.interp(np.arange(len(self.flow)), running, np.log(self.flow[running]))

    @property
    def sample_flow(self) -> np.ndarray:
        """The flow beside each sample: that of its own moment where it is known, and otherwise that of its day."""
        if self.within_day is None:
            return self.flow[self.sampled]
        then = self.within_day.by_day(self.within_day.bottle_flow)[self.sampled]
        return np.where(np.isfinite(then), then, self.flow[self.sampled])

    @property
    def load_exponent(self) -> float:
        """That of a plain L–Q curve, held within what rivers show."""
        log_flow = self.log_flow[self.sampled] - self.log_flow[self.sampled].mean()
        return float(np.clip(1 + log_flow @ self.log_concentration / (log_flow @ log_flow + 1), 0.5, 2.5))

    @property
    def net_flow(self) -> np.ndarray:
        return self.direction * self.flow

    @property
    def water(self) -> np.ndarray:
        """Each day's net load at a concentration of 1."""
        return self.unit.load_factor * self.net_flow

    @cached_property
    def concentration(self) -> np.ndarray:
        """Each sample's value, its only bound, or the middle of its two."""
        return nominal_values(self.bounds.lower, self.bounds.upper)

    @property
    def log_concentration(self) -> np.ndarray:
        return np.log(self.concentration)

    @cached_property
    def log_bounds(self) -> Bounds:
        with np.errstate(divide="ignore"):
            return self.bounds.map(np.log)

    @property
    def censored(self) -> np.ndarray:
        """The samples that are known only by their bounds."""
        return self.bounds.censored

    @property
    def non_detect(self) -> np.ndarray:
        return self.bounds.lower == 0

    @property
    def quantified(self) -> np.ndarray:
        """The samples that are bounded on both sides."""
        return ~self.non_detect & np.isfinite(self.bounds.upper)

    @property
    def composite_of_day(self) -> np.ndarray:
        """For each day, the position of the composite sample that covers it, or −1."""
        owner = np.full(len(self.days), -1)
        for position in np.flatnonzero(self.spans[:, 1] > self.spans[:, 0]):
            owner[slice(*self.spans[position])] = position
        return owner

    def keep(self, samples: np.ndarray) -> "Record":
        return replace(self, sampled=self.sampled[samples], bounds=self.bounds[samples], spans=self.spans[samples])

    def with_values(self, values: np.ndarray) -> "Record":
        """With numbers in place of the censored samples."""
        return replace(self, bounds=Bounds(values, values))

    def expected(self, log_median: np.ndarray, sigma: float | np.ndarray) -> np.ndarray:
        """The samples, with each censored one at its mean within its bounds under these lognormals."""
        within_bounds = bounded_exp(log_median) * expected_exp(self.log_bounds.standardised(log_median), sigma)
        return np.where(self.censored, within_bounds, self.concentration)

    def nearest_possible(self, estimates: np.ndarray) -> np.ndarray:
        """The value within each sample's bounds that is nearest to its estimate."""
        return np.where(self.censored, np.clip(estimates, self.bounds.lower, self.bounds.upper), self.concentration)

    def moments(self, times: np.ndarray) -> pd.DatetimeIndex:
        """From days since the record began. A daily record has only dates."""
        moments = (self.days[0] + pd.to_timedelta(times, unit="D")).round("min").rename("date")
        return moments.normalize() if self.within_day is None else moments

    def sample_table(self) -> pd.DataFrame:
        """By sampled day. `censored` marks the non-detects."""
        columns = {"discharge_m3s": self.net_flow[self.sampled], "concentration_mgl": self.concentration}
        return pd.DataFrame(columns | {"censored": self.non_detect}, self.days[self.sampled])

    def bound_columns(self) -> dict[str, np.ndarray]:
        return {"lower_mgl": self.bounds.lower, "upper_mgl": self.bounds.upper}

    def gauged(self) -> "Record":
        """Without the samples whose flow was filled, which would blur a regression on flow, unless most are such."""
        measured = ~self.flow_filled[self.sampled]
        return self.keep(measured) if measured.sum() >= len(measured) / 2 else self

    def require(self, samples: int, detected: int, method: str, remedy: str = "Add samples") -> None:
        found = len(self.sampled)
        seen = int(self.quantified.sum())
        label = constituent_label(self.constituent)
        if found < samples:
            raise ThinRecordError(
                f"Too few samples: {label} has {phrases.count(found, 'sampled day')} with flow, and {method} needs "
                f"{samples}. {remedy}."
            )
        if seen < detected:
            raise ThinRecordError(
                f"Too many non-detects or values above a limit: {label} is quantified in {seen} of {found} "
                f"samples, and {method} needs "
                f"{detected}. {remedy}."
            )

    def require_varying_flow(self) -> None:
        if np.ptp(self.log_flow[self.sampled[self.quantified]]) < 1e-3:
            flow = phrases.figure(self.flow[self.sampled[self.quantified][0]])
            raise ThinRecordError(
                f"Flow is constant at {flow} m³/s on the sampled days, so load cannot be related to it. "
                "Check the discharge column, or add samples taken at other flows."
            )


def _placed(samples: pd.DataFrame, flow: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """Each sample's position among the days, or −1, and the span of days whose load it fixes."""
    positions = flow.index.get_indexer(samples.index)
    size = np.abs(flow.to_numpy())
    spans = np.zeros((len(samples), 2), dtype=int)
    composite = (samples["last_day"] > samples.index).to_numpy()
    starts, stops = (
        np.asarray((days - flow.index[0]).days) for days in (samples.index, pd.DatetimeIndex(samples["last_day"]))
    )
    stops = stops + 1
    taken = set(positions[~composite].tolist())
    rows = np.flatnonzero(composite)
    stops[rows[:-1]] = np.minimum(stops[rows[:-1]], starts[rows[1:]])  # a day of changing bottles goes to the new one
    for row in rows:
        days = np.arange(max(starts[row], 0), min(stops[row], len(size)))
        free = [day for day in days if size[day] > 0 and day not in taken]
        positions[row] = -1
        if free:
            weighted_flow = np.nansum(size[days] ** 2) / np.nansum(size[days])
            positions[row] = min(free, key=lambda day: abs(np.log(size[day] / weighted_flow)))
            taken.add(positions[row])
            if np.isfinite(size[days]).sum() == stops[row] - starts[row]:
                spans[row] = starts[row], stops[row]
    return positions, spans


def _sample_cautions(without_flow: int, dry: int, usable: pd.DataFrame) -> list[Caution]:
    cautions: list[Caution] = []
    if without_flow:
        were = phrases.count(without_flow, "sample was", "samples were")
        text = f"{were} left out, because flow was not measured on those days."
        cautions.append(Caution("samples-without-flow", text))
    if dry:
        text = (
            f"{phrases.count(dry, 'sampled day has', 'sampled days have')} zero flow, so no load and no part in "
            "the fit."
        )
        cautions.append(Caution("samples-at-zero-flow", text))
    if len(usable) < FEW_SAMPLES:
        few = f"Only {phrases.count(len(usable), 'sample')} can be used, so every figure is rough."
        cautions.append(Caution("few-samples", few, 2 / len(usable)))
    if (share := usable["censored"].mean()) > 0.5:
        leaning = f"{phrases.percent(share)} of the samples are non-detects, so the result depends much on the model."
        cautions.append(Caution("non-detects", leaning, share**4 / 2))
    if (share := np.isinf(usable["upper"]).mean()) > 0:
        unbounded = (
            f"{phrases.percent(share)} of the samples are known only to lie above a limit. How far above comes "
            "from the model."
        )
        cautions.append(Caution("above-limit", unbounded, share / 2))
    return cautions


def make_record(
    station: Station,
    constituent: str | None,
    flow: pd.Series,
    filled: np.ndarray | None = None,
    needs_load: bool = True,
) -> Record:
    key = station.constituent(constituent)
    unit = station.unit_of(constituent)
    if needs_load:
        require_load(station, key)
    samples = station.sampled_days(key)
    log_error = 0.0
    if station.sample_series(key).days_unknown:
        placed = on_likely_days(samples, station.flow)
        samples = placed.samples
        log_error = placed.log_error
    positions, spans = _placed(samples, flow)
    size = np.abs(flow.to_numpy())
    flow_then = np.where(positions >= 0, size[positions], np.nan)
    elsewhere = samples.index.isin(station.flow.index.difference(flow.index))  # outside the chosen period
    without_flow = int((np.isnan(flow_then) & ~elsewhere).sum())
    usable = np.flatnonzero(flow_then > 0)
    if is_monthly(station.flow) and without_flow > len(usable):
        raise InputError(
            f"The flow is monthly: it has one value a month, so {without_flow:,} of the {len(samples):,} sampled days "
            "have none. Monthly means hide the floods, which carry the load. Add the gauge's daily flow."
        )
    if not usable.size:
        raise NoSamplesError(_no_overlap(key, samples, flow, flow_then))

    usable = usable[np.argsort(positions[usable])]
    return Record(
        key,
        unit,
        flow.index,
        size,
        np.where(flow < 0, -1, 1),
        np.zeros(len(flow), dtype=bool) if filled is None else filled,
        positions[usable],
        Bounds(samples["lower"].to_numpy(), samples["upper"].to_numpy())[usable],
        spans[usable],
        station.rain.reindex(flow.index).to_numpy(),
        tuple(_sample_cautions(without_flow, int((flow_then == 0).sum()), samples.iloc[usable])),
        log_error=log_error,
    )


def in_detail(record: Record, station: Station, covariates: Covariates = None) -> Record:
    """With the flow within each day, and with the covariates, which by default are the station's sensors."""
    samples = station.sample_series(record.constituent)
    chosen = chosen_series(station, record.constituent, covariates)
    within_day = sub_daily(samples, station.gauges, chosen, record.days, record.flow)
    sensors = tuple(as_sensor(series, record.days, within_day, station) for series in chosen)
    timing = timing_cautions(samples, [*station.gauges, *chosen], station.clock)
    return replace(record, within_day=within_day, sensors=sensors, cautions=(*record.cautions, *timing))


def require_load(station: Station, constituent: str | None) -> None:
    if not (unit := station.unit_of(constituent)).has_load:
        label = phrases.capitalised(constituent_label(station.constituent(constituent)))
        if unit.variable is Variable.OTHER:
            raise InputError(
                f"{label} is a column that is not recognised. If it is a concentration, give its unit on the Station "
                "page, and it gets a load." + choose(units={station.sample_series(constituent).column: "mg/L"})
            )
        raise InputError(
            f"{label} is measured in {unit.symbol}, which is no amount, so it has no load. It has plots and a trend. "
            "For loads, choose another constituent."
        )


def require_mass(station: Station, constituent: str | None, what: str) -> None:
    require_load(station, constituent)
    if not station.unit_of(constituent).is_mass:
        raise InputError(f"{what} is for masses, and organisms are counted. Choose another constituent.")


def _no_overlap(key: str, samples: pd.DataFrame, flow: pd.Series, flow_then: np.ndarray) -> str:
    if (flow_then == 0).any():
        return f"Flow is zero on every day that {constituent_label(key)} was sampled. Check the discharge column."
    return (
        f"Flow and samples do not overlap: flow runs from {phrases.day(flow.index[0])} to "
        f"{phrases.day(flow.index[-1])}, "
        f"{constituent_label(key)} from {phrases.day(samples.index[0])} to {phrases.day(samples.index[-1])}, and no "
        "sampled day has a flow. Check the dates and the period, and that the files are of one station."
    )


def within(flow: pd.Series, span: slice) -> pd.Series:
    part = flow.loc[span]
    if part.dropna().empty:
        raise InputError(
            f"The chosen period has no flow: the record runs from {phrases.day(flow.index[0])} to "
            f"{phrases.day(flow.index[-1])}. Choose a period inside it."
        )
    return part


def shown_days(record: Record, period: ShownPeriod) -> np.ndarray:
    """Which of the record's days a result reports."""
    part = within(pd.Series(record.flow, record.days), parse_span(*period or (None, None)))
    return record.days.isin(part.index)
