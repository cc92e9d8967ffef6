"""A student with raw loggers, and a researcher who explores, on real records."""

import io

import pandas as pd
import pytest

from tests.gauging.streams import FAGAALU

pytestmark = pytest.mark.exhaustive


def click_point(visitor, plot, number):
    point = visitor.page.locator(".js-plotly-plot").nth(plot).locator(".scatterlayer .point").nth(number)
    point.scroll_into_view_if_needed()
    box = point.bounding_box()
    visitor.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    visitor.page.wait_for_timeout(200)
    visitor.page.mouse.down()
    visitor.page.mouse.up()
    return visitor.settle(900)


def test_raw_loggers_give_the_published_flow_in_seven_actions(visitor, shared):
    folder = shared / "stage/fagaalu"
    visitor.open().upload(*(folder / f"{name}.csv.gz" for name in ("levelogger", "barologger", "tipping_bucket")))
    visitor.choose("One tip is", "0.254 mm").press("Use my answer").go("Gauge").choose("Its units", "cm and L/s")
    visitor.page.get_by_label("A stage and its flow on each line").fill(
        "\n".join(FAGAALU.split()[1:-2]).replace("=", " ")
    )
    visitor.press("Use this rating")
    readings = pd.read_csv(io.BytesIO(visitor.download("Download every reading")))
    published = pd.read_csv(folder / "published_stage_flow.csv.gz")["Q(L/s)"]
    assert readings["discharge_m3s"].sum() == pytest.approx(published.sum() / 1000, rel=0.01)
    series = visitor.go("Station").tab("Series").download_table().set_index("variable")
    assert series.loc["rain", "count"] * series.loc["rain", "mean"] == pytest.approx(0.254 * 8081, rel=0.001)


def test_a_click_leaves_a_gauging_out_and_can_be_undone(visitor):
    visitor.open("Gauge").press("Try it on a demo").tab("Gaugings")
    gaugings = len(visitor.download_table())
    assert len(click_point(visitor, 0, 3).download_table()) == gaugings - 1
    assert len(visitor.press("Undo").download_table()) == gaugings


def test_a_scatter_plot_is_pinned_to_the_report_in_six_actions(visitor, shared):
    visitor.open().upload(shared / "rivers/tarland.csv").go("Explore").choose("Against", "Discharge")
    headline = visitor.headline
    assert "with discharge" in headline
    report = visitor.press("Pin to the report: One against the other").go("Report").download("Download report").decode()
    assert headline.replace("\u2060", "").partition(",")[0] in report
    assert " against discharge" in report


def test_a_selected_reading_lights_up_and_can_be_left_out(visitor):
    click_point(visitor.open("Explore"), 0, 0)
    lit = "plots => plots.map(plot => plot.data.some(trace => trace.name == 'Selected'))"
    assert visitor.page.locator(".st-key-main .js-plotly-plot").evaluate_all(lit) == [True, True]
    assert "481 pairs" in visitor.text
    assert "480 pairs" in visitor.press("Leave out 1 reading of total phosphorus").text
    assert visitor.tab("Correlations").headline != click_point(visitor, 2, 9).headline


def test_a_click_on_the_grid_of_sites_opens_its_record(visitor, shared):
    visitor.open().upload(shared / "survey/lavaca.csv").go("Overview").tab("State and trend")
    assert "The samples and their slope" in click_point(visitor, 1, 0).text
