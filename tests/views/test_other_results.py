"""What is said of stations, supply models, oxygen and regions, on records made to show a thing and its opposite."""

import numpy as np
import pandas as pd
import pytest

import hydrocore as hc
from hydrocore import phrases
from hydrocore.analyses.catalogue import ANALYSES
from hydrocore.workspace.opening import station_context
from tests.made import power_law_river, sampled
from tests.oxygen.made import PLACE, PRODUCTION_PER_LIGHT, RESPIRATION, stream, sunlight
from tests.regional.test_regional import made_tables
from tests.views.looking import figures, numbers, plot, seen, steady_river, table, words


@pytest.mark.parametrize(
    ("value", "text"),
    [(99_800, "99,800"), (0.012345, "0.0123"), (999.6, "1,000"), (-2, "-2.00"), (1.2e-5, "1.20e-05"), (np.nan, "–")],
)
def test_a_figure_has_three_digits(value, text):
    assert phrases.figure(value) == text


def test_a_station_is_described_by_what_it_holds():
    river = steady_river(years=2, flow=2.0).assign(rain_mm=25.4)
    river.iloc[10:15, 0] = np.nan
    river.iloc[::28, 1] = 0.01
    view = seen(sampled(river, limit=0.1, area_km2=172.8, name="Alder"), units="us")
    assert view.answer == "Alder has discharge, rain and total phosphorus, from October 2000 to September 2002."
    assert figures(view) == {
        "Mean flow": ("70.6 ft³/s", "725 days, 5 days missing"),
        "Runoff": ("14.4 in/yr", "from 66.7 mi²"),
        "Sampled days": ("53", "total phosphorus"),
        "Non-detects": ("27", ""),
    }
    drawn = plot(view, "The record")
    assert (drawn["Rain"][0].y[0], drawn["Flow"][0].y[0]) == pytest.approx((1, 70.63), rel=1e-4)
    assert (set(drawn["Sample"][0].y), set(drawn["Non-detect"][0].y)) == ({1.0}, {0.1})


def test_screening_counts_what_it_found_and_says_what_the_record_can_bear():
    river = power_law_river(years=12)
    assert seen(hc.screen(sampled(river, 7))).answer.startswith("No value looks wrong. This record is ready for")
    assert "gives no loads" in seen(hc.screen(hc.read_station(river.iloc[:, :1]))).answer
    river.iloc[500, 0] *= 100
    river.iloc[900:940, 0], river.iloc[2000:2010, 0] = np.nan, np.nan
    view = seen(hc.screen(sampled(river, 7)))
    assert view.answer.startswith("1 finding")
    assert figures(view)["Gaps"] == ("2", "the longest spans 40 days")
    assert figures(view)["Suspect values"][0] == "1"
    assert plot(view, "The record")["Suspect"][0].y == pytest.approx([river.iloc[500, 0]])


def test_a_supply_run_is_described_as_the_model_that_it_is(flashy):
    runs = {model: hc.fit_supply(flashy, "tp", model, end="2021-09-30") for model in ("seasonal", "case1", "transport")}
    assert "of the season and of what" in runs["seasonal"]._repr_html_()
    assert "season" not in seen(runs["case1"]).answer
    assert "on the samples that were fitted" in seen(runs["case1"]).answer
    assert seen(runs["transport"]).answer.startswith("This model has no store")
    view, run = seen(runs["seasonal"]), runs["seasonal"]
    gain, load = numbers(view.answer)[:2]
    assert gain == pytest.approx(100 * (1 - run.log_error / run.curve_log_errors[0]), abs=0.51)
    tonnes = 1000 if " t of" in view.answer else 1
    assert load * tonnes == pytest.approx(run.daily["corrected_kg"].mean() * 365.25, rel=0.01)
    corrected, plain = numbers(" ".join(figures(view)["Mean annual load"]))
    assert corrected == load
    assert corrected / plain == pytest.approx(run.factor, rel=0.01)
    assert numbers(" ".join(figures(view)["Log error, fitted"])) == pytest.approx(
        [run.log_error, run.curve_log_errors[0]], rel=5e-3
    )
    assert numbers(figures(view)["Mean store"][1])[0] == pytest.approx(
        run.daily["store_kg"].mean() / run.daily["load_kg"].mean(), rel=5e-3
    )


def test_a_river_with_no_store_is_told_so():
    station = sampled(power_law_river(years=4), 5)
    view = seen(hc.fit_supply(station, fit_until="2003-09-30"))
    assert view.answer.startswith(
        "Allowing for what the catchment has in store does no better here than the plain L–Q curve. "
    )
    assert "Log error, validation" in figures(view)


@pytest.mark.parametrize(("factor", "sign"), [(0.5, -1), (2.0, 1)])
def test_a_scenario_moves_the_load_the_way_of_its_input(flashy, factor, sign):
    found = hc.fit_supply(flashy, "tp", end="2021-09-30").scenario(factor, start="2021-01-01")
    answer = seen(found).answer
    assert answer.startswith(f"With the dry-weather input times {factor:g} from 2021-01-01")
    _, soon, _, in_the_end, *_ = numbers(answer.partition("changes by")[2])
    assert np.sign(soon) == sign
    assert (soon, in_the_end) == pytest.approx(
        100 * np.array([found.change_kg, found.final_change_kg]) / found.baseline_kg, abs=0.51
    )


@pytest.mark.parametrize(("k2", "half_time"), [(2.0, "8.3 hours"), (4.0, "4.2 hours")])
def test_the_reaeration_rate_is_given_as_the_time_to_halve_a_shortage(k2, half_time):
    view = seen(
        hc.scan_oxygen(
            hc.read_station(stream(k2), **PLACE),
        )
    )
    (time, unit), said = half_time.split(), numbers(view.answer)
    assert f" {unit}." in view.answer
    assert said[:2] == pytest.approx([float(time), k2], rel=0.05)
    rate, _, low, high = numbers(" ".join(figures(view)["K2 at 20 °C"]))
    assert low <= rate <= high
    assert rate == said[1]
    assert figures(view)["Valid windows"][0] == "5 of 5"
    assert numbers(figures(view)["Night-time check"][0]) == pytest.approx([k2], rel=0.1)
    assert set(view.main[1].worded["result"]) == {"✓ passed"}
    estimates = table(view, "Estimates").set_index("quantity")["value"]
    assert estimates["Respiration"] == pytest.approx(min(k2 / 5, 1) * RESPIRATION, rel=0.1)
    assert estimates["If the clock is an hour early"] != estimates["If the clock is an hour late"]


def test_a_fast_stream_gets_only_an_indicative_rate():
    answer = seen(hc.scan_oxygen(hc.read_station(stream(16.0), **PLACE))).answer
    assert "fails most is lag, in 5. As an indicative value only" in answer
    assert numbers(answer)[2] == pytest.approx(16, rel=0.05)


def test_oxygen_without_a_daily_cycle_gives_no_rate():
    logged = stream(4.0).assign(do_mgl=lambda days: 8 + np.random.default_rng(0).normal(0, 0.1, len(days)))
    view = seen(hc.scan_oxygen(hc.read_station(logged, **PLACE)))
    assert view.answer.startswith("No window passes, of 5.")
    assert figures(view) == {"Valid windows": ("0 of 5", "5 rejected")}
    assert "✗ failed" in set(view.main[1].worded["result"])


@pytest.mark.parametrize(
    ("start", "latitude", "verdict"),
    [
        ("2021-06-17", 85, "nearly in balance"),
        ("2021-12-01", 40, "consumes more than it produces"),
    ],
)
def test_metabolism_says_whether_the_river_makes_or_uses_more(start, latitude, verdict):
    place = PLACE | {"latitude": latitude}
    found = hc.estimate_metabolism(hc.read_station(stream(6.0, start, latitude=latitude), **place), depth_m=2.0)
    view, gpp = seen(found), 2 * PRODUCTION_PER_LIGHT * sunlight(start, 8, latitude)[1][-8 * 288 :].mean()
    assert numbers(view.answer)[:2] == pytest.approx([gpp, 2 * RESPIRATION], rel=0.05)
    assert verdict in view.answer
    valid = found.daily[found.daily["valid"]]
    assert valid["nep"].to_numpy() == pytest.approx((valid["gpp"] - valid["er"].abs()).to_numpy())
    assert valid["nep"].mean() == pytest.approx(gpp - 2 * RESPIRATION, abs=1.5)
    shown = [numbers(figures(view)[label][0])[0] for label in ("Production (GPP)", "Respiration (ER)")]
    assert shown == pytest.approx([gpp, -2 * RESPIRATION], rel=0.05)
    assert figures(view)["Valid days"][0] == f"{len(valid)} of {len(found.daily)}"
    said = numbers(words(view.tab("One day")).partition("GPP is")[2])
    assert said[0:6:3] == pytest.approx(shown, rel=0.05)
    assert said[1] <= said[0] <= said[2]


def test_a_river_that_produces_more_is_told_so():
    logged = stream(6.0)
    view = seen(hc.estimate_metabolism(hc.read_station(logged.assign(do_mgl=logged["do_mgl"] + 1), **PLACE)))
    assert view.answer.endswith("It produces more than it consumes.")


def test_low_oxygen_is_counted_in_hours_and_spells():
    logged = stream(6.0)
    threshold, lowest = logged["do_mgl"].quantile([0.25, 0])
    found = hc.estimate_metabolism(hc.read_station(logged, **PLACE), low_oxygen_mgl=(round(threshold, 2), 1.0))
    said = words(seen(found).tab("Low oxygen"))
    assert numbers(said)[1:3] == pytest.approx([48, 25], rel=0.15)
    assert "never under 1 mg/L" in said
    assert lowest > 1


@pytest.mark.parametrize(("k600", "said"), [(None, "agree within"), (20.0, "differ by a factor")])
def test_the_methods_of_gas_exchange_agree_unless_one_is_wrong(k600, said):
    view = ANALYSES["metabolism"].compose(station_context(hc.read_station(stream(6.0), **PLACE), k600=k600))
    assert f"The three values of K600 {said}" in view.tab("Gas exchange")[0]


def test_a_region_says_whether_its_attributes_help():
    samples, attributes = made_tables()
    fit = hc.fit_region(hc.read_region(samples, attributes))
    view, plain = seen(fit), int(fit.scores.loc["no attributes", "within_factor_2"])
    assert view.answer.startswith("For 24 of 24 rivers, the catchment alone tells the load")
    assert plain < 24
    assert figures(view)["Within a factor of 2"] == ("24 of 24", f"{plain} without attributes")
    for label, column in (("Typical error of k", "k_error"), ("Typical error of n", "n_error")):
        expected = 100 * fit.scores.loc[["left out", "no attributes"], column].to_numpy()
        assert numbers(" ".join(figures(view)[label])) == pytest.approx(expected, abs=0.51)
    idle = hc.fit_region(hc.read_region(samples, attributes), attributes=["slope"])
    assert seen(idle).answer.startswith("The attributes add nothing here.")


def test_an_unsampled_catchment_carries_what_its_attributes_imply():
    fit = hc.fit_region(hc.read_region(*made_tables()), method="stepwise", level=0.01)
    catchment = pd.Series({"area_km2": 100.0, "emitted": 1.0, "farm_pct": 20.0, "slope": 0.5})
    # At 0.01 m³/s/km² the load is k = 0.005 g/s/km².
    load, _, low, high = numbers(seen(hc.ungauged_loads(fit, catchment, hc.read_station(steady_river()))).answer)
    assert load == pytest.approx(0.005 * 100 * 86.4 * 365.25 / 1000, rel=0.03)
    assert low < load < high


def test_production_and_respiration_are_each_on_their_own_axis():
    found = hc.estimate_metabolism(hc.demo_station("oxygen"))
    drawn, valid = plot(seen(found), "GPP against ER"), found.daily.query("valid")
    assert "GPP" in drawn["axes"][0]
    assert drawn["Valid days"][0].x == pytest.approx(valid["gpp"].to_numpy())
    assert drawn["Valid days"][0].y == pytest.approx(-valid["er"].to_numpy())


def test_a_regions_band_spans_a_factor_of_two_each_way():
    (band,) = plot(seen(hc.fit_region(hc.read_region(*made_tables()))), "Each river")["Within a factor of 2"]
    assert np.array(band.y) / band.x == pytest.approx([2, 2, 0.5, 0.5])


def test_the_overviews_trend_is_that_of_the_load(farmland):
    trend, table = hc.estimate_trend(farmland, "tp"), ANALYSES["overview"].compose(station_context(farmland)).main
    shown = next(block.frame for block in table if hasattr(block, "frame")).iloc[0].tolist()
    assert trend.load.share != trend.concentration.share
    assert trend.load.share in shown


def test_a_flood_counts_in_the_mean_flow():
    river = steady_river(years=1)
    river.iloc[100, 0] = 366
    assert figures(seen(hc.read_station(river)))["Mean flow"][0] == "2.00 m³/s"
