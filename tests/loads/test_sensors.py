"""Sensors, other covariates and the time of the sample, on a stream whose true hourly concentration is known."""

import numpy as np
import pandas as pd
import pytest

import hydrocore as hc
from data.storm_creek import hourly
from hydrocore.records.periods import water_years
from tests.made import codes, persistent, power_law_river, sampled

HOURS = pd.date_range("2018-10-01", "2022-09-30 23:00", freq="h", name="time")
STREAM = hourly(HOURS, np.random.default_rng(11))
HOURLY_KG = 3.6 * STREAM["discharge_m3s"] * STREAM["ss_mgl"]
BOTTLES = STREAM[["ss_mgl"]].iloc[11::239]


def station(turbidity=STREAM["turbidity_fnu"], bottles=BOTTLES):
    return hc.read_station(STREAM[["discharge_m3s"]].assign(turbidity_fnu=turbidity), bottles)


def monthly_error(loads):
    true = HOURLY_KG.resample("MS").sum().to_numpy()
    return np.abs(loads.totals("month")["load_kg"].to_numpy() - true).sum() / true.sum()


@pytest.fixture(scope="module")
def by_flow():
    return hc.estimate_loads(station(), "ss", covariates=[])


@pytest.mark.parametrize("method", ["gp", "surrogate"])
def test_a_sensor_cuts_the_error_to_a_third_and_its_intervals_hold_the_truth(by_flow, method):
    loads = hc.estimate_loads(station(), "ss", method)
    assert monthly_error(loads) < monthly_error(by_flow) / 3
    months, true = loads.totals("month"), HOURLY_KG.resample("MS").sum().to_numpy()
    assert np.mean((months["low_kg"] <= true) & (true <= months["high_kg"])) >= 0.8
    assert loads.mean.margin < by_flow.mean.margin / 2


def test_an_outage_that_begins_in_a_flood_falls_back_on_flow_with_a_wider_interval(by_flow):
    begins = STREAM.loc["2020-03":"2020-04", "discharge_m3s"].idxmax()
    loads = hc.estimate_loads(station(STREAM["turbidity_fnu"].mask((begins < HOURS) & (HOURS < "2020-10-01"))), "ss")
    out, running = loads.within("2020-06-01", "2020-08-31"), loads.within("2021-06-01", "2021-08-31")
    assert out.daily["sensor_share"].max() == 0
    assert running.daily["sensor_share"].mean() > 0.9
    assert out.mean.load == pytest.approx(by_flow.within("2020-06-01", "2020-08-31").mean.load, rel=0.05)
    assert out.mean.margin > 2 * running.mean.margin


def fouled(turbidity):
    """A film grows for the last ten days of every sixty."""
    return turbidity + 400 * np.clip(np.arange(len(HOURS)) / 24 % 60 - 50, 0, None) / 10


FAULTS = {
    "useless": lambda turbidity: np.roll(turbidity, 4800),
    "saturated": lambda turbidity: turbidity.clip(upper=turbidity.quantile(0.9)),
    "fouled": fouled,
    "stuck": lambda turbidity: turbidity.mask(HOURS.month.isin([1, 2, 3]), 2.0),
    "spiking": lambda turbidity: turbidity.mask(np.arange(len(HOURS)) % 37 == 0, 4000 + turbidity),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_sensor_does_no_harm(by_flow, fault):
    loads = hc.estimate_loads(station(FAULTS[fault](STREAM["turbidity_fnu"])), "ss")
    assert monthly_error(loads) <= 1.03 * monthly_error(by_flow)


def test_the_surrogate_regression_is_least_squares_with_duans_factor():
    random = np.random.default_rng(2)
    river = (
        power_law_river(years=2).drop(columns="tp_mgl").assign(turbidity_fnu=lambda r: random.lognormal(3, 1, len(r)))
    )
    solids = (2 * river["turbidity_fnu"] ** 0.9 * random.lognormal(0, 0.1, len(river))).iloc[::10].rename("ss_mgl")
    x, y = np.log10(river["turbidity_fnu"].iloc[::10]), np.log10(solids)
    line = np.polyfit(x, y, 1)
    smearing = np.mean(10 ** (y - np.polyval(line, x)))
    loads = hc.estimate_loads(hc.read_station(river, solids), "ss", "surrogate")
    assert loads.parts["Coefficients of log10 concentration"]["coefficient"].tolist() == pytest.approx(line[::-1])
    expected = smearing * 10 ** np.polyval(line, np.log10(river["turbidity_fnu"]))
    assert loads.daily["concentration_mgl"].to_numpy() == pytest.approx(expected)


def test_a_bottle_stands_beside_the_flow_of_its_own_moment():
    true = 20 * STREAM["discharge_m3s"] ** 0.8
    exact = hc.read_station(STREAM[["discharge_m3s"]], true.iloc[11::239].rename("ss_mgl"))
    true_kg, curve = (3.6 * true * STREAM["discharge_m3s"]).sum(), hc.fit_rating_curve(exact)
    assert (curve.b, curve.s2) == pytest.approx((1.8, 0), abs=1e-6)
    assert "paired-within-day" in codes(curve)
    assert curve.total_kg == pytest.approx(true_kg, rel=0.015)
    for method, within in (("rating", 0.015), ("gp", 0.05)):
        assert hc.estimate_loads(exact, method=method).daily["load_kg"].sum() == pytest.approx(true_kg, rel=within)


def test_the_published_methods_keep_to_daily_flow():
    daily = hc.read_station(station().flow, BOTTLES.set_axis(BOTTLES.index.normalize()))
    timed, dated = (hc.estimate_loads(each, "ss", "wrtds-k").daily for each in (station(), daily))
    assert timed["load_kg"].to_numpy() == pytest.approx(dated["load_kg"].to_numpy())


def test_samples_in_utc_meet_a_logger_on_local_time():
    logger = STREAM[["discharge_m3s"]].set_axis(HOURS.strftime("%Y-%m-%dT%H:%M:%S-05:00").rename("time"))
    true = (20 * STREAM["discharge_m3s"] ** 0.8).between_time("08:00", "16:00").iloc[::91].rename("ss_mgl")
    true.index = (true.index + pd.Timedelta(hours=5)).strftime("%Y-%m-%dT%H:%M:%SZ").rename("time")
    assert hc.fit_rating_curve(hc.read_station(logger.reset_index(), true.reset_index())).s2 < 1e-9


def test_a_nearby_station_helps_as_a_station_or_as_a_neighbours_file(run, tmp_path):
    river = power_law_river(years=5, sigma=0.5, kept=0.7)
    nearby = river.assign(
        tp_mgl=2 * river["tp_mgl"] * np.exp(0.1 * persistent(np.random.default_rng(1), len(river), 0.5))
    )
    alone, helped = (
        hc.estimate_loads(sampled(river, 30), covariates=covariates) for covariates in ([], [hc.read_station(nearby)])
    )
    errors = [np.log(each.daily["concentration_mgl"] / river["tp_mgl"]).std() for each in (alone, helped)]
    assert errors[1] < errors[0] / 3
    river.assign(tp_mgl=river["tp_mgl"].iloc[::30]).to_csv(tmp_path / "own.csv")
    nearby.to_csv(tmp_path / "nearby.csv")
    table = run(
        "loads --covariate neighbour_tp --csv", tmp_path / "own.csv", "--neighbour", tmp_path / "nearby.csv"
    ).table
    assert table["load_kg"].to_numpy() == pytest.approx(helped.totals()["load_kg"].to_numpy())


def test_the_flag_turns_the_sensors_off(run):
    with_sensor, without = (run(f"loads @sensor -c ss --csv {flag}").table for flag in ("", "--no-covariates"))
    assert with_sensor.eval("high_kg / low_kg").min() < without.eval("high_kg / low_kg").min()
    assert "cannot be a covariate" in run("loads @sensor -c ss --covariate colour").err


@pytest.mark.exhaustive
def test_advice_foretells_the_error_of_the_plans_that_it_names():
    river = power_law_river(years=6, b=1.6, sigma=0.4, kept=0.8)
    advice = hc.sampling_advice(sampled(river, 28)).plans["likely_error"]
    assert advice["As sampled now"] > advice["Twice as often"] > advice["Every week"]
    assert advice["8 more storm samples a year"] < 0.8 * advice["As sampled now"]
    errors = []
    for seed in range(8):
        other = power_law_river(seed, years=6, b=1.6, sigma=0.4, kept=0.8)
        true = (86.4 * other.prod(axis=1)).groupby(water_years(other.index)).sum()
        errors += (hc.estimate_loads(sampled(other, 7)).totals()["load_kg"] / true - 1).tolist()
    assert advice["Every week"] == pytest.approx(np.quantile(np.abs(errors), 0.9), rel=0.6)


def test_a_logger_in_utc_beside_samples_with_no_zone_is_named_until_the_zone_is_given():
    logger = STREAM[["discharge_m3s"]].set_axis((HOURS + pd.Timedelta(hours=6)).tz_localize("UTC"))
    with pytest.raises(hc.InputError, match="timezone="):
        hc.estimate_loads(hc.read_station(logger, BOTTLES), method="rating")
    settled = hc.estimate_loads(hc.read_station(logger, BOTTLES, timezone="-06:00"), method="rating")
    assert "unknown-time-zone" not in codes(settled)


def test_samples_with_no_time_beside_flashy_flow_are_named():
    floods = STREAM["discharge_m3s"].nlargest(300).index.normalize().unique()
    dated = STREAM[["ss_mgl"]].resample("D").first().loc[floods].sort_index()
    assert "untimed-samples" in codes(hc.estimate_loads(station(bottles=dated), "ss", "rating"))


def test_the_surrogate_is_the_sensor_that_runs_and_not_a_closer_one_that_hardly_does():
    both = station(bottles=BOTTLES.assign(tp_mgl=BOTTLES["ss_mgl"] / 500))
    loads = hc.estimate_loads(both, "tp", "surrogate", covariates=["turbidity", "ss"])
    assert loads.sensors.best.name == "turbidity"
