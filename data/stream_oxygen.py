"""A made-up stream's oxygen, integrated from its balance through a summer's weather."""

import numpy as np
import pandas as pd

from data.catchment import persistent_noise
from hydrocore.oxygen import physics

STEPS_A_DAY = 96
K2_20_AT_LOW_FLOW = 7.0


def summer(latitude: float, longitude: float, elevation_m: float, random: np.random.Generator) -> pd.DataFrame:
    times = pd.date_range("2023-06-01", periods=60 * STEPS_A_DAY, freq="15min", unit="s")
    day, count = np.arange(len(times)) / STEPS_A_DAY, len(times)
    overcast = np.interp(
        day,
        [0, 13, 14, 16, 16.5, 17.5, 18, 20, 21, 33, 34, 37, 39, 60],
        [0, 0, 0.8, 0.7, 0.2, 0.3, 0.85, 0.7, 0, 0, 0.9, 0.8, 0, 0],
    )
    cloud = np.clip(overcast + (0.06 + 0.2 * overcast) * persistent_noise(count, 10, random), 0, 0.95)
    light = physics.sunlight(times.asi8 - 3600, latitude, longitude) * (1 - cloud)
    since_storm = np.maximum(day - 34.6, 0)
    flow = 0.55 * np.exp(-day / 150) + 9 * since_storm * np.exp(-since_storm / 0.7)
    air = 13.5 + day / 30 + 0.4 * persistent_noise(count, 400, random)
    depth, murk = 0.42 * flow**0.3, np.exp(-0.9 * (flow - flow.min()))
    algae = 1 - 0.5 * (since_storm > 0) * np.exp(-since_storm / 9)
    temperature, oxygen = np.full(count, 15.0), np.full(count, 8.0)
    for n in range(1, count):
        temperature[n] = temperature[n - 1] + (2.5 * (air[n] - temperature[n - 1]) + 22 * light[n]) / STEPS_A_DAY
    saturation = physics.saturation(temperature, physics.standard_pressure(elevation_m), 0.0)
    k2 = K2_20_AT_LOW_FLOW * (flow / 0.5) ** 0.2 * 1.0241 ** (temperature - 20)
    settled = saturation + (27 * light * murk * algae - 11 * 1.02 ** (temperature - 17)) / k2
    for n in range(1, count):
        target = (settled[n - 1] + settled[n]) / 2
        oxygen[n] = target + (oxygen[n - 1] - target) * np.exp(-k2[n] / STEPS_A_DAY)
    columns = {
        "do_mgl": (oxygen + random.normal(0, 0.03, count)).round(2),
        "water_temperature_c": (temperature + random.normal(0, 0.02, count)).round(2),
        "discharge_m3s": flow.round(3),
        "depth_m": depth.round(2),
    }
    return pd.DataFrame(columns, times).drop(times[[*range(2500, 2505), *range(4700, 4760)]])
