import numpy as np
import pandas as pd
import pytest

import hydrocore as hc
from hydrocore.loads.estimators import OF_FLOW
from hydrocore.loads.estimators.beale import beale_ratio
from hydrocore.records.periods import water_years
from tests.made import as_written, power_law_river, sampled

RIVER = power_law_river(years=6, sigma=0.3, kept=0.8)
TRUE_KG = (86.4 * RIVER["discharge_m3s"] * RIVER["tp_mgl"]).groupby(water_years(RIVER.index)).sum()


@pytest.mark.parametrize("method", OF_FLOW)
def test_every_method_recovers_a_known_load_through_non_detects(method):
    limit = round(RIVER["tp_mgl"].quantile(0.3), 3)
    loads = hc.estimate_loads(sampled(RIVER, 10, limit), method=method)
    record = loads.totals("record").iloc[0]
    assert record["load_kg"] == pytest.approx(TRUE_KG.sum(), rel=0.12)
    years = loads.totals()
    assert TRUE_KG.between(years["low_kg"], years["high_kg"]).sum() >= 4
    assert record["high_kg"] < 1.6 * record["low_kg"]
    assert record["load_kg"] == pytest.approx(loads.daily["load_kg"].sum())


@pytest.mark.parametrize("method", OF_FLOW)
def test_every_method_fills_gaps_repeats_itself_and_says_which_days_are_measured(farmland, method):
    loads, again = (hc.estimate_loads(farmland, "tp", method) for _ in range(2))
    pd.testing.assert_frame_equal(loads.totals(), again.totals(), check_exact=True)
    assert loads.daily["load_kg"].notna().all()
    assert (loads.daily["source"] == "both filled").any()
    detected = loads.samples[~loads.samples["censored"]]
    kept = np.allclose(loads.daily.loc[detected.index, "concentration_mgl"], detected["concentration_mgl"])
    assert (
        kept == (loads.daily["source"] == "measured").any() == (method not in ("rating", "loadest", "wrtds", "beale"))
    )


def test_interpolation_is_a_straight_line():
    station = sampled(RIVER.assign(tp_mgl=np.linspace(1, 3, len(RIVER))), 30)
    daily = hc.estimate_loads(station, method="interpolation").daily["concentration_mgl"]
    assert daily.iloc[:2100].to_numpy() == pytest.approx(np.linspace(1, 3, len(RIVER))[:2100])


def test_beales_ratio_follows_its_formula():
    # Means 5 and 2; Slq = 4, Sqq = 1; and 1/n − 1/N = 1/4.
    ratio, _ = beale_ratio(np.array([2.0, 3.0, 10.0]), np.array([1.0, 2.0, 3.0]), 12)
    assert ratio == pytest.approx(2.5 * (1 + 4 / 10 / 4) / (1 + 1 / 4 / 4))


def test_beales_error_is_the_scatter_of_repeated_samples():
    random, flows = np.random.default_rng(1), RIVER["discharge_m3s"].to_numpy()
    loads = flows * RIVER["tp_mgl"].to_numpy()
    picks = [random.choice(len(flows), 200, replace=False) for _ in range(600)]
    ratios, errors = np.transpose([beale_ratio(loads[days], flows[days], len(flows)) for days in picks])
    assert ratios.mean() == pytest.approx(loads.sum() / flows.sum(), rel=0.01)
    assert np.sqrt(errors.mean()) == pytest.approx(ratios.std() / ratios.mean(), rel=0.15)


def test_the_composite_method_follows_a_drift_that_its_regression_lacks():
    river = power_law_river(years=6, sigma=0.0)
    river["tp_mgl"] *= np.exp(np.linspace(0, 1, len(river)))
    daily = hc.estimate_loads(sampled(river, 10), method="composite").daily
    assert np.median(np.abs(daily["concentration_mgl"] / river["tp_mgl"] - 1)) < 0.02


def test_far_beyond_the_sampled_flows_gp_stays_sane_widens_and_says_so():
    river = RIVER.copy()
    river["tp_mgl"] *= np.exp(0.25 * np.log(river["discharge_m3s"]) ** 2)
    river.loc["2003-02-04", "discharge_m3s"] = 60 * river["discharge_m3s"].max()
    station = as_written(sampled(river))
    ours, theirs = (hc.estimate_loads(station, method=method) for method in ("gp", "loadest"))
    highest = ours.samples["concentration_mgl"].max()
    assert ours.daily["concentration_mgl"].max() < 10 * highest < theirs.daily["concentration_mgl"].max()
    assert "far above measured" in theirs.totals().loc[2003, "flag"]
    assert ours.totals().loc[2003, "flag"]
    widths = ours.totals().eval("high_kg / low_kg")
    assert widths[2003] > 1.5 * widths.drop(2003).median()


def test_beyond_the_sampled_years_gp_widens_and_says_so():
    totals = hc.estimate_loads(hc.read_station(RIVER[["discharge_m3s"]], RIVER[["tp_mgl"]].iloc[:1095:10])).totals()
    widths = totals.eval("high_kg / low_kg")
    assert widths[2006] > widths[2002]
    assert "unsampled years" in totals.loc[2006, "flag"]


def test_gp_predicts_a_long_daily_record_in_stretches_as_well_as_a_short_one():
    river = power_law_river(years=8, sigma=0.3, kept=0.9)
    daily = hc.estimate_loads(sampled(river, 2)).daily
    # Between two neighbours of an AR(1) series, the best possible error is σ·√((1 − ρ²) / (1 + ρ²)).
    best = 0.3 * np.sqrt(0.19 / 1.81)
    assert np.log(daily["concentration_mgl"] / river["tp_mgl"]).iloc[1::2].std() < 1.2 * best


@pytest.mark.parametrize(
    ("every", "limit", "method", "words"),
    [(200, None, "wrtds", 'Too few samples.*"gp"'), (600, None, "gp", '"rating"'), (14, 1.0, "loadest", "non-detects")],
)
def test_a_thin_record_is_refused_with_a_method_that_copes(every, limit, method, words):
    with pytest.raises(hc.InputError, match=words):
        hc.estimate_loads(sampled(RIVER, every, limit), method=method)


def test_a_known_trend_is_found_and_none_is_invented():
    river = power_law_river(years=12, sigma=0.3)
    steady = hc.estimate_trend(sampled(river)).load
    assert steady.low < 0 < steady.high
    assert steady.words != "highly likely"
    river["tp_mgl"] *= 0.95 ** (np.arange(len(river)) / 365.25)
    falling = hc.estimate_trend(sampled(river), None, 2002, 2011)
    for change in (falling.load, falling.concentration):
        assert change.low < 0.95**9 - 1 < change.high < 0
        assert change.words == "highly likely"
    with pytest.raises(hc.InputError, match="from 2001 to 2012"):
        hc.estimate_trend(sampled(river), None, 2011, 2002)


def test_cross_validation_sees_the_noise_that_was_put_in():
    comparison = hc.compare_methods(sampled(power_law_river(years=6, b=2.0, sigma=0.3)))
    assert comparison.scores.loc["rating", "log_rms"] == pytest.approx(0.3, rel=0.15)
    assert set(comparison.annual_kg) == set(OF_FLOW)


@pytest.mark.parametrize("methods", [("interpolation", "rating"), ("rating", "interpolation")])
def test_the_method_that_suits_the_river_ranks_first_in_any_order(methods):
    follows_flow = power_law_river(years=6, b=2.0, sigma=0.1)
    drifts = follows_flow.assign(tp_mgl=2 + np.sin(np.arange(len(follows_flow)) / 150))
    assert hc.compare_methods(sampled(follows_flow), methods=methods).scores.index.tolist() == [
        "rating",
        "interpolation",
    ]
    assert hc.compare_methods(sampled(drifts), methods=methods).recommended == "interpolation"


def test_a_comparison_says_why_a_method_is_absent():
    comparison = hc.compare_methods(sampled(RIVER, 130))
    assert set(comparison.refusals) == {"wrtds", "wrtds-k"}
    assert "Too few samples" in comparison.refusals["wrtds"]


def test_denser_sampling_and_storm_samples_shrink_the_error(flashy):
    design = hc.sampling_design(flashy, "ss", "composite", intervals=(1, 7, 28))
    errors = design.summary.set_index(["storm_samples", "interval_days"])["likely_error"]
    assert errors[0, 1] == pytest.approx(0, abs=1e-9)
    assert errors[0, 7] < errors[0, 28] > errors[8, 28]
    assert design.longest_interval(errors[0, 7]) == 7


def test_an_estimate_outside_its_own_interval_is_flagged():
    river = power_law_river(years=6, b=2.5, sigma=0.05)
    quiet = river["tp_mgl"].where(river["discharge_m3s"] < river["discharge_m3s"].median()).iloc[::7]
    station = hc.read_station(river[["discharge_m3s"]], quiet)
    record = hc.estimate_loads(station, method="interpolation").totals("record").iloc[0]
    assert record["flag"] == "unsampled flows; outside its interval"


def test_a_designs_likely_error_is_the_ninetieth_percentile():
    # With steady flow and independent noise, a year's mean of 52 samples errs by σ / √52 · √(1 − 1/7).
    rivers = (power_law_river(seed, years=3, b=1, sigma=0.2).assign(discharge_m3s=1.0) for seed in range(8))
    designs = [hc.sampling_design(sampled(r, 1), None, "interpolation", intervals=[7], storm_samples=0) for r in rivers]
    likely = np.mean([design.summary["likely_error"].iloc[0] for design in designs])
    assert likely == pytest.approx(1.645 * 0.2 / np.sqrt(52) * np.sqrt(6 / 7), rel=0.15)


@pytest.mark.exhaustive
def test_a_trends_interval_is_as_wide_as_the_scatter_of_trends():
    changes = [
        hc.estimate_trend(sampled(power_law_river(seed, years=10)), replicates=40).concentration for seed in range(20)
    ]
    width = np.mean([np.log((1 + change.high) / (1 + change.low)) for change in changes])
    assert width == pytest.approx(2 * 1.645 * np.std([np.log1p(change.share) for change in changes]), rel=0.4)
