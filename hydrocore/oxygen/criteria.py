"""When a window's estimate can be trusted."""

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError, require_choice

INDICATIVE_SATURATION = 0.7


@dataclass(frozen=True)
class Criterion:
    title: str
    sign: str
    threshold: float
    meaning: str  # of a failure


# The paper's criteria, and then three guards of our own.
CRITERIA = {
    "coherency_do": Criterion(
        "Coherency² of light and oxygen",
        "≥",
        0.9,
        "Oxygen does not follow the sun: cloud, high flow or a changing load.",
    ),
    "coherency_saturation": Criterion(
        "Coherency² of light and saturation", "≥", 0.7, "Water temperature does not follow the sun: cloud or a front."
    ),
    "r1": Criterion(
        "R1, daily share of oxygen's variance",
        ">",
        0.3,
        "Little photosynthesis, as in cold water, or a slower change that swamps it.",
    ),
    "r2": Criterion(
        "R2, daily share of saturation's variance",
        ">",
        0.3,
        "The weather changes temperature more than day and night do.",
    ),
    "lag": Criterion(
        "Lag of oxygen (rad)",
        "0 to",
        math.pi / 2,
        "Oxygen must peak 0 to 6 hours after the light. If it does not, suspect the clock, a very fast stream or low "
        "oxygen.",
    ),
    "k2": Criterion("K2 (1/d)", ">", 0.0, "Saturation swings more than oxygen does, or the clock is wrong."),
    "steady_flow": Criterion("Range of flow over its mean", "≤", 0.75, "K2 itself changes with flow."),
    "sampling": Criterion("Longest step or gap (h)", "≤", 3.0, "The daily cycle is not resolved."),
    "in_water": Criterion(
        "Largest daily temperature range (°C)", "≤", 18.0, "The probe was probably out of the water."
    ),
    "anoxia": Criterion(
        "Share of time under 0.3 mg/L",
        "≤",
        0.1,
        "Respiration stops when oxygen runs out, which the balance does not allow for.",
    ),
    "daylight": Criterion(
        "Daily swing of light over its mean", "≥", 0.1, "There is too little of day and night, as near the poles."
    ),
}
FIRST_CAUSES = ("sampling", "in_water")  # without readings of the water, the other criteria say nothing
_TESTS: dict[str, Callable[[Any, float], Any]] = {
    "≥": operator.ge,
    ">": operator.gt,
    "≤": operator.le,
    "0 to": lambda v, top: (v >= 0) & (v <= top),
}


def thresholds_with(changes: Mapping[str, float]) -> dict[str, float]:
    for name, value in changes.items():
        require_choice("criterion", name, CRITERIA)
        if not isinstance(value, int | float) or not 0 <= value < math.inf:
            raise InputError(f"The threshold of {name} cannot be {value}. Give a number of 0 or more.")
    return {name: changes.get(name, criterion.threshold) for name, criterion in CRITERIA.items()}


def judge(values: pd.DataFrame, thresholds: Mapping[str, float]) -> pd.DataFrame:
    """Whether each window passes each criterion that `values` has a column for."""
    passed = pd.DataFrame(
        {name: _TESTS[c.sign](values[name], thresholds[name]) for name, c in CRITERIA.items() if name in values}
    )
    passed["steady_flow"] |= values["steady_flow"].isna()
    return passed


def causes(passed: pd.DataFrame) -> list[str]:
    """For each window, the names of what it fails, joined by semicolons. A first cause stands alone."""
    failures = ([name for name, passes in zip(passed, row, strict=True) if not passes] for row in passed.to_numpy())
    return [next((name for name in FIRST_CAUSES if name in own), ";".join(own)) for own in failures]


def shown_value(name: str, value: float, threshold: float) -> str:
    """With enough digits that it is seen on the side of the threshold where it lies."""
    passes = _TESTS[CRITERIA[name].sign]
    enough = (n for n in range(3, 12) if passes(float(f"{value:.{n}g}"), threshold) == passes(value, threshold))
    return phrases.figure(value, next(enough, 3))


def verdicts(passed: pd.DataFrame, k2: pd.Series, saturated_share: pd.Series) -> pd.Series:
    """Call each window valid, indicative or rejected.

    Indicative means that only the lag fails, in well-aerated water. There oxygen can peak before noon.
    """
    indicative = passed.drop(columns="lag").all(axis=1) & (saturated_share > INDICATIVE_SATURATION) & (k2 > 0)
    return pd.Series("rejected", passed.index).mask(indicative, "indicative").mask(passed.all(axis=1), "valid")
