"""A made-up catchment: weather, a soil over two stores, and pollutants that build up and wash off."""

from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Land:
    area_km2: float
    soil_mm: float
    quick_share: float  # of the water that leaves the soil
    quick_days: float
    slow_days: float


def season(days: pd.DatetimeIndex, peak_day: int) -> np.ndarray:
    return np.cos(2 * np.pi * (days.day_of_year.to_numpy() - peak_day) / 365.25)


def persistent_noise(count: int, memory: float, random: np.random.Generator) -> np.ndarray:
    """Unit variance, fading over `memory` steps."""
    kept, noise = np.exp(-1 / memory), random.standard_normal(count)
    for step in range(1, count):
        noise[step] = kept * noise[step - 1] + np.sqrt(1 - kept**2) * noise[step]
    return noise


def weather(days: pd.DatetimeIndex, wet_day_mm: float, wettest_day: int, random: np.random.Generator) -> pd.DataFrame:
    wet = persistent_noise(len(days), 1.5, random) + 0.2 * persistent_noise(len(days), 90, random) > 0.25
    depth = random.gamma(0.7, wet_day_mm / 0.7, len(days)) * (1 + 0.25 * season(days, wettest_day))
    air = 11 + 8 * season(days, 200) + 2.5 * persistent_noise(len(days), 4, random)
    return pd.DataFrame({"rain_mm": wet * depth, "air_temperature_c": air}, index=days)


def runoff(climate: pd.DataFrame, land: Land, random: np.random.Generator) -> pd.DataFrame:
    """Quick and slow flow in mm/d. The catchment gets somewhat other rain than its one gauge."""
    rain = climate["rain_mm"].to_numpy() * random.lognormal(0, 0.18, len(climate))
    demand = np.maximum(0.17 * climate["air_temperature_c"].to_numpy(), 0.1)
    soil, quick, slow, flows = 0.7 * land.soil_mm, 0.0, 0.7 * land.slow_days, []
    for fallen, potential in zip(rain, demand, strict=True):
        shed = max(fallen * (soil / land.soil_mm) ** 3, soil + fallen - land.soil_mm)
        soil += fallen - shed - potential * soil / land.soil_mm
        quick += land.quick_share * shed
        slow += (1 - land.quick_share) * shed
        out = quick * (1 - np.exp(-(1 + quick / 40) / land.quick_days)), slow / land.slow_days
        quick, slow = quick - out[0], slow - out[1]
        flows.append(out)
    return pd.DataFrame(flows, index=climate.index, columns=["quick", "slow"])


def discharge(flows: pd.DataFrame, land: Land) -> pd.Series:
    return flows.sum(axis=1) * land.area_km2 / 86.4


def solids(flows: pd.DataFrame, typical_mgl: float, random: np.random.Generator) -> np.ndarray:
    """Floods scour a store of sediment that takes months to come back, so the second of two carries less."""
    relative = (flows.sum(axis=1) / flows.sum(axis=1).median()).to_numpy()
    store, concentration = 1.0, np.empty(len(relative))
    for day, flow in enumerate(relative):
        concentration[day] = typical_mgl * (0.4 + 0.6 * store * flow**1.15)
        store = store * np.exp(-0.0012 * flow**1.7) + (1 - store) / 120
    bare_fields = 1 + 0.25 * season(flows.index, 320)
    return concentration * bare_fields * np.exp(0.3 * persistent_noise(len(relative), 3, random))


def water_quality(flows: pd.DataFrame, solids_mgl: float, random: np.random.Generator) -> pd.DataFrame:
    days, total = flows.index, flows.sum(axis=1).to_numpy()
    quick_share, years = flows["quick"].to_numpy() / total, np.arange(len(days)) / 365.25

    def scatter(spread: float, memory: float) -> np.ndarray:
        return np.exp(spread * persistent_noise(len(days), memory, random))

    ss = solids(flows, solids_mgl, random)
    # A sewage works, diluted by the river and slowly improved, and manure washed from the fields.
    srp = (0.008 * np.exp(-0.06 * years) / (total + 0.1) + 0.035 * quick_share + 0.003) * scatter(0.3, 10)
    tp = 1.2 * srp + 0.0021 * ss**0.95 * scatter(0.15, 5)
    no3 = (2.6 + 2.2 * quick_share) * (1 + 0.3 * season(days, 30)) * np.exp(-0.02 * years) * scatter(0.12, 25)
    return pd.DataFrame({"tp_mgl": tp, "srp_mgl": srp, "no3_mgl": no3, "ss_mgl": ss}, index=days)
