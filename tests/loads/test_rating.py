import numpy as np
import pandas as pd
import pytest
from scipy import stats

import hydrocore as hc
from tests.made import as_written, codes, power_law_river, sampled


def test_choptank_matches_loadests_first_model(choptank, shared):
    peer = pd.read_csv(shared / "peers/choptank-loadest-annual.csv").query("model == 1")
    assert hc.fit_rating_curve(choptank).b == pytest.approx(0.891, abs=5e-4)
    ours = hc.estimate_loads(choptank, method="rating", correction="mvue").totals("water-year")
    assert list(ours.index) == list(peer["water_year"])
    assert ours["load_kg"].to_numpy() == pytest.approx(peer["load_kg"].to_numpy(), rel=0.005)


@pytest.mark.parametrize(
    ("river", "start", "end", "ratios"),
    [
        ("tarland", "2004-04-18", "2005-04-17", [0.530, 0.693]),
        ("fraser_hope", "1969-10-01", "1970-09-30", [0.874, 1.076]),
    ],
)
def test_solids_totals_match_the_known_ratios(shared, river, start, end, ratios):
    curve = hc.fit_rating_curve(hc.read_station(shared / f"rivers/{river}.csv"), "ss", start=start, end=end)
    assert list(1 + curve.corrections.loc[["none", "ferguson"], "e"]) == pytest.approx(ratios, abs=1e-3)


@pytest.mark.parametrize("limit", [None, 0.35])
def test_known_parameters_are_recovered_even_when_half_the_samples_are_non_detects(limit):
    curve = hc.fit_rating_curve(sampled(power_law_river(years=12), 1, limit, area_km2=100))
    assert [curve.a, curve.b, curve.s2, curve.k] == pytest.approx([20, 1.4, 0.16, 20 / 86.4 / 100], rel=0.05)
    assert curve.corrections["factor"].to_numpy() == pytest.approx([1, *[np.exp(0.08)] * 3], rel=0.01)


@pytest.mark.parametrize(("b", "behaviour"), [(1.4, "flushing"), (0.6, "dilution"), (1.0, "steady")])
def test_the_type_follows_the_exponent(b, behaviour):
    assert hc.fit_rating_curve(sampled(power_law_river(b=b))).behaviour == behaviour


def test_a_day_of_zero_flow_has_zero_load_and_stays_out_of_the_fit():
    river = power_law_river()
    river.iloc[:15, 0] = 0
    loads = hc.estimate_loads(sampled(river), method="rating")
    assert (loads.daily["load_kg"].iloc[:15] == 0).all()
    assert "samples-at-zero-flow" in codes(loads)


def test_excluding_an_outlier_restores_the_curve():
    river = power_law_river(sigma=1e-3)
    river.iloc[28, 1] *= 1000
    station = sampled(river).edited([hc.Edit("tp", "2000-10-29", "2000-10-29")])
    assert hc.fit_rating_curve(station).a == pytest.approx(20, rel=1e-3)


def test_unsampled_floods_are_reported_as_extrapolation():
    river = power_law_river()
    river.iloc[3, 0] = 900
    curve = hc.fit_rating_curve(as_written(sampled(river)))
    assert curve.extrapolated_share >= curve.largest_day_share > 0.5
    assert "unsampled-flows" in codes(curve)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda river: sampled(river, 700), "Too few samples"),
        (lambda river: sampled(river.assign(discharge_m3s=2.0)), "Flow is constant"),
        (lambda river: sampled(river, limit=99), "Too many non-detects"),
        (lambda river: hc.read_station(river.iloc[:99, :1], river.iloc[200:, 1:]), "do not overlap"),
        (lambda river: hc.read_station(river[["tp_mgl"]]), "no flow"),
        (lambda river: hc.read_station(river[["discharge_m3s"]]), "no samples"),
    ],
)
def test_a_record_that_cannot_bear_a_curve_is_told_why(spoil, words):
    with pytest.raises(hc.InputError, match=words):
        hc.fit_rating_curve(spoil(power_law_river()))


def test_the_sampling_experiment_equals_fitting_each_subset_by_hand():
    river = power_law_river(years=1, sigma=0.7)
    flow, load = river["discharge_m3s"].to_numpy(), 86.4 * river.prod(axis=1).to_numpy()
    ratios = hc.sampling_experiment(sampled(river, 1)).ratios.set_index(
        ["with_largest_day", "interval_days", "start_day"]
    )
    for with_largest in (True, False):
        days = np.flatnonzero(with_largest | (load < load.max()))
        kept = days[days % 7 == 3]
        line, (squares,), *_ = np.polyfit(np.log(flow[kept]), np.log(load[kept]), 1, full=True)
        plain = np.exp(np.polyval(line, np.log(flow[days]))).sum() / load[days].sum()
        assert list(ratios.loc[with_largest, 7, 3]) == pytest.approx(
            [plain, plain * np.exp(squares / (len(kept) - 2) / 2)]
        )


def test_the_sampling_experiment_refuses_sparse_samples():
    with pytest.raises(hc.InputError, match="almost daily"):
        hc.sampling_experiment(sampled(power_law_river()))


def test_the_interval_of_b_and_the_scores_are_those_of_a_plain_regression():
    river = power_law_river(years=1)
    curve, days = hc.fit_rating_curve(sampled(river, area_km2=250), correction="none"), river.iloc[::14]
    flow, load = days["discharge_m3s"], 86.4 * days.prod(axis=1)
    line = stats.linregress(np.log(flow), np.log(load))
    assert curve.b_interval == pytest.approx(stats.t.interval(0.95, len(days) - 2, line.slope, line.stderr))
    fitted = np.exp(line.intercept) * flow**line.slope
    assert curve.corrections.loc["none", "m"] == pytest.approx((fitted - load).abs().sum() / load.sum())
    assert curve.k == pytest.approx(np.exp(line.intercept) * 2.5**line.slope / 86.4 / 250)


def test_the_experiments_intervals_are_those_of_a_lognormal():
    experiment = hc.sampling_experiment(sampled(power_law_river(years=1, sigma=0.7), 1), intervals=[20])
    logs = np.log(experiment.ratios.query("with_largest_day")["corrected"])
    row = experiment.summary.query("with_largest_day and curve == 'corrected'").iloc[0]
    assert np.log([row["low_90"], row["high_90"]]) == pytest.approx(stats.norm.interval(0.9, logs.mean(), logs.std()))
