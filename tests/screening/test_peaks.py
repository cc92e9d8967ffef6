"""A peak of turbidity is kept if anything speaks for it."""

import importlib.util

import numpy as np
import pandas as pd
import pytest

import hydrocore as hc
from tests.made import persistent

TIMES = pd.date_range("2020-06-01", periods=24 * 40, freq="h", name="time")
PEAK = 500


def lone_peak():
    turbidity = (10 + 0.5 * persistent(np.random.default_rng(0), len(TIMES), 0.9)).round(1)
    turbidity[PEAK] = 400
    return pd.DataFrame({"turbidity_fnu": turbidity}, TIMES)


def bump(name, base, height):
    return pd.DataFrame({name: base + height * np.exp(-(((np.arange(len(TIMES)) - PEAK) / 3) ** 2))}, TIMES)


def bottles(at_peak):
    rows = [100, 200, 300, PEAK, 700]
    return pd.DataFrame({"ss_mgl": [19, 22, 20, at_peak, 21]}, TIMES[rows])


def is_dropped(*tables):
    suspects = hc.screen(hc.read_station(*tables)).suspects
    return any(400 in each.readings.values[each.rows] for each in suspects if each.series == "turbidity")


@pytest.mark.parametrize(
    "witness",
    [bump("discharge_m3s", 1, 0.5), bump("depth_m", 0.4, 0.1), bump("rain_mm", 0, 3).round(1), bottles(750)],
    ids=["flow", "level", "rain", "bottle"],
)
def test_a_witness_speaks_for_a_peak(witness):
    assert not is_dropped(lone_peak(), witness)


@pytest.mark.parametrize("witness", [bump("discharge_m3s", 1, 0.02), bump("rain_mm", 0, 0), bottles(23)])
def test_a_calm_river_or_a_clear_bottle_does_not(witness):
    assert is_dropped(lone_peak(), witness)


def test_a_peak_that_leaves_the_water_muddy_is_a_storm():
    table = lone_peak()
    table.iloc[PEAK + 1 : PEAK + 31, 0] += np.geomspace(60, 1, 30)
    assert not is_dropped(table)


def test_readings_three_hours_apart_cannot_show_a_spike():
    assert not is_dropped(lone_peak().iloc[PEAK % 3 :: 3])


def test_bottles_of_one_stamp_each_keep_the_reading_of_their_row():
    flow = lone_peak().assign(discharge_m3s=np.linspace(1, 2, len(TIMES)))
    readings = np.array([12.0, 30, 900, 55, 140, 8, 400, 75, 20, 260])
    pairs = pd.DataFrame(
        {"ss_mgl": 2 * readings, "turbidity_fnu": readings}, TIMES[np.repeat([90, 250, 410, 600, 800], 2)]
    )
    calibration = hc.estimate_loads(hc.read_station(flow, pairs), "ss", "surrogate").sensors.calibration
    assert calibration["reading"].to_numpy() == pytest.approx(readings)


def test_the_load_that_passes_while_readings_are_dropped_is_told():
    flow = bump("discharge_m3s", 1, 0.1)
    turbidity = 20 * np.exp(0.3 * persistent(np.random.default_rng(1), len(TIMES), 0.995))
    samples = pd.DataFrame({"ss_mgl": 2 * turbidity}, TIMES).iloc[5::41]
    turbidity[240:432] += 500  # fouled on a fifth of the days
    loads = hc.estimate_loads(hc.read_station(flow.assign(turbidity_fnu=turbidity), samples), "ss")
    share = loads.daily["load_kg"].iloc[10:18].sum() / loads.daily["load_kg"].sum()
    (caution,) = (each for each in loads.cautions if each.code == "discarded-readings")
    assert f"{share:.0%} of the load" in caution


@pytest.mark.parametrize("method", ["gp", "surrogate"])
def test_a_glacier_stream_that_is_read_by_hand_gives_its_published_load(shared, method):
    station = hc.read_station(shared / "studies/djankuat/hourly.csv", shared / "studies/djankuat/bottles.csv")
    loads = hc.estimate_loads(station, "ssc", method).within("2017-06-06", "2017-09-24")
    total = loads.totals("record").iloc[0]
    assert total["load_kg"] == pytest.approx(9224e3, rel=0.15)
    assert total["low_kg"] < 9224e3 < total["high_kg"]
    assert loads.daily["sensor_share"].mean() > 0.9


def test_a_flashy_creek_keeps_its_peaks_and_loses_its_labelled_spikes(shared):
    spec = importlib.util.spec_from_file_location("sensor_score", shared / "sensors/score.py")
    spec.loader.exec_module(scorer := importlib.util.module_from_spec(spec))
    sensor, labels = (scorer.read(shared / f"sensors/sandy-{part}.csv") for part in ("sensor", "labels"))
    assert scorer.judge(sensor, labels=labels)["peaks_pct"] < 4
    assert scorer.judge(sensor, labels=labels.query("kind == 'A'"))["faults_pct"] == 100
