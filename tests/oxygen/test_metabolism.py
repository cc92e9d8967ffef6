"""Daily metabolism, beside published fits and on streams whose rates are known."""

import numpy as np
import pandas as pd
import pytest

import hydrocore as hc
from benchmarks.metabolism import PLACE, beside_published, on_simulated, simulated_stream
from tests.made import as_written, codes

RATES = ["gpp", "er", "k600"]


@pytest.fixture
def logged():
    return simulated_stream(10, 1, 30)[0].iloc[::3].copy()


def fitted(table, **options):
    return hc.estimate_metabolism(hc.read_station(table, **PLACE), **options)


@pytest.mark.parametrize("site", ["perkins", "deer-lodge"])
def test_the_published_days_are_matched_within_a_tenth(shared, site):
    assert (((beside_published(site) - 1).abs() <= 0.1).mean() >= 0.93).all()


@pytest.mark.parametrize(("k600", "noise_mgl"), [(2, 0.03), (10, 0.1), (40, 0.1)])
@pytest.mark.exhaustive
def test_sensor_noise_gives_no_bias_and_the_intervals_hold(k600, noise_mgl):
    scores = on_simulated(k600, range(100, 105), noise_mgl=noise_mgl)
    assert scores["bias"].abs().max() < 0.03
    assert scores["coverage"].between(0.83, 0.97).all()


def test_no_valid_day_of_a_stagnant_pool_is_impossible(shared):
    path = shared / "oxygen/new-hope-wooden-bridge-pool.csv"
    found = hc.estimate_metabolism(hc.read_station(path, latitude=35.995, longitude=-79.034, elevation_m=130))
    valid = found.daily[found.daily["valid"]]
    assert 0 < len(valid) < len(found.daily)
    assert valid["gpp"].between(0, 40).all()
    assert valid["er"].between(-60, 0).all()
    assert (valid["k600"] > 0).all()


def test_a_short_gap_is_bridged_and_a_bad_day_spoils_no_other(logged):
    clean = fitted(logged).daily
    logged.loc["2021-05-10 10:00":"2021-05-10 11:30", "do_mgl"] = np.nan
    logged.loc["2021-05-15 09:00":"2021-05-15 17:00", "do_mgl"] = np.nan
    logged.loc["2021-05-20 10:00":"2021-05-20 15:00", "do_mgl"] -= 3
    daily = fitted(logged).daily
    assert daily.loc[~daily["valid"], "reason"].str[:8].to_dict() == {
        pd.Timestamp("2021-05-15"): "gap",
        pd.Timestamp("2021-05-20"): "poor fit",
    }
    valid = daily.index[daily["valid"]]
    assert daily.loc[valid, RATES].to_numpy() == pytest.approx(clean.loc[valid, RATES].to_numpy(), rel=0.04)


def test_k600_can_be_fixed_or_drawn_towards_a_tracer(logged):
    assert (fitted(logged, k600=13).daily[["k600", "k600_low", "k600_high"]] == 13).all(axis=None)
    assert fitted(logged, tracer_k600=13, tracer_sd=0.01).k600 == pytest.approx(13, rel=0.01)
    assert fitted(logged, tracer_k600=13, tracer_sd=100).k600 == pytest.approx(10, rel=0.04)
    with pytest.raises(hc.InputError, match="Give one"):
        fitted(logged, k600=13, tracer_k600=12)


def test_k600_follows_daily_discharge():
    slow, fast = (simulated_stream(k600, 2, 40)[0].iloc[::3] for k600 in (6, 18))
    flow = pd.DataFrame(
        {"discharge_m3s": np.repeat([1.0, 9.0], 20)}, pd.date_range("2021-05-01", periods=40, name="date")
    )
    logger = pd.concat([slow.loc[:"2021-05-20"], fast.loc["2021-05-21":]])
    found = hc.estimate_metabolism(hc.read_station(logger, flow, **PLACE))
    assert "along discharge" in found.pooling
    assert found.daily.loc[["2021-05-10", "2021-05-30"], "pooled_k600"].tolist() == pytest.approx([6, 18], rel=0.06)


def test_rates_by_area_are_in_proportion_to_the_depth(logged):
    by_volume, by_area = fitted(logged.drop(columns="depth_m")), fitted(logged, depth_m=2)
    assert (by_volume.unit, by_area.unit) == ("mg/L/d", "g/m²/d")
    assert by_area.daily["gpp"].to_numpy() == pytest.approx(2 * by_volume.daily["gpp"].to_numpy(), rel=1e-4)


@pytest.mark.parametrize(
    ("columns", "code"),
    [({"depth_m": 31.0}, "stage-as-depth"), ({"air_pressure_hpa": 850.0}, "pressure-set-aside")],
)
def test_a_doubtful_depth_or_pressure_is_named_on_both_pages(logged, columns, code):
    station = hc.read_station(logged.assign(**columns), **PLACE)
    assert code in codes(hc.scan_oxygen(station))
    if "depth_m" in columns:
        with pytest.raises(hc.InputError, match="depth"):
            hc.estimate_metabolism(station)
    else:
        assert code in codes(hc.estimate_metabolism(station))
    assert code not in codes(fitted(logged))


def test_a_seasons_total_is_of_its_valid_days_alone(logged):
    found = fitted(logged.drop(logged.loc["2021-05-10 06:00":"2021-05-14 23:00"].index))
    total = found.totals((5, 6)).iloc[0]
    true = simulated_stream(10, 1, 30)[1]["gpp"].drop(pd.date_range("2021-05-10", "2021-05-14"))
    assert (total["valid_days"], total["season_days"]) == (25, 61)
    assert total["gpp"] == pytest.approx(true.sum(), rel=0.04)


def test_hours_and_spells_of_low_oxygen_are_counted(logged):
    logged.loc["2021-05-05 00:00":"2021-05-05 05:45", "do_mgl"] = 4.0
    logged.loc["2021-05-08 22:00":"2021-05-08 23:45", "do_mgl"] = 1.5
    found = fitted(logged)
    assert found.low_oxygen.summary[["hours", "spells", "longest_hours"]].to_numpy().tolist() == [[8, 2, 6], [2, 1, 2]]
    assert found.daily.loc["2021-05-08", "minimum_mgl"] == 1.5


def test_a_metabolizer_tables_units_are_not_in_doubt(shared):
    station = hc.read_station(shared / "oxygen/metabolism/deer-lodge.csv", latitude=46.38, longitude=-112.74)
    summary = hc.scan_oxygen(station).summary
    assert station.cautions_about() == ()
    assert summary.night_k2_20 == pytest.approx(summary.k2_20, rel=0.3)


def test_the_command_gives_a_row_for_each_day_and_takes_a_fixed_k600(run):
    days = run("metabolism @oxygen --k600 7 --csv").table
    assert {"date", "valid", "gpp_low", "er_high", "k600"} <= set(days)
    assert days["date"].is_unique
    assert set(days["k600"].dropna()) == {7}
    assert run("metabolism @oxygen --show low-oxygen --low-oxygen 9.5 --csv").table["threshold_mgl"].tolist() == [9.5]


@pytest.mark.parametrize("tracer", [0.5, 50])
def test_a_tracer_that_contradicts_the_oxygen_is_named_and_the_interval_reaches_both(logged, tracer):
    with pytest.raises(hc.InputError, match="contradicts"):
        fitted(logged, tracer_k600=tracer)
    found = hc.estimate_metabolism(hc.read_station(logged, **PLACE, confirm=["tracer-disagrees"]), tracer_k600=tracer)
    assert found.k600_low < min(tracer, 10)
    assert found.k600_high > max(tracer, 10)


@pytest.mark.parametrize(("reading", "cautioned"), [(3.2, False), (0.0, True)])
def test_a_stuck_probe_is_no_low_oxygen_unless_it_is_confirmed(logged, reading, cautioned):
    logged.loc["2021-05-05 04:00":"2021-05-07 03:45", "do_mgl"] = reading
    found = fitted(logged)
    confirmed = hc.estimate_metabolism(as_written(hc.read_station(logged, **PLACE)))
    assert [each.low_oxygen.summary.loc[5, "hours"] for each in (found, confirmed)] == pytest.approx([0, 48], abs=0.5)
    assert ("dead-probe" in codes(found)) == cautioned


def test_a_season_is_never_silently_ignored(run):
    assert "--show seasons" in run("metabolism @oxygen --months 6-7 --show low-oxygen").err
