"""A made-up region: catchments whose people and farms emit a load, of which floods deliver a growing share."""

import numpy as np
import pandas as pd

from data import catchment

COUNT = 22
HEADINGS = {
    "river_slope": "River slope",
    "population_per_km2": "People per km²",
    **{f"{use}_pct": f"{use.capitalize()} (%)" for use in ("forest", "farm", "urban")},
    **{f"emitted_{name}_kg_d_km2": f"Emitted {name.upper()} (kg/d/km²)" for name in ("tp", "tn")},
}


def catchments(random: np.random.Generator) -> pd.DataFrame:
    shares = random.dirichlet([1.8, 1.0, 0.45], COUNT)
    forest, farm, urban = shares.T
    people = (15 + 3200 * urban**1.3) * random.lognormal(0, 0.25, COUNT)
    untreated, manured = random.uniform(0.15, 0.9, COUNT), random.lognormal(0, 0.45, COUNT)
    table = {
        "area_km2": random.lognormal(5, 0.9, COUNT),
        "river_slope": 0.03 * forest**2 * random.lognormal(0, 0.4, COUNT),
        "population_per_km2": people,
        "forest_pct": 100 * forest,
        "farm_pct": 100 * farm,
        "urban_pct": 100 * urban,
        "emitted_tp_kg_d_km2": 0.0012 * people * untreated + 0.45 * farm * manured + 0.04 * forest,
        "emitted_tn_kg_d_km2": 0.009 * people * untreated + 9 * farm * random.lognormal(0, 0.4, COUNT) + forest,
    }
    return pd.DataFrame(table, pd.Index([f"0{4100 + 15 * number}" for number in range(COUNT)], name="station"))


def samples(attributes: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    days, tables = pd.date_range("2019-10-01", "2023-09-30", name="date"), []
    climate = catchment.weather(days, 9, 200, random)
    for station, own in attributes.iterrows():
        land = catchment.Land(own["area_km2"], 150, 0.45 + own["urban_pct"] / 250, 1.8, 45)
        flows = catchment.runoff(climate, land, random).iloc[200 + random.integers(20) :: 24]
        relative, table = flows.sum(axis=1) / 0.864, {"discharge_m3s": catchment.discharge(flows, land)}
        for name, delivered, washing in (("tp", 0.2, 0.1), ("tn", 0.3, 0.02)):
            # Outfalls deliver at any flow, and the land ever more as the river rises.
            steady = 0.1 + own["urban_pct"] / 120
            washed = (1 - steady) * relative * (1 + washing * (1 + own["farm_pct"] / 30) * relative**0.8)
            load = delivered * random.lognormal(0, 0.28) * own[f"emitted_{name}_kg_d_km2"] * (steady + washed)
            table[f"{name}_mgl"] = load / (0.864 * relative) * random.lognormal(0, 0.25, len(relative))
        tables.append(pd.DataFrame(table).reset_index().assign(station=station))
    return pd.concat(tables).set_index("station")
