from pathlib import Path

import pytest

import hydrocore as hc
from hydrocore.home import dashboard_folder
from hydrocore.ui.frame import PAGES
from tests.browser.driver import serve
from tests.conftest import SHARED
from tests.made import power_law_river


@pytest.mark.exhaustive
def test_uploaded_files_give_both_curves_and_annual_loads(visitor):
    files = [SHARED / "peers/choptank-flow.csv", SHARED / "peers/choptank-samples.csv"]
    if not SHARED.is_dir():
        files = [dashboard_folder() / "data/flashy/daily.csv"]
    visitor.open().upload(*files).go("L–Q curve")
    assert {"Sample", "Uncorrected", "Corrected (Ferguson)"} <= set(visitor.drawn_traces())
    station = hc.read_station(*files)
    expected = hc.estimate_loads(station, station.constituents[0]).totals()
    downloaded = visitor.go("Daily loads").download_table()
    assert downloaded["period"].tolist() == list(expected.index)
    assert downloaded["load_kg"].to_numpy() == pytest.approx(expected["load_kg"].to_numpy())


@pytest.mark.parametrize("title", PAGES)
@pytest.mark.exhaustive
def test_each_page_works_as_the_first_address_on_a_cold_server(visit, title):
    script = Path(PAGES[title].script)
    with serve() as cold:
        visitor = visit(cold).open("" if script.name == "app.py" else script.stem)
        assert visitor.text.startswith(title)
        if title == "Gauge":  # the valley has no stage, so this page offers a demo of its own
            visitor.press("Try it on a demo")
        assert "Synthetic demo data" in visitor.text
        assert visitor.headline
        visitor.page.close()


@pytest.mark.exhaustive
def test_the_user_answers_a_question_and_corrects_a_unit_on_the_page(visitor, tmp_path):
    (tmp_path / "gauge.csv").write_text("date,flow\n03/04/2011,100\n05/04/2011,100\n")
    assert "could be 3 April or 4 March" in visitor.open().upload(tmp_path / "gauge.csv").text
    assert 'Is "flow" in m³/s?' in visitor.choose("Date order", "Day first").text
    text = visitor.choose("Unit", "ft³/s").press("Apply").text
    assert "2.83 m³/s" in text
    assert "is assumed" not in text
    assert "245 km²" in visitor.tab("Site facts").fill("Catchment area (km²)", "245").press("Save site facts").text
    assert "needs samples" in visitor.go("L–Q curve").text


@pytest.mark.exhaustive
def test_a_sample_clicked_on_the_plot_is_left_out_until_that_is_undone(visitor):
    before = visitor.open("LQ_curve").text
    point = visitor.page.locator(".scatterlayer .point").first.bounding_box()
    visitor.page.mouse.click(point["x"] + point["width"] / 2, point["y"] + point["height"] / 2, delay=50)
    assert {"Left out", "With all samples"} <= set(visitor.settle(900).drawn_traces())
    assert visitor.press("Undo 1 edit").text == before


@pytest.mark.exhaustive
def test_a_failed_upload_leaves_the_station_as_it_was(visitor, tmp_path):
    (tmp_path / "empty.csv").touch()
    assert "empty.csv is empty" in visitor.open().upload(tmp_path / "empty.csv").text
    assert "total phosphorus" in visitor.go("L–Q curve").headline


@pytest.mark.exhaustive
def test_choices_hold_on_every_page(visitor):
    visitor.open("LQ_curve").choose("Constituent", "Nitrate").press("US")
    assert "short tons of nitrate" in visitor.go("Daily loads").headline


@pytest.mark.exhaustive
def test_a_suspect_value_can_be_excluded_and_taken_back(visitor, tmp_path):
    river = power_law_river()
    river.iloc[500, 0] *= 100
    river.to_csv(tmp_path / "river.csv")
    assert visitor.open().upload(tmp_path / "river.csv").go("Screening").headline.startswith("1 finding")
    assert "Suspect" in visitor.drawn_traces()
    assert visitor.press("Accept").headline.startswith("No value looks wrong")
    assert visitor.press("Undo").headline.startswith("1 finding")
