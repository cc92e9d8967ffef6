"""One window, opened up: its series, its spectra, and how its estimate hangs on the step."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from hydrocore.oxygen.criteria import CRITERIA, FIRST_CAUSES, shown_value
from hydrocore.oxygen.record import OxygenRecord
from hydrocore.oxygen.spectra import WEIGHTS
from hydrocore.oxygen.windows import measure_windows
from hydrocore.records.result import Result
from hydrocore.stats.exponential_smoothing import exponential_sum

_BY_DAY = ("seconds", "oxygen", "temperature", "saturation", "gap_seconds", "measured_light", "flow", "depth")
_HIGHEST_TURNS_A_DAY = 4


@dataclass(frozen=True, eq=False)
class OxygenWindow(Result):
    """One window of an oxygen scan.

    Attributes
    ----------
    estimates
        Its row of the scan.
    checklist
        Each criterion's value and threshold, and whether it passed.
    series
        By time: measured, saturated and implied oxygen in mg/L, temperature, light and flow.
    spectra
        By cycles a day: power, coherency and lag in radians.
    """

    estimates: pd.Series = field(repr=False)
    checklist: pd.DataFrame
    series: pd.DataFrame = field(repr=False)
    spectra: pd.DataFrame = field(repr=False)
    _by_step: Callable[[], pd.DataFrame] = field(repr=False)
    _shown_values: Sequence[str] = field(default=(), repr=False)
    _thresholds: Mapping[str, float] = field(default_factory=dict, repr=False)

    @cached_property
    def by_step(self) -> pd.DataFrame:
        """K2 with the readings thinned to each coarser step."""
        with np.errstate(all="ignore"):
            return self._by_step()


def _part(record: OxygenRecord, days: slice, steps: slice = slice(None)) -> OxygenRecord:
    return replace(record, **{name: getattr(record, name)[days, steps] for name in _BY_DAY})


def _implied_oxygen(part: OxygenRecord, light: np.ndarray, row: pd.Series) -> np.ndarray:
    """The balance integrated with the window's own K2, production and respiration."""
    if not row["k2"] > 0:
        return np.full(light.shape, np.nan)
    equilibrium = (
        part.saturation.ravel() + (row["production_mgl"] * light / light.mean() - row["respiration_mgl"]) / row["k2"]
    )
    rate = row["k2"] / part.seconds.shape[1]
    kept = np.exp(-rate)
    mean_weight = -np.expm1(-rate) / rate
    first = part.oxygen[0, 0] - (1 - mean_weight) * equilibrium[0]
    return exponential_sum(
        (1 - mean_weight) * equilibrium + np.append(first, (mean_weight - kept) * equilibrium[:-1]), kept
    )


def _spectra(series: pd.DataFrame, days: int) -> pd.DataFrame:
    names = {
        "oxygen_mgl": "oxygen",
        "saturation_mgl": "saturation",
        "temperature_c": "temperature",
        "light": "light",
        "discharge_m3s": "flow",
    }
    values = series[list(names)].rename(columns=names).dropna(axis=1)
    bins = np.arange(1, min(_HIGHEST_TURNS_A_DAY * days, len(values) // 2) + 1)
    transforms = {name: np.fft.fft(column - column.mean()) * 2 / len(values) for name, column in values.items()}

    def smoothed(spectrum: np.ndarray) -> np.ndarray:
        return spectrum[(bins[:, None] + np.arange(-2, 3)) % len(spectrum)] @ WEIGHTS

    power = {name: smoothed(np.abs(transform) ** 2 / 2) for name, transform in transforms.items()}
    table = {f"{name}_power": power[name] / values[name].var(ddof=0) for name in power if values[name].std() > 1e-9}
    for name in ("oxygen", "saturation") if "light" in transforms else ():
        cross = smoothed(transforms["light"] * transforms[name].conj() / 2)
        table |= {
            f"{name}_coherency": np.abs(cross) ** 2 / power[name] / power["light"],
            f"{name}_lag": np.angle(cross),
        }
    return pd.DataFrame(table, pd.Index(bins / days, name="cycles_a_day"))


def _by_step(part: OxygenRecord, days: int) -> pd.DataFrame:
    steps = part.seconds.shape[1]
    rows = []
    for hours in sorted({24 / steps, 0.5, 1, 2, 3, 4, 6}):
        every = hours * steps / 24
        if abs(every - round(every)) < 1e-9 and every > 0.99:
            thinned = (
                measure_windows(_part(part, slice(None), slice(first, None, round(every))), days)
                for first in {0, round(every) // 2}
            )
            rows += [(hours, k2) for windows in thinned for k2 in windows["k2_20"]]
    return pd.DataFrame(rows, columns=["step_hours", "k2_20"])


def open_window(
    record: OxygenRecord, first_day: int, days: int, row: pd.Series, thresholds: dict[str, float]
) -> OxygenWindow:
    part = _part(record, slice(first_day, first_day + days))
    failed = row["failed"].split(";")
    light = (part.measured_light if row["light_measured"] else part.sun(part.seconds)).ravel()
    columns = {
        "oxygen_mgl": part.oxygen.ravel(),
        "saturation_mgl": part.saturation.ravel(),
        "implied_mgl": _implied_oxygen(part, light, row),
        "temperature_c": part.temperature.ravel(),
        "light": light,
        "discharge_m3s": part.flow.ravel(),
        "bridged": part.gap_seconds.ravel() > 0,
    }
    series = pd.DataFrame(columns, pd.DatetimeIndex(part.seconds.ravel().astype("datetime64[s]"), name="time"))
    judged = {name: CRITERIA[name] for name in (failed if failed[0] in FIRST_CAUSES else CRITERIA)}
    checklist = pd.DataFrame(
        [
            (c.title, row[name], f"{c.sign} {thresholds[name]:.5g}", name not in failed, c.meaning)
            for name, c in judged.items()
        ],
        columns=["criterion", "value", "threshold", "passed", "a_failure_means"],
    )
    shown = [shown_value(name, row[name], thresholds[name]) for name in judged]
    return OxygenWindow(
        row, checklist, series, _spectra(series, days), partial(_by_step, part, days), shown, thresholds
    )
