"""What is doubtful or partial about the input is said, wherever the result goes."""

import datetime as dt
import inspect

import numpy as np
import pandas as pd
import pytest

import hydrocore as hc
from hydrocore.analyses.loads.compose import chosen_loads, compose
from hydrocore.loads.evaluation import comparison
from hydrocore.workspace.opening import station_context
from tests.made import codes, file, power_law_river, read, sampled
from tests.results import survey

ANALYSES = [
    name
    for name in hc.__all__
    if inspect.isfunction(getattr(hc, name))
    and "station" in inspect.signature(getattr(hc, name)).parameters
    and name not in ("save_project", "save_recipe", "write_report", "explore")  # whose `station` is a name
]
ARGUMENTS = {
    "assess_gauge": (),
    "check_oxygen_standard": (5,),
    "compare_methods": ("tp", ["rating"]),
    "composite_sampling": ("tn",),
    "extend_catchment": ("tp", survey(), 300, "rating"),
    "estimate_metabolism": (),
    "fill_flow": (),
    "flow_trends": (),
    "hide_and_refill": (),
    "load_errors": ("tp", "rating"),
    "sampling_design": ("tp", "rating"),
    "scan_oxygen": (),
    "simulate_supply": ("tp", "Asahi TP"),
}


@pytest.fixture(scope="module")
def flow_35_times_too_large(flashy):
    days = pd.concat([35.3 * flashy.flow, flashy.rain, flashy.samples("tp").iloc[:, 0].rename("tp_mgl")], axis=1)
    # The tests of trend need five years.
    earlier = days.set_axis(days.index - pd.Timedelta(days=len(days)))
    days = pd.concat([earlier.assign(tp_mgl=earlier["tp_mgl"].iloc[::14]), days])
    hours = pd.DataFrame({"tn_mgl": 2.0}, pd.date_range("2021-01-01", periods=48, freq="h", name="time"))
    logger = pd.read_csv(file(hc.demo_station("oxygen").origin.uploads[0].data), comment="#")
    logger = logger.drop(columns="discharge_m3s", errors="ignore")
    place = {"latitude": 47.3, "longitude": 8.6, "elevation_m": 400, "timezone": "+01:00"}
    return hc.read_station(days, hours, logger, area_km2=40, **place)


@pytest.mark.parametrize("name", ANALYSES)
def test_a_question_about_the_flow_stops_every_analysis_that_turns_on_its_unit(flow_35_times_too_large, name):
    def analyse():
        return getattr(hc, name)(flow_35_times_too_large, *ARGUMENTS.get(name, ("tp",)))

    if name in ("check_oxygen_standard", "estimate_metabolism", "scan_oxygen"):
        assert "implausible-runoff" not in codes(analyse())
    elif name == "screen":
        assert codes(analyse())[0] == "implausible-runoff"
    else:
        with pytest.raises(hc.InputError, match="implausibly much"):
            analyse()


def headline(station, **settings):
    return compose(station_context(station, **settings).with_constituent()).headline


def test_neither_a_change_of_unit_nor_a_small_doubt_changes_the_headline():
    river = power_law_river()
    assert headline(hc.read_station(river.iloc[:, :1], river["tp_mgl"].iloc[::14].rename("TP"))).startswith("The river")
    sound = headline(sampled(river)).partition(", with")[0]
    river.iloc[1000:, 0] *= 1000
    assert headline(sampled(river)).startswith(sound)


def test_part_of_a_year_is_not_scaled_up():
    river = power_law_river(years=2).assign(discharge_m3s=1.0, tp_mgl=1.0)
    piece = headline(sampled(river.iloc[:120], 7))
    assert "carried 10.4 t of total phosphorus in the 120 days from 1 October 2000 to 28 January 2001" in piece
    # Two wet winters and one dry summer make a year of one of each.
    river["discharge_m3s"] = np.where(river.index.month.isin(range(4, 10)), 1.0, 3.0)
    loads = hc.estimate_loads(sampled(river.loc[:"2002-03-31"]), method="interpolation")
    assert loads.mean.load == pytest.approx(86.4 * (183 + 3 * 182.25))


def test_a_period_is_reported_from_the_fit_to_the_whole_record(farmland):
    whole = hc.estimate_loads(farmland, "tp", "rating")
    settings = {"method": "rating", "report_from": "2015-10-01", "report_to": "2016-09-30"}
    year = chosen_loads(station_context(farmland, **settings).with_constituent())
    pd.testing.assert_frame_equal(year.totals(), whole.totals().loc[[2016]])
    curve = hc.fit_rating_curve(farmland, "tp", period=("2015-10-01", "2016-09-30"))
    assert curve.b == hc.fit_rating_curve(farmland, "tp").b
    assert curve.days <= 366


def test_cautions_speak_of_the_period_shown():
    river = power_law_river()
    river.iloc[100:160, 0] = np.nan
    loads = hc.estimate_loads(sampled(river), method="rating")
    assert "missing-flow" in codes(loads)
    assert loads.daily["discharge_m3s"].isna().sum() == 60
    assert "missing-flow" not in codes(loads.within("2002-10-01"))


def flows(*values):
    return (
        read("date,flow_m3s\n" + "".join(f"2020-01-{day:02},{v}\n" for day, v in enumerate(values, 13)))
        .flow.fillna(99)
        .tolist()
    )


def test_reverse_flow_is_told_from_codes_and_glitches():
    assert flows(8, -4, -9, -7.5, -1, 6, -9999, 5) == [8, -4, -9, -7.5, -1, 6, 99, 5]
    assert flows(8, -4, 7, -9, 6) == [8, 99, 7, 99, 6]
    assert flows(8, -1, -1, -1, 6, "Dry", "no flow") == [8, 99, 99, 99, 6, 0, 0]


def test_spot_gaugings_do_not_extend_a_daily_gauge():
    river = power_law_river()
    station = hc.read_station(river.loc["2002-10-01":, ["discharge_m3s"]], river.iloc[::14])
    assert station.flow.index[0] == pd.Timestamp("2002-10-01") == hc.fill_flow(station).daily.index[0]


def test_a_second_river_is_not_merged_unasked():
    one, other = (power_law_river(seed)[["discharge_m3s"]] for seed in (0, 1))
    with pytest.raises(hc.InputError, match="may be of two rivers"):
        hc.read_station(one, other)
    assert codes(hc.fill_flow(hc.read_station(one, other, merge=True)))[0] == "merged-files"
    assert hc.read_station(one, 1.03 * one.iloc[:100]).cautions_about() == ()


@pytest.mark.parametrize("name", ["TP", "全リン", "total phosphorus", "flow", "discharge_m3s"])
def test_an_exclusion_takes_any_usual_name_and_dates(name):
    station = sampled(power_law_river())
    left = station.edited([hc.Edit(name, dt.date(2000, 10, 15), dt.date(2000, 10, 15))])
    assert sum(map(len, left.series)) == sum(map(len, station.series)) - 1


@pytest.mark.parametrize(("name", "words"), [("zinc", "has only"), ("tp", "matches no reading")])
def test_an_exclusion_that_matches_nothing_is_an_error(name, words):
    with pytest.raises(hc.InputError, match=words):
        sampled(power_law_river()).edited([hc.Edit(name, "2000-10-02", "2000-10-03")])


def test_blank_rows_at_the_end_change_the_cache_key():
    text = "date,flow_m3s\n2020-01-13,1\n2020-01-14,2\n"
    assert read(text).identity != read(text + "2020-01-15,\n").identity


def test_no_demo_region_enters_a_real_stations_report(tmp_path):
    with pytest.raises(hc.InputError, match="has no region"):
        hc.write_report(sampled(power_law_river()), tmp_path / "r.html", analyses=["region"])


def test_a_method_that_cannot_be_cross_validated_is_not_recommended():
    # Six samples are the least for the default, so with a block held out it has too few.
    found = hc.compare_methods(sampled(power_law_river(years=1), 61), methods=[comparison.DEFAULT_METHOD, "rating"])
    assert np.isnan(found.scores.loc["gp", "load_error"])
    assert found.recommended == "rating"


def test_the_comparison_runs_the_chosen_model_and_correction(run, farmland):
    printed = run("compare @farmland -c tp --start 2020-10-01 --model 1 --correction none --csv").table.set_index(
        "method"
    )
    for method, options in (("loadest", {"model": 1}), ("rating", {"correction": "none"})):
        alone = hc.estimate_loads(farmland, "tp", method, start="2020-10-01", **options).daily["load_kg"].sum()
        assert printed.loc[method, "total_kg"] == pytest.approx(alone)


def test_the_report_describes_the_filler_that_was_used():
    river = power_law_river()
    river.iloc[100:105, 0] = np.nan
    method = " ".join(compose(station_context(sampled(river), method="yoshida").with_constituent()).method)
    assert "tank model" in method
    assert "base flow" not in method
