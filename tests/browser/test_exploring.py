"""Zooming, saving a figure, refreshing, and holding several stations."""

import io
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import hydrocore as hc
from tests.made import power_law_river

IN_VIEW = """plot => ({
    range: plot.layout.xaxis.range,
    traces: Object.fromEntries(plot._fullData.map(trace => [trace.name, {
        x: [...trace.x], y: [...trace.y],
        axis: plot._fullLayout['yaxis' + trace.yaxis.slice(1)].range.map(
            end => plot._fullLayout['yaxis' + trace.yaxis.slice(1)].r2c(end)),
    }])),
})"""


def assert_draws_every_day(plot, name, truth):
    """The trace holds each value of the file that is in view, and its axis fits them."""
    seen = plot.evaluate(IN_VIEW)
    first, last = map(pd.Timestamp, seen["range"])
    trace, expected = seen["traces"][name], truth.dropna()[first:last]
    drawn = pd.Series(trace["y"], pd.to_datetime(trace["x"], format="ISO8601"), float).dropna()[first:last]
    assert 30 < len(expected) < 400
    assert drawn.to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-5)
    return trace["axis"], expected


def steady_river(folder, name, concentration):
    """1 m³/s carries 31.56 t a year for each mg/L."""
    river = power_law_river(years=2).assign(discharge_m3s=1.0, tp_mgl=concentration)
    (folder / f"{name}.csv").write_text(f"# name: {name}\n{river.to_csv()}", "utf-8")
    return folder / f"{name}.csv"


@pytest.mark.exhaustive
def test_a_zoom_on_maumee_draws_every_day_and_gives_the_load_of_the_stretch(visitor, shared):
    maumee = pd.read_csv(shared / "rivers/maumee.csv", index_col="date", parse_dates=True)
    visitor.open().upload(shared / "rivers/maumee.csv").go("Daily loads")
    visitor.zoom("2010-01-01", "2013-01-01").zoom("2011-03-01", "2011-07-01")
    plot = visitor.main_plot
    axis, flow = assert_draws_every_day(plot, "Measured flow", maumee["discharge_m3s"])
    assert flow.max() < max(axis) < 1.5 * flow.max()
    assert_draws_every_day(plot, "Sample", maumee["tp_mgl"] * maumee["discharge_m3s"] * 86.4)
    assert min(plot.locator(f".y{panel}tick").count() for panel in (2, 3)) >= 2, "a log axis cannot be read"

    stretch = visitor.press("Load of the days in view").download_table().iloc[0]
    measured = 86.4 * (flow * maumee["tp_mgl"].interpolate()).sum()
    assert (stretch["days"], stretch["load_kg"]) == (len(flow), pytest.approx(measured, rel=0.05))


@pytest.mark.exhaustive
def test_a_zoom_in_a_report_draws_every_day(browser, farmland, tmp_path):
    page = browser.new_page()
    page.goto(hc.write_report(farmland, tmp_path / "report.html", analyses=["loads"]).as_uri())
    plot = page.locator(".js-plotly-plot:has(.subplot.xy2)").first
    plot.evaluate("plot => Plotly.relayout(plot, {'xaxis.range': ['2018-01-01 06:00', '2018-04-01 06:00']})")
    page.wait_for_timeout(600)
    assert_draws_every_day(plot, "Measured flow", farmland.flow)
    page.close()


@pytest.mark.exhaustive
def test_a_saved_figure_has_a_journals_width_and_says_what_it_shows(visitor):
    visitor.open("LQ_curve")
    picture = ElementTree.fromstring(visitor.save_figure("SVG, one column"))
    words = " ".join(picture.itertext())
    assert picture.get("width") == "85mm"
    for part in ("Millford", "total phosphorus", "Discharge (m³/s)", "Load (kg/d)", "Sample", "Uncorrected"):
        assert part in words
    dots = Image.open(io.BytesIO(visitor.save_figure("PNG at 300 dpi, two columns")))
    assert (dots.width, np.round(dots.info["dpi"][0])) == (pytest.approx(175 / 25.4 * 300, abs=1), 300)


@pytest.mark.exhaustive
def test_a_saved_figure_leaves_out_what_has_nothing_in_view(visitor):
    def words():
        return set(ElementTree.fromstring(visitor.save_figure("SVG, two columns")).itertext())

    visitor.open()
    assert {"Rain", "Sample", "Oxygen", "Water temp."} <= words()
    visitor.zoom("2016-01-01", "2017-01-01")  # the logger ran only in 2023
    assert words() & {"Rain", "Sample", "Oxygen", "Water temp."} == {"Rain", "Sample"}
    visitor.go("Supply model")
    assert {"Fitted period", "Validation"} <= words()
    visitor.zoom("2016-01-01", "2017-01-01")
    assert words() & {"Fitted period", "Validation"} == {"Fitted period"}


@pytest.mark.exhaustive
def test_work_outlives_a_refresh_and_stays_with_its_browser(visit, server, tmp_path):
    owner = visit(server).open().upload(steady_river(tmp_path, "Alder", 2.0)).go("Daily loads").press("US")
    headline = owner.headline
    assert "69.6 short tons" in headline
    owner.page.reload()
    assert owner.settle().headline == headline

    stranger = visit(server)
    stranger.page.goto(owner.page.url)
    stranger.page.get_by_text("The work at this address is not here").wait_for()
    assert "Alder" not in stranger.page.locator("body").inner_text()
    assert "carries" not in stranger.text


@pytest.mark.exhaustive
def test_two_stations_are_compared_and_saved_together(visit, server, tmp_path):
    visitor = visit(server).open().upload(steady_river(tmp_path, "Alder", 2.0))
    visitor.choose("Further files", "Start a new station").upload(steady_river(tmp_path, "Birch", 3.0))
    table = visitor.go("Overview").download_table(1).set_index("station")
    assert table["load_kg"].to_dict() == pytest.approx({"Alder": 63_115, "Birch": 94_673}, rel=1e-3)
    (tmp_path / "both.hydrocore").write_bytes(visitor.download("Save project"))
    assert visit(server).open().upload(tmp_path / "both.hydrocore").go("Overview").headline == visitor.headline
