import numpy as np
import pandas as pd
import pytest

import hydrocore as hc
from hydrocore.analyses.oxygen.views import spectral_plots
from hydrocore.oxygen import criteria, physics
from hydrocore.oxygen.equations import (
    Harmonic,
    at_20_degrees,
    photosynthetic_yield,
    reaeration_rate,
    schurr_ruchti_rate,
)
from hydrocore.oxygen.spectra import band
from tests.made import codes, paper_table
from tests.oxygen.made import PLACE, PRODUCTION_PER_LIGHT, RESPIRATION, benson_krause, stream, sunlight


def scan(record, days=None, **facts):
    return hc.scan_oxygen(hc.read_station(record, **PLACE | facts), days)


@pytest.fixture(scope="module")
def runs():
    table = paper_table("oxygen-cuyahoga-runs").set_index("run")
    oxygen = Harmonic(table["do_amplitude"], table["do_lag_rad"])
    return table.assign(
        k2=reaeration_rate(oxygen, Harmonic(table["saturation_amplitude"], table["saturation_lag_rad"])),
        plain=schurr_ruchti_rate(oxygen),
        our_r1=table["do_density"] / table["days"] / table["do_variance"],
        our_r2=table["saturation_density"] / table["days"] / table["saturation_variance"],
    )


def test_k2_is_the_papers_on_its_13_valid_runs(runs):
    valid = runs.query("valid == 'yes'")
    assert len(valid) == 13
    assert at_20_degrees(valid["k2"], valid["temperature_c"]).tolist() == pytest.approx(
        valid["k2_20_per_day"].tolist(), rel=0.015
    )
    assert at_20_degrees(runs["plain"], runs["temperature_c"])["I-4"] == pytest.approx(17.0, abs=0.1)


def test_r_is_on_the_papers_scale_for_all_18_runs(runs):
    for run in runs.itertuples():
        for density, variance, printed in (
            (run.do_density, run.do_variance, run.r1),
            (run.saturation_density, run.saturation_variance, run.r2),
        ):
            # A sine with the run's density at 24 h, and the rest of its variance at 6 h.
            daily, angle = np.pi / 2 * density / run.days, 2 * np.pi * np.arange(24 * run.days).reshape(-1, 24) / 24
            series = np.sqrt(2 * daily) * np.sin(angle) + np.sqrt(2 * (variance - daily)) * np.sin(4 * angle)
            assert band(series, run.days).daily_share[0] == pytest.approx(printed, abs=0.006)


def test_rejects_the_five_runs_that_the_paper_rejects(runs):
    flow = (runs["discharge_max"] - runs["discharge_min"]) / runs["discharge_m3s"]
    values = runs.assign(r1=runs["our_r1"], r2=runs["our_r2"], lag=runs["do_lag_rad"], steady_flow=flow)
    passed = criteria.judge(values, criteria.thresholds_with({}))
    verdicts = criteria.verdicts(passed, runs["k2"], runs["do_mgl"] / benson_krause(runs["temperature_c"]))
    assert verdicts[verdicts != "valid"].to_dict() == dict.fromkeys(["I-1", "I-7", "I-9", "II-1", "II-3"], "rejected")


def test_the_yield_equals_equation_24():
    oxygen, saturation = Harmonic(2.0, 0.4), Harmonic(0.4, -2.0)
    k2 = reaeration_rate(oxygen, saturation)
    assert photosynthetic_yield(k2, oxygen, saturation, 0.5) == pytest.approx(
        k2 * (2 - 0.4 * np.cos(2.4)) / (0.5 * np.cos(0.4))
    )


def test_saturation_matches_benson_and_krause():
    celsius = np.array([0.0, 10, 20, 30])
    assert physics.saturation(celsius, 1013.25, 0) == pytest.approx(benson_krause(celsius), rel=2e-3)


@pytest.mark.parametrize("k2", [1, 3, 10, 30])
@pytest.mark.parametrize(("every", "tolerance"), [(1, 0.03), (12, 0.03), (36, 0.08)])
def test_a_known_k2_is_recovered_at_any_step(k2, every, tolerance):
    assert scan(stream(k2).iloc[::every]).windows["k2"].to_numpy() == pytest.approx(k2, rel=tolerance)


def test_respiration_the_night_regression_and_the_implied_oxygen_agree_with_the_truth():
    found = scan(stream(8))
    window = found.window("2021-06-03")
    assert list(window.estimates[["respiration_mgl", "night_k2_20"]]) == pytest.approx([RESPIRATION, 8], rel=0.03)
    assert window.series["implied_mgl"].to_numpy() == pytest.approx(window.series["oxygen_mgl"].to_numpy(), abs=0.05)
    assert found.summary.independent_windows == 2


def test_rates_by_area_the_reach_and_k1_follow_from_the_known_stream():
    record = stream(8)
    windows = hc.scan_oxygen(hc.read_station(record, **PLACE), depth_m=0.4, velocity_ms=0.25, bod_mgl=6).windows
    production = PRODUCTION_PER_LIGHT * sunlight("2021-06-01", 8, 40.0)[1][-len(record) :].mean()
    expected = {
        "production_mgl": production,
        "production_g_per_m2": 0.4 * production,
        "respiration_g_per_m2": 0.4 * RESPIRATION,
        "transfer_m_a_day": 0.4 * 8,
        "reach_m": 3 * 0.25 * 86_400 / 8,
        "k1": RESPIRATION / 6,
    }
    assert windows[list(expected)].median().to_dict() == pytest.approx(expected, rel=0.03)


def test_k600_scales_by_the_schmidt_number():
    # Wanninkhof's (1992) fit, which is not ours, gives oxygen a Schmidt number of 530 at 20 °C.
    assert scan(stream(8)).summary.k600 == pytest.approx(8 * (530 / 600) ** 0.5, rel=0.02)


@pytest.mark.parametrize("days", [3, 4, 6])
@pytest.mark.exhaustive
def test_the_interval_covers_the_truth_nine_times_in_ten(days):
    record = stream(6, days=8).iloc[::3].iloc[:96]
    repeated = pd.DataFrame(
        np.tile(record, (1800, 1)),
        pd.date_range("2001-01-01", periods=96 * 1800, freq="15min", name="time"),
        record.columns,
    )
    repeated["light"] = np.tile(physics.sunlight(record.index.as_unit("s").asi8 + 7 * 3600, 40, -105), 1800)
    repeated += np.random.default_rng(days).normal(0, [0.15, 0.05, 0], repeated.shape)
    windows = scan(repeated, days).windows.iloc[::days]
    assert 0.85 <= ((windows["k2_20_low"] < 6) & (windows["k2_20_high"] > 6)).mean() <= 0.95


def test_a_trend_does_not_leak_into_the_estimate():
    assert scan(stream(5, respiration_drift=2.5)).windows["k2"].to_numpy() == pytest.approx(5, rel=0.015)


@pytest.mark.parametrize("start", ["2021-03-11", "2021-11-04"])
def test_utc_standard_and_daylight_saving_stamps_give_one_answer(start):
    record = stream(6, start).iloc[::3]
    moments = record.index.tz_localize("-07:00")
    expected = scan(record).windows["k2"].to_numpy()
    for stamps, zone in (
        (moments.tz_convert("UTC"), None),
        (moments.tz_convert("America/Denver").tz_localize(None), "America/Denver"),
    ):
        assert scan(record.set_axis(stamps), timezone=zone).windows["k2"].to_numpy() == pytest.approx(
            expected, rel=2e-3
        )


def test_a_wrong_clock_gets_a_question_and_an_hours_error_is_shown():
    with pytest.raises(hc.InputError, match="Check the clock"):
        scan(stream(6), timezone="UTC")
    late = scan(stream(6).shift(freq="1h")).windows
    assert late["clock_late_k2_20"].to_numpy() == pytest.approx(6, rel=0.03)
    assert (late["k2"] < 5).all()


def test_percent_saturation_fahrenheit_uneven_steps_and_the_south_change_nothing():
    record = stream(6, "2021-12-01", latitude=-35).sample(frac=0.4, random_state=1)
    other = pd.DataFrame(
        {
            "DO (% sat)": 100 * record["do_mgl"] / benson_krause(record["temperature_c"]),
            "Temp °F": record["temperature_c"] * 1.8 + 32,
        }
    )
    found = scan(other, latitude=-35)
    assert found.summary.k2_20 == pytest.approx(6, rel=0.03)
    assert "bridged-gaps" in codes(found)


def in_air(record):
    temperature = 20 + 4 * (record["temperature_c"] - 20)
    return record.assign(temperature_c=temperature, do_mgl=benson_krause(temperature))


@pytest.mark.parametrize(
    ("spoil", "facts", "criterion"),
    [
        (lambda record: record[record.index.hour > 3], {}, "sampling"),
        (lambda record: record.iloc[::72], {}, "sampling"),
        (in_air, {}, "in_water"),
        (lambda record: record.assign(do_mgl=(record["do_mgl"] - 8.5).clip(0)), {}, "anoxia"),
        (lambda record: record, {"latitude": -80}, "daylight"),
        (lambda record: record.assign(discharge_m3s=1 + record.index.day % 3), {}, "steady_flow"),
    ],
)
def test_an_unsound_record_fails_its_criterion_and_gives_no_k2(spoil, facts, criterion):
    found = scan(spoil(stream(6)), **facts)
    assert found.windows["failed"].str.contains(criterion).all()
    assert hc.describe(found).partition("\n")[0].endswith("gives no K2.")


def test_supersaturation_all_night_is_a_calibration_fault():
    assert "supersaturated-nights" in codes(scan(stream(6).eval("do_mgl = do_mgl + 3")))


@pytest.mark.parametrize(
    ("record", "facts", "words"),
    [
        (stream(6), {"latitude": None}, "latitude="),
        (stream(6), {"timezone": None}, "timezone="),
        (stream(6).iloc[:700], {}, "needs three"),
        (stream(6)[["do_mgl"]], {}, "water temperature"),
    ],
)
def test_what_is_missing_is_asked_for(record, facts, words):
    with pytest.raises(hc.InputError, match=words):
        scan(record, **facts)


def real(shared, name):
    site = pd.read_csv(shared / "oxygen/sites.csv", index_col="slug").loc[name]
    published = pd.read_csv(shared / f"oxygen/{name}-published-k.csv", index_col="date", parse_dates=True)[
        "k600_per_day"
    ]
    windows = hc.scan_oxygen(hc.read_station(shared / f"oxygen/{name}.csv", **site.iloc[:3].to_dict())).windows
    return windows.assign(ratio=windows["k600"] / published.asfreq("D").rolling(4, min_periods=1).mean().shift(-3))


def test_deer_lodge_is_mostly_valid_and_near_its_published_k600(shared):
    valid = real(shared, "clark-fork-deer-lodge").query("valid")
    assert len(valid) >= 75
    assert 0.8 < valid["ratio"].median() < 1.25


def test_the_stagnant_pool_is_refused(shared):
    assert (real(shared, "new-hope-wooden-bridge-pool")["verdict"] == "rejected").mean() >= 0.9


def test_a_fast_creek_that_fails_only_the_lag_is_indicative(shared):
    indicative = real(shared, "french-creek").query("verdict == 'indicative'")
    assert len(indicative) >= 8
    published = pd.read_csv(shared / "oxygen/french-creek-published-k.csv")["k600_per_day"].mean()
    assert 0.7 < indicative["k600"].median() / published < 1.4


def test_pressure_is_that_of_the_standard_atmosphere():
    assert [physics.standard_pressure(m) for m in (1000, 3000)] == pytest.approx([898.75, 701.09], abs=0.1)


def test_the_summarys_interval_covers_the_truth_nine_times_in_ten():
    record, random = stream(6, days=40).iloc[::12], np.random.default_rng(0)
    summaries = [scan(record + random.normal(0, [0.25, 0.05], record.shape)).summary for _ in range(40)]
    spread = np.std([summary.k2_20 for summary in summaries])
    assert np.mean([summary.high - summary.low for summary in summaries]) == pytest.approx(2 * 1.645 * spread, rel=0.5)


def test_the_drawn_spectrum_passes_through_the_judged_shares():
    scan = hc.scan_oxygen(hc.demo_station("oxygen"))
    for start in scan.windows.index[[0, 9, 20]]:
        window = scan.window(start)
        drawn = {trace.name: trace for trace in spectral_plots.cycle(window).data if trace.xaxis == "x2"}
        at_24_hours = [np.interp(1, drawn[name].x, drawn[name].y) for name in ("Oxygen", "Saturation")]
        assert at_24_hours == pytest.approx(window.estimates[["r1", "r2"]].tolist())
