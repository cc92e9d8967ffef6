"""Records whose values are all right, but which leave much of the river unseen."""

import numpy as np
import pandas as pd
import pytest

import hydrocore as hc
from tests.made import codes, persistent, power_law_river, sampled


def true_mean(river):
    return 86.4 * 365.25 * (river["discharge_m3s"] * river["tp_mgl"]).mean()


def sampled_where(river, allowed, count=60):
    samples = river.loc[allowed, ["tp_mgl"]]
    return hc.read_station(river[["discharge_m3s"]], samples.iloc[:: len(samples) // count])


@pytest.mark.parametrize(("every", "method"), [(7, "gp"), (30, "gp"), (30, "rating")])
@pytest.mark.exhaustive
def test_spot_gaugings_give_the_load_without_bias(every, method):
    ratios, covered = [], []
    for seed in range(8):
        river = power_law_river(seed, years=6 if every == 30 else 2, b=1.6)
        loads = hc.estimate_loads(hc.read_station(river.iloc[::every]), method=method)
        ratios.append(loads.mean.load / true_mean(river))
        covered.append(loads.mean.low < true_mean(river) < loads.mean.high)
    assert np.mean(ratios) == pytest.approx(1, abs=0.15)
    assert sum(covered) >= 6
    assert "between-gaugings-flow" in codes(loads)
    assert loads.mean.coverage.kind == "year"


def test_a_burst_of_storm_gaugings_counts_as_one_month():
    river = power_law_river(years=5)
    flow = river["discharge_m3s"].iloc[::30]
    burst = pd.Series(20 * flow.mean(), pd.date_range("2002-03-03", periods=5, freq="5D", name="date"), name=flow.name)
    filled = hc.fill_flow(hc.read_station(flow.combine_first(burst).to_frame())).daily["discharge_m3s"]
    assert filled.mean() < flow.mean() * (1 + 1.5 * 19 / 60)


def test_samples_from_base_flow_alone_give_a_wide_interval_and_its_reason():
    river = power_law_river(b=1.5)
    loads = hc.estimate_loads(sampled_where(river, river["discharge_m3s"] < river["discharge_m3s"].quantile(0.5)))
    assert loads.cautions[0].code == "unsampled-flows"
    assert loads.mean.margin > 0.25
    assert loads.mean.low < true_mean(river) < loads.mean.high


def test_storm_samples_below_an_outfall_are_warned_of():
    river = power_law_river()
    river["tp_mgl"] = (0.05 + 0.6 / river["discharge_m3s"]) * river["tp_mgl"] / river["discharge_m3s"] ** 0.4 * 4
    loads = hc.estimate_loads(sampled_where(river, river["discharge_m3s"] > river["discharge_m3s"].quantile(0.85)))
    assert loads.cautions[0].code == "unsampled-low-flows"


def test_five_unsampled_months_are_warned_of_and_quarterly_samples_are_not():
    river = power_law_river(years=8)
    summer = hc.estimate_loads(sampled_where(river, river.index.month.isin(range(4, 10))))
    assert summer.cautions[0].code == "unsampled-months"
    quarterly = hc.estimate_loads(sampled(river, 91))
    assert "unsampled-months" not in codes(quarterly)


def test_a_noon_sample_does_not_stand_for_the_peak_of_its_day():
    hours = pd.date_range("2020-10-01", periods=24 * 400, freq="h", name="time")
    flow = 1 + 60.0 * ((hours.day % 10 == 0) & (hours.hour >= 18)) + 0.2 * np.sin(np.arange(len(hours)) / 200)
    noons = hours[(hours.hour == 12) & (hours.day % 5 == 0)]
    solids = pd.DataFrame({"ss_mgl": 10 * np.exp(0.2 * persistent(np.random.default_rng(0), len(noons), 0))}, noons)
    loads = hc.estimate_loads(hc.read_station(pd.DataFrame({"discharge_m3s": flow}, hours), solids))
    assert "unsampled-flows" in codes(loads)
    assert loads.mean.margin > 0.3


@pytest.mark.parametrize("every", [3, 2])
def test_one_spill_does_not_raise_the_days_around_it_however_many_samples_there_are(every):
    river = power_law_river(years=5, sigma=0.2, kept=0.9)
    spilt, day = river.copy(), river.index[900]
    spilt.loc[day, "tp_mgl"] *= 25
    clean, raised = (hc.estimate_loads(sampled(each, every)).daily["concentration_mgl"] for each in (river, spilt))
    assert (raised / clean).iloc[[899, 901]].max() < 1.6


@pytest.fixture(scope="module")
def long_gauge():
    river = power_law_river(years=12)
    river.loc[:"2008-09-30", "discharge_m3s"] *= 1.5
    return river, hc.read_station(river[["discharge_m3s"]], river.loc["2008-10-20":, ["tp_mgl"]].iloc[::14])


def test_the_headline_is_of_the_sampled_years_and_the_tables_keep_all(long_gauge):
    river, station = long_gauge
    loads = hc.estimate_loads(station)
    assert loads.mean.load == pytest.approx(true_mean(river.loc["2008-10-01":]), rel=0.06)
    assert len(loads.totals()) == 12
    assert len(loads.daily) == len(river)
    assert loads.leading_caution is None
    assert hc.describe(loads).startswith("In the sampled years 2009 to 2012, the river carried")
    assert "In the sampled years 2009 to 2012" in hc.describe(hc.fit_rating_curve(station))
    assert loads.within("2000-10-01").mean.load == pytest.approx(loads.daily["load_kg"].sum() / 12, rel=0.01)


def test_the_terminal_prints_every_year_under_that_headline(long_gauge, tmp_path, run):
    river, _ = long_gauge
    river.assign(tp_mgl=river.loc["2008-10-20":, "tp_mgl"].iloc[::14]).to_csv(tmp_path / "river.csv")
    said = run("loads", tmp_path / "river.csv").out
    assert "sampled years 2009 to 2012" in said
    assert "\n  2001 " in said


def test_one_stray_sample_does_not_stretch_the_sampled_years(long_gauge):
    river, _ = long_gauge
    samples = pd.concat([river.iloc[[40]], river.loc["2008-10-20":].iloc[::14]])[["tp_mgl"]]
    loads = hc.estimate_loads(hc.read_station(river[["discharge_m3s"]], samples))
    assert loads.sampled_years().daily.index[0] == pd.Timestamp("2008-10-01")


def test_errors_of_the_gauge_and_the_laboratory_add_in_quadrature():
    loads = hc.estimate_loads(sampled(power_law_river(years=2), 1))
    wider = loads.mean_with_errors(3, 4)
    assert wider.load == loads.mean.load
    assert wider.high / wider.load == pytest.approx(1.05, abs=0.003)
    assert loads.mean_with_errors(0, 0) == loads.mean
    assert "gauge and the laboratory" in hc.describe(loads)
    with pytest.raises(hc.InputError, match="gauge cannot be -1"):
        loads.mean_with_errors(-1)


def test_narrower_windows_let_wrtds_follow_a_quick_change():
    river = power_law_river(years=12, sigma=0.1)
    river.loc["2005-10-01":"2007-09-30", "tp_mgl"] *= 2
    station, truth = sampled(river, 7), true_mean(river.loc["2006-04-01":"2007-03-31"])
    usual, narrow = (
        hc.estimate_loads(station, method="wrtds", **options).within("2006-04-01", "2007-03-31").mean.load / truth
        for options in ({}, {"window_years": 1, "min_samples": 30, "min_detected": 20})
    )
    assert usual < 0.75
    assert narrow == pytest.approx(1, abs=0.1)
    with pytest.raises(hc.InputError, match="window_season cannot be 2"):
        hc.estimate_trend(station, window_season=2)


def test_wrtds_gives_the_fit_of_a_river_whose_scatter_is_known():
    parts = hc.estimate_loads(sampled(power_law_river(years=10, sigma=0.3), 7), method="wrtds-k").parts
    fit = parts["WRTDS fit"]["value"]
    assert fit["RMSE of ln concentration"] == pytest.approx(0.3, rel=0.1)
    assert abs(fit["Flux bias"]) < 0.05
    # ln Q has a standard deviation of 0.8, and the exponent is 1.4.
    assert fit["R² of ln load"] == pytest.approx(1.12**2 / (1.12**2 + 0.3**2), abs=0.03)
    assert len(parts["WRTDS residuals"]) == 522


def test_a_dry_season_between_gaugings_keeps_its_own_concentration():
    river = power_law_river(years=8, sigma=0.2)
    wet = np.exp(np.cos(2 * np.pi * river.index.day_of_year.to_numpy() / 365))
    river = river.assign(discharge_m3s=river["discharge_m3s"] * wet, tp_mgl=river["tp_mgl"] * wet**0.6)
    summer = river[river.index.month.isin([6, 7, 8])]
    found = hc.estimate_loads(hc.read_station(river.iloc[::21])).totals("record", months=(6, 8))
    truth = np.average(summer["tp_mgl"], weights=summer["discharge_m3s"])
    assert found["flow_weighted_mgl"].item() == pytest.approx(truth, rel=0.3)


def test_a_year_of_spot_gaugings_gets_no_verdict():
    river = power_law_river(years=4)
    spot = (river.index < "2001-10-01") & (np.arange(len(river)) % 21 > 0)
    loads = hc.estimate_loads(hc.read_station(river.loc[~spot, ["discharge_m3s"]], river[["tp_mgl"]].iloc[::21]))
    assert hc.check_target(loads, load_kg=1e9).annual["verdict"].tolist() == ["too close to tell", *["met"] * 3]
