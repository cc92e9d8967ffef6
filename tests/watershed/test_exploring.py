"""Correlations and boxes, against SciPy, pandas and answers that are known."""

import numpy as np
import pandas as pd
import pytest
import scipy

import hydrocore as hc
from hydrocore.analyses.explore.compose import compose, pin_of
from hydrocore.analyses.explore.views.exploration import SCATTER
from hydrocore.workspace.opening import station_context

RANDOM = np.random.default_rng(0)
DAYS = pd.date_range("2018-01-01", periods=900, name="date")
FLOW = RANDOM.lognormal(0, 0.8, 900)
TABLE = pd.DataFrame(
    {
        "discharge_m3s": FLOW,
        "tp_mgl": 0.1 * FLOW * RANDOM.lognormal(0, 0.3, 900),
        "no3_mgl": FLOW**-0.5 * RANDOM.lognormal(0, 0.3, 900),
        "redox": RANDOM.normal(0, 80, 900),
    },
    DAYS,
).round(5)
STATION = hc.read_station(TABLE.reset_index())


def test_it_opens_on_the_strongest_relation_and_agrees_with_scipy_and_pandas():
    found = hc.explore(STATION)
    assert (found.y, found.x) == ("tp", "discharge")
    assert found.correlation == pytest.approx(scipy.stats.spearmanr(TABLE["tp_mgl"], TABLE["discharge_m3s"]).statistic)
    expected = TABLE[["tp_mgl", "discharge_m3s", "no3_mgl", "redox"]].corr("spearman")
    assert found.matrix.to_numpy() == pytest.approx(expected.to_numpy())
    assert found.boxes()["p75"].tolist() == pytest.approx(TABLE["tp_mgl"].groupby(DAYS.month).quantile(0.75).tolist())
    assert "rises with discharge" in hc.describe(found)
    assert "falls with discharge" in hc.describe(hc.explore(STATION, "no3"))


def test_a_relation_that_comes_from_flow_goes_when_flow_is_taken_out():
    assert hc.explore(STATION, "tp", "no3").correlation < -0.6
    assert abs(hc.explore(STATION, "tp", "no3", adjusted=True).correlation) < 0.1


def test_values_under_the_highest_limit_are_tied():
    values = ["<1", "0.5", "<2", "1.5", "3", "4", "5", "6", "7", "8"]
    found = hc.explore(
        hc.read_station(pd.DataFrame({"date": DAYS[:10], "tp_mgl": values, "redox": np.arange(10) + 0.5}))
    )
    # Four ties among ten ranks take 5 from their sum of squares of 82.5.
    assert found.correlation == pytest.approx(np.sqrt(77.5 / 82.5))
    assert found.boxes()["non_detects"].sum() == 2


def test_a_timed_sample_meets_the_loggers_value_of_its_own_moment():
    hours = pd.date_range("2020-01-01", periods=520, freq="h")
    logger = pd.DataFrame({"time": hours, "turbidity_fnu": 10.0 + np.arange(520)})
    bottles = pd.DataFrame({"time": hours[7::41] + pd.Timedelta(minutes=30), "tp_mgl": np.linspace(0.1, 0.2, 13)})
    assert hc.explore(hc.read_station(logger, bottles)).pairs["x"].tolist() == (17.5 + 41 * np.arange(13)).tolist()


@pytest.mark.parametrize("colour", ["season", "year", "flow", "limb", "site"])
def test_every_colouring_parts_the_pairs_and_can_be_drawn(colour):
    found = hc.explore(
        hc.demo_watershed(), "tp", "ss", colour=colour, start="2015", end="2017", also=["tp at Clay Brook"]
    )
    assert found.pairs["group"].nunique() > 1
    assert {*found.pairs.index.year} == {2015, 2016, 2017}
    assert len(hc.figures(found)) >= 7


def test_a_pinned_plot_keeps_its_series_in_the_project_and_the_report(tmp_path):
    context = station_context(STATION).changed(explore_y="redox", explore_x="no3")
    saved = hc.save_project(STATION, tmp_path / "a.hydrocore", pinned_plots=(pin_of(context, SCATTER),))
    (_, chart) = compose(station_context(hc.read_station(saved)).with_constituent()).main
    assert chart.draw().layout.yaxis.title.text == "Redox"


def test_a_chosen_period_is_named_and_many_sites_take_two_colours():
    random = np.random.default_rng(0)
    days = pd.date_range("2020-01-01", periods=24, freq="MS")
    rows = [(f"Site {site}", day, *random.lognormal(size=2)) for site in range(12) for day in days]
    sites = hc.read_watershed(pd.DataFrame(rows, columns=["site", "date", "tp_mgl", "ss_mgl"]))
    found = hc.explore(sites, "tp", "ss", station="Site 3", colour="site", start="2021-01-01")
    assert "from 2021-01-01" in hc.describe(found)
    drawn = {trace.name: len(trace.x) for trace in next(iter(hc.figures(found).values())).data}
    assert (drawn["Site 3"], drawn["11 other sites"]) == (12, 132)
