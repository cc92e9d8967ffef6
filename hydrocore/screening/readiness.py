"""Which analyses a record can bear."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.records.ends import End
from hydrocore.records.input_cautions import is_monthly
from hydrocore.records.periods import DAYS_A_YEAR
from hydrocore.records.station import Station
from hydrocore.records.units import SECONDS_A_DAY, Variable
from hydrocore.screening.finding import Finding, ValueFinding

Check = tuple[object, str]  # whether a fault is present, and its words
SOUND_SAMPLES = 24
SOUND_SUPPLY_SAMPLES = 100
SOUND_TREND_SAMPLES = 100
SOUND_TREND_YEARS = 8  # with fewer, a trend cannot be told from a run of wet or dry years
TO_LOOK_AT = "of suspect values to look at"
_FEWEST_SAMPLES = 4  # those of an L–Q curve
_FEWEST_DETECTED = 3  # the same
_LARGEST_UNSAMPLED_SHARE = 0.1  # of the water, above the highest sampled flow
_LARGEST_OPEN_SHARE = 0.02  # of the days. So few gaps can be interpolated
_FEWEST_FOR_SUPPLY = 20  # about three for each parameter
_FEWEST_TO_HOLD_OUT = 12
_LONGEST_OXYGEN_STEP_SECONDS = 3 * 3600  # a longer one does not resolve the daily cycle
_SHORTEST_OXYGEN_DAYS = 3  # one window


@dataclass(frozen=True)
class _Facts:
    station: Station
    usable: pd.DataFrame  # the samples on days with flow
    findings: Sequence[Finding]

    def suspects(self, *variables: Variable) -> str:
        names = {series.name for variable in variables for series in self.station.of(variable)}
        own = (each for each in self.findings if isinstance(each, ValueFinding) and each.series in names)
        count = sum(each.verdict.is_doubtful for each in own)
        return f"{phrases.count(count, 'finding')} {TO_LOOK_AT}" if count else ""


@dataclass(frozen=True)
class Readiness:
    """Whether a record can bear one analysis."""

    analysis: str
    verdict: str  # "ready", "doubtful" or "impossible"
    reasons: tuple[str, ...]  # clauses, apart from that of the suspect values
    suspect_values: str = ""  # the clause that counts them, if they weaken the analysis

    @property
    def reason(self) -> str:
        clauses = "; ".join(filter(None, [*self.reasons, self.suspect_values]))
        return f"{phrases.capitalised(clauses)}."


def _verdict(
    analysis: str, barriers: list[Check], weaknesses: list[Check], fine: str, suspect_values: str = ""
) -> Readiness:
    if barrier := next((words for present, words in barriers if present), None):
        return Readiness(analysis, "impossible", (barrier,))
    reasons = tuple(words for present, words in weaknesses if present)
    if reasons or suspect_values:
        return Readiness(analysis, "doubtful", reasons, suspect_values)
    return Readiness(analysis, "ready", (fine,))


def _load_verdicts(facts: _Facts, constituent: str | None) -> list[Readiness]:
    station = facts.station
    usable = facts.usable
    flow = station.flow
    count = len(usable)
    detected = int((~usable["censored"]).sum())
    sampled_flows = flow.reindex(usable.index)
    years = (usable.index[-1] - usable.index[0]).days / DAYS_A_YEAR if count else 0.0
    unseen = flow[flow > sampled_flows.max()].sum() / (flow.sum() or 1)
    samples = phrases.count(count, "sampled day")
    barriers: list[Check] = [
        (flow.empty, "there is no record of flow"),
        (constituent is None, "there are no samples"),
        (constituent and not station.unit_of(constituent).has_load, f"{constituent} has no load"),
        (count < _FEWEST_SAMPLES and is_monthly(flow), "flow is monthly, and loads need daily flow"),
        (count < _FEWEST_SAMPLES, f"only {samples} with flow; at least 4 are needed"),
        (detected < _FEWEST_DETECTED, f"only {detected} of the samples are above the detection limit"),
        (sampled_flows.nunique() < 2, "flow is the same on every sampled day"),
    ]
    of_input = (
        station.cautions_about(station.sample_series(constituent), *station.of(Variable.DISCHARGE))
        if constituent
        else ()
    )
    weaknesses: list[Check] = [
        (any(each.end is End.ASKED for each in of_input), "a question about the files needs an answer"),
        (count < SOUND_SAMPLES, f"only {samples}"),
        (detected < count / 2, "most samples are non-detects"),
        (
            unseen > _LARGEST_UNSAMPLED_SHARE,
            f"{phrases.percent(unseen)} of the water passes at flows higher than any sampled",
        ),
    ]
    suspects = facts.suspects(Variable.DISCHARGE, Variable.CONCENTRATION)
    gaps = int(flow.isna().sum())
    no_rain = station.rain.empty
    unaided = no_rain and not station.of(Variable.NEIGHBOUR_DISCHARGE)
    open_gaps = (
        unaided and gaps > _LARGEST_OPEN_SHARE * len(flow),
        f"{phrases.count(gaps, 'day')} lack flow, with no rain or neighbour to fill them from",
    )
    outside = (any(f.kind == "unsampled years" for f in facts.findings), "some years of flow have no samples")
    fine = f"{samples} with flow"
    return [
        _verdict("L–Q curve", barriers, weaknesses, fine, suspects),
        _verdict("Daily loads", barriers, [*weaknesses, open_gaps, outside], fine, suspects),
        _verdict(
            "Filling flow gaps",
            barriers[:1],
            [(unaided and gaps, "without rain or a neighbouring gauge only short gaps can be filled")],
            f"{phrases.count(gaps, 'day')} to fill" if gaps else "there are no gaps",
        ),
        _verdict(
            "Supply model",
            [
                *barriers,
                (detected < _FEWEST_FOR_SUPPLY, f"only {detected} detected samples for seven or more parameters"),
            ],
            [
                *weaknesses,
                (count < SOUND_SUPPLY_SAMPLES, "a store needs about 100 samples to show"),
                (no_rain, "without rain it runs with no rain term"),
            ],
            fine,
            suspects,
        ),
        _verdict(
            "Compare methods and trend",
            [*barriers, (count < _FEWEST_TO_HOLD_OUT, f"only {samples}, too few to hold any out")],
            [
                *weaknesses,
                (
                    count < SOUND_TREND_SAMPLES or years < SOUND_TREND_YEARS,
                    "a trend needs about 100 samples over 8 years",
                ),
            ],
            f"{samples} over {years:.0f} years",
            suspects,
        ),
    ]


def _oxygen_verdict(facts: _Facts) -> Readiness:
    station = facts.station
    site = facts.station.site
    variables = (Variable.DISSOLVED_OXYGEN, Variable.OXYGEN_SATURATION)
    records = [series for variable in variables for series in station.of(variable)]
    fine = [series for series in records if series.step_seconds <= _LONGEST_OXYGEN_STEP_SECONDS]
    barriers: list[Check] = [
        (not records, "there is no record of dissolved oxygen"),
        (not fine, "oxygen is read less often than every 3 hours"),
        (
            all(np.ptp(s.seconds) + s.step_seconds < _SHORTEST_OXYGEN_DAYS * SECONDS_A_DAY for s in fine),
            "the record is under three days long",
        ),
        (
            not any(series.sub_daily for series in station.of(Variable.WATER_TEMPERATURE)),
            "there is no water temperature",
        ),
    ]
    weaknesses: list[Check] = [
        (site.latitude is None or site.longitude is None, "enter the latitude and longitude"),
        (any(source in station.clock.unstated for series in fine for source in series.sources), "enter the time zone"),
        (site.elevation_m is None and not station.of(Variable.PRESSURE), "enter the elevation"),
    ]
    suspects = facts.suspects(*variables, Variable.WATER_TEMPERATURE)
    return _verdict("Oxygen", barriers, weaknesses, "oxygen and temperature are logged often enough", suspects)


def readiness(station: Station, constituent: str | None, findings: Sequence[Finding]) -> dict[str, Readiness]:
    """By the name of the analysis."""
    samples = (
        station.samples(constituent)
        if constituent
        else pd.DataFrame({"censored": np.empty(0, bool)}, station.flow.index[:0])
    )
    facts = _Facts(station, samples[station.flow.reindex(samples.index).abs() > 0], findings)
    verdicts = [*_load_verdicts(facts, constituent), _oxygen_verdict(facts)]
    return {each.analysis: each for each in verdicts}


def readiness_table(verdicts: Iterable[Readiness]) -> pd.DataFrame:
    rows = [(each.analysis, each.verdict, each.reason) for each in verdicts]
    return pd.DataFrame(rows, columns=["analysis", "verdict", "reason"]).set_index("analysis")
