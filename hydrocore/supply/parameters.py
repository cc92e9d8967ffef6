"""The parameters of all the supply models, in t, m³/s, mm and days. The symbols are those of Asahi, case 1."""

from dataclasses import dataclass, field, fields
from typing import Any

RAIN_LAGS = 4
WAVES = ("season_cos", "season_sin", "half_year_cos", "half_year_sin")
EXPONENT_WAVES = ("flow_exponent_cos", "flow_exponent_sin")


def _between(low: float, high: float) -> Any:
    return field(default=0.0, metadata={"bounds": (low, high)})


@dataclass(frozen=True)
class Parameters:
    """Those that a model lacks are zero. One without bounds is positive, and is fitted as its logarithm."""

    steady_input: float = 0.0  # P1, t/d
    washoff_coefficient: float = 0.0  # P2
    store_exponent: float = _between(0.0, 3.0)  # P3
    flow_exponent: float = _between(-1.0, 6.0)  # P4
    rain_coefficient: float = 0.0  # P5
    rain_exponent: float = _between(0.0, 5.0)  # P6. The paper's stops at 5
    initial_store: float = 0.0  # P7, t

    # The load that bypasses the store: P5 and P6 of case 2, and a and b of the transport model.
    direct_coefficient: float = 0.0
    direct_exponent: float = _between(-1.0, 6.0)

    # The seasonal model.
    retention_rate: float = 0.0  # λ, 1/d
    season_cos: float = _between(-5.0, 5.0)  # a1
    season_sin: float = _between(-5.0, 5.0)  # b1
    half_year_cos: float = _between(-5.0, 5.0)  # a2
    half_year_sin: float = _between(-5.0, 5.0)  # b2
    flow_exponent_cos: float = _between(-5.0, 5.0)  # a3
    flow_exponent_sin: float = _between(-5.0, 5.0)  # b3

    # The transport model: c and d, for the rain of the day and of each of the three before it.
    rain_coefficient_0: float = 0.0
    rain_exponent_0: float = _between(0.0, 5.0)
    rain_coefficient_1: float = 0.0
    rain_exponent_1: float = _between(0.0, 5.0)
    rain_coefficient_2: float = 0.0
    rain_exponent_2: float = _between(0.0, 5.0)
    rain_coefficient_3: float = 0.0
    rain_exponent_3: float = _between(0.0, 5.0)

    @property
    def waves(self) -> tuple[float, ...]:
        yearly = (self.season_cos, self.season_sin)
        half_yearly = (self.half_year_cos, self.half_year_sin)
        return *yearly, *half_yearly, self.flow_exponent_cos, self.flow_exponent_sin

    @property
    def rain_terms(self) -> tuple[tuple[float, float], ...]:
        """Each lag's coefficient and exponent."""
        return (
            (self.rain_coefficient_0, self.rain_exponent_0),
            (self.rain_coefficient_1, self.rain_exponent_1),
            (self.rain_coefficient_2, self.rain_exponent_2),
            (self.rain_coefficient_3, self.rain_exponent_3),
        )


BOUNDS = {each.name: each.metadata["bounds"] for each in fields(Parameters) if each.metadata}
