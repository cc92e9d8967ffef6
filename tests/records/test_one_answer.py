"""One river gives one answer, however its files write it."""

import functools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hydrocore as hc
from tests.made import file
from tests.oxygen.made import stream

SITE = {"timezone": "America/Denver", "latitude": 40.0, "longitude": -105.0, "elevation_m": 0}
STANDARD_TIME = "-07:00"
OTHER_UNITS = {
    "discharge_m3s": ("discharge (L/s)", lambda flow: 1000 * flow),
    "ss_mgl": ("ss (g/L)", lambda solids: solids / 1000),
    "temperature_c": ("temperature (°F)", lambda celsius: 1.8 * celsius + 32),
    "do_mgl": ("DO (µg/L)", lambda oxygen: 1000 * oxygen),
}


@functools.cache
def flashy_stream():
    """Flow every 15 minutes and bottles, across the start of summer time. Between its storms the flow is flat."""
    random = np.random.default_rng(7)
    times = pd.date_range("2021-02-20", "2021-04-20", freq="15min", inclusive="left", name="time")
    flow, bottles = np.full(len(times), 0.5), list(range(45, len(times), 4 * 96 + 3))
    hours = np.arange(120) / 4
    for start in np.arange(200, len(times) - 300, 600) + random.integers(0, 200, 9):
        flow[start : start + len(hours)] += random.uniform(2, 9) * (hours / 3) ** 2 * np.exp(2 - 2 * hours / 3)
        bottles += [start + step for step in (4, 8, 12, 20, 32)]
    flow, bottles = flow.round(3), np.unique(bottles)
    solids = (20 * flow[bottles] ** 1.1 * random.lognormal(0, 0.15, len(bottles))).round(1)
    return pd.DataFrame({"discharge_m3s": flow}, times), pd.DataFrame({"ss_mgl": solids}, times[bottles])


@functools.cache
def breathing_stream():
    """Its temperature is rounded to half a degree, and so is flat for up to four hours."""
    record = stream(6, "2021-03-10", days=9).iloc[::3].round(3)
    return (record.assign(temperature_c=(2 * record["temperature_c"]).round() / 2),)


def stamped(table, clock):
    """Returns the lines above the table too."""
    moments = table.index.tz_localize(STANDARD_TIME)
    if clock == "wall":
        return "", table.set_axis(moments.tz_convert(SITE["timezone"]).tz_localize(None))
    if clock == "line above":
        return "# timezone: +09:00\n", table.set_axis(moments.tz_convert("+09:00").tz_localize(None))
    if clock == "header":
        return "", table.set_axis(moments.tz_convert("-05:00").tz_localize(None).rename("Date Time, GMT-05:00"))
    return "", table.set_axis(moments.tz_convert(clock))


def thinned(column):
    return column[(column.diff() != 0) | (column.diff(-1) != 0)]


ways = st.fixed_dictionaries(
    {
        "clock": st.sampled_from(["wall", "header", "UTC", "+10:00", "+05:45", "America/Denver"]),
        "is_thinned": st.booleans(),
        "is_shuffled": st.booleans(),
        "parts": st.integers(1, 3),
        "in_other_units": st.booleans(),
    }
)


def written(column, way):
    table = (thinned(column) if way["is_thinned"] and column.name != "ss_mgl" else column).to_frame()
    if way["in_other_units"]:
        label, converted = OTHER_UNITS[column.name]
        table = converted(table).set_axis([label], axis=1)
    for number, rows in enumerate(np.array_split(np.arange(len(table)), way["parts"])):
        above, part = stamped(table.iloc[rows], way["clock"])
        part = part.sample(frac=1, random_state=number) if way["is_shuffled"] else part
        yield file(above + part.to_csv(), f"{column.name}-{number}.csv")


def read(tables, chosen):
    columns = [table[name] for table in tables for name in table]
    return hc.read_station(*(each for pair in zip(columns, chosen, strict=True) for each in written(*pair)), **SITE)


PLAIN = {"clock": STANDARD_TIME, "is_thinned": False, "is_shuffled": False, "parts": 1, "in_other_units": False}


def loads_and_storms(chosen):
    loads = hc.estimate_loads(read(flashy_stream(), chosen))
    return loads.daily, hc.find_storms(loads).storms


def metabolism(chosen):
    return hc.estimate_metabolism(read(breathing_stream(), chosen), depth_m=0.5).daily


plain_loads_and_storms = functools.cache(lambda: loads_and_storms([PLAIN, PLAIN]))
plain_metabolism = functools.cache(lambda: metabolism([PLAIN, PLAIN]))


@settings(max_examples=12)
@given(ways, ways | st.just(PLAIN | {"clock": "line above"}))
def test_loads_and_storms_do_not_depend_on_how_the_files_are_written(of_flow, of_bottles):
    (daily, storms), (plain_daily, plain_storms) = loads_and_storms([of_flow, of_bottles]), plain_loads_and_storms()
    assert daily["discharge_m3s"].to_numpy() == pytest.approx(flashy_stream()[0].resample("D").mean().iloc[:, 0])
    assert daily["load_kg"].to_dict() == pytest.approx(plain_daily["load_kg"].to_dict(), rel=1e-3)
    assert len(storms) == 9
    assert storms["start"].tolist() == plain_storms["start"].tolist()
    for column in ("volume_m3", "load_kg", "hysteresis"):
        assert storms[column].to_numpy() == pytest.approx(plain_storms[column].to_numpy(), rel=1e-3, nan_ok=True)


@settings(max_examples=12)
@given(ways, ways)
def test_metabolism_does_not_depend_on_how_the_files_are_written(of_oxygen, of_temperature):
    daily, plain = metabolism([of_oxygen, of_temperature]), plain_metabolism()
    assert plain["valid"].sum() >= 7
    assert daily["valid"].to_dict() == plain["valid"].to_dict()
    for rate in ("gpp", "er", "k600"):
        assert daily[rate].to_numpy() == pytest.approx(plain[rate].to_numpy(), rel=1e-3, nan_ok=True)
