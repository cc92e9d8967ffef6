"""A caution is judged on the days shown, and leads by one rule."""

import pickle

import numpy as np
import pandas as pd
import pytest

import hydrocore as hc
from hydrocore.analyses.catalogue import ANALYSES
from hydrocore.records.cautions import Caution
from hydrocore.views.view import View
from hydrocore.workspace.opening import station_context
from tests.made import power_law_river, sampled
from tests.results import RESULTS
from tests.views.looking import figures, seen, words


def codes(result):
    return [caution.code for caution in result.cautions]


@pytest.mark.parametrize(
    ("impact", "margin", "leads"), [(0.3, 0.2, True), (0.12, 0.3, False), (0.06, 0.01, True), (0.04, 0.01, False)]
)
def test_a_caution_leads_if_it_could_move_the_answer_beyond_its_margin(impact, margin, leads):
    grave, slight, foreign = (
        Caution("bias", "It is odd.", impact),
        Caution("b", "Note."),
        Caution("bias", "Other.", np.inf),
    )
    view = View("", "The river is fine.", cautions=[slight, grave], margin=margin, other_cautions=[foreign])
    assert view.headline == ("Take care: It is odd. As the data stand, the river is fine." if leads else view.answer)
    assert view.further_cautions == ([foreign, slight] if leads else [foreign, grave, slight])


@pytest.mark.parametrize("unsampled", [(8,), (6, 7, 8, 9, 10)])
def test_a_month_that_was_never_sampled_leads_every_result_of_that_month(unsampled, run, tmp_path):
    river = power_law_river(years=6)
    river["tp_mgl"] = river["tp_mgl"].iloc[::10].where(lambda samples: ~samples.index.month.isin(unsampled))
    river.to_csv(tmp_path / "river.csv")
    loads = hc.estimate_loads(station := hc.read_station(river))
    august = [
        loads.within(months=8),
        loads.within("2003-08-01", "2003-08-31"),
        hc.check_target(loads, load_kg=900, months=8),
        hc.check_standard(loads, 0.3, months=8),
        hc.estimate_trend(station, months=8, replicates=20),
    ]
    assert all(hc.describe(result).startswith("Take care: The river was never sampled in August") for result in august)
    assert run("loads --months 8", tmp_path / "river.csv").out.startswith("Take care")
    assert not {"unsampled-season", "unsampled-months"} & {*codes(loads.within(months=(1, 3)))}


def test_a_gap_counts_only_in_its_own_season_and_a_season_is_no_seasonal_gauge():
    river = power_law_river(years=6)
    river.loc["2002-01-05":"2002-02-20", "discharge_m3s"] = np.nan
    river.loc["2003-07-05":"2003-07-09", "discharge_m3s"] = np.nan
    station = sampled(river)
    loads = hc.estimate_loads(station, method="rating")
    for of_season in (
        lambda months: loads.within(months=months),
        lambda months: hc.estimate_trend(station, months=months, replicates=20),
    ):
        winter, summer = ({*codes(of_season(months))} for months in ((12, 2), (6, 8)))
        assert winter - summer >= {"missing-flow"}
        assert summer - winter >= {"interpolated-flow"}
        assert "seasonal-gauge" not in winter | summer
    gap = next(caution for caution in loads.cautions if caution.code == "missing-flow")
    assert gap.days.equals(pd.date_range("2002-01-05", "2002-02-20"))


def test_key_figures_of_a_season_say_so():
    loads = hc.estimate_loads(station := sampled(power_law_river(years=6)), method="rating")
    of_season = [loads.within(months=(3, 7)), hc.estimate_trend(station, months=(3, 7), replicates=20)]
    assert all(label.endswith(", Mar–Jul") for result in of_season for label in figures(seen(result)))
    assert all(
        label.endswith(", Mar–Jul") for label in [*figures(seen(hc.check_target(loads, load_kg=9, months=(3, 7))))][1:]
    )
    assert not any("Mar" in label for label in figures(seen(loads)))


def test_a_sensor_is_credited_only_in_the_season_in_which_it_ran():
    station = hc.demo_station("sensor")
    years = np.unique(station.flow.index.year)[1:]
    station = station.with_saved_edits(tuple(hc.Edit("turbidity", f"{year}-01-01", f"{year}-03-31") for year in years))
    winter, summer = (
        ANALYSES["loads"].compose(station_context(station, constituent="ss", method="surrogate", months=months))
        for months in ("2", "6-8")
    )
    assert figures(winter)["On a sensor, Feb"][0] == "0%"
    assert figures(summer)["On a sensor, Jun–Aug"][0] != "0%"
    assert " 0 of the " in words(winter.tab("Sensor"))
    assert "a season, in February is" in words(winter.tab("Sensor"))
    assert "sensor-outage" in codes(winter)


@pytest.mark.parametrize("name", ["rating", "supply"])
def test_an_analysis_without_seasons_says_that_it_is_of_all_months(flashy, name):
    plain, spring = (
        ANALYSES[name].compose(station_context(flashy, constituent="tp", months=months, end="2021-09-30"))
        for months in ("", "3-5")
    )
    assert set(spring.further_cautions) - set(plain.further_cautions) == {
        "This analysis is of all months, and not of March to May."
    }


@pytest.mark.parametrize("name", [name for name in RESULTS if name != "project"])
def test_a_result_says_the_same_after_pickling(name):
    result = RESULTS[name]()
    again = pickle.loads(pickle.dumps(result))
    assert not hasattr(type(result), "_repr_html_") or again._repr_html_() == result._repr_html_()
    assert [vars(each)["code"] for each in getattr(again, "cautions", ())] == [
        each.code for each in getattr(result, "cautions", ())
    ]


def test_fresh_loads_of_the_default_method_can_be_pickled_whether_watched_or_not():
    station = sampled(power_law_river())
    for loads in (hc.estimate_loads(station), hc.estimate_loads(station, progress=lambda done: None).within(months=5)):
        pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(loads)).totals(), loads.totals())


def test_a_summer_gauges_trend_keeps_each_summer_in_one_year():
    river = power_law_river(years=8)
    station = sampled(river[river.index.month.isin(range(5, 11))], 7)
    plain, chosen = (hc.estimate_trend(station, months=months, replicates=20).annual for months in (None, (5, 10)))
    pd.testing.assert_frame_equal(plain, chosen)
