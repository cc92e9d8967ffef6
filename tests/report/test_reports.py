import datetime as dt
import hashlib
import shutil
import zipfile

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

import hydrocore as hc
from hydrocore.analyses.catalogue import ANALYSES
from hydrocore.home import dashboard_folder
from hydrocore.report.snippet import snippet
from hydrocore.views.view import Table
from hydrocore.workspace.opening import station_context
from tests.made import hostile_station

DATA = dashboard_folder() / "data"


def test_the_report_opens_with_the_answer_and_ends_with_its_provenance(farmland, tmp_path):
    station = farmland.edited([hc.Edit("tp", "2015-01-01", "2015-01-31")])
    text = hc.write_report(station, tmp_path / "r.html", method="wrtds", analyses=["rating"]).read_text("utf-8")
    first, _, rest = text.partition("</header>")
    yearly = hc.estimate_loads(station, "tp", "wrtds").daily["load_kg"].mean() * 365.25 / 1000
    assert f"carries {yearly:.2f} t of total phosphorus a year" in first
    assert "from 2014 to 2023" in first
    assert "Synthetic demo data" in first
    assert "Supply model" not in rest
    ending = rest.partition('id="reviewers"')[2]
    checksum = hashlib.sha256((DATA / "farmland/flow.csv").read_bytes()).hexdigest()
    assert all(part in ending for part in (checksum, "2015-01-31", "wrtds", "Hirsch", "Ferguson", hc.__version__))


def test_the_workbook_has_real_dates_and_numbers_and_units_in_its_headers(farmland, tmp_path):
    path = hc.write_report(farmland, tmp_path / "r.xlsx", units="us", totals_by="month", analyses=["loads"])
    book = CalamineWorkbook.from_path(path)
    headers, first, *others = book.get_sheet_by_name("Daily loads").to_python()
    assert headers[:4] == ["Date", "Discharge (ft³/s)", "Concentration (mg/L)", "Load (lb)"]
    assert first[:2] == [dt.date(2013, 10, 1), pytest.approx(farmland.flow.iloc[0] / 0.3048**3)]
    assert len(others) == 3651
    assert book.get_sheet_by_name("Loads by month").to_python()[1][0] == dt.date(2013, 10, 1)


def test_a_users_text_is_no_markup_and_no_formula(tmp_path):
    station = hostile_station()
    text = hc.write_report(station, tmp_path / "r.html").read_text("utf-8")
    assert "<img src=x" not in text
    assert "&lt;img src=x" in text
    with zipfile.ZipFile(hc.write_report(station, tmp_path / "r.xlsx")) as book:
        assert b"=HYPERLINK" in book.read("xl/sharedStrings.xml")
        assert not any(b"<f>" in book.read(name) for name in book.namelist())


SURVEY = "date,stream,area_km2,discharge_m3s,concentration_mgl\n" + "".join(
    f"2021-0{month}-10,{stream},{area},{area * month / 90},0.1\n"
    for month in range(1, 7)
    for stream, area in (("A", 86), ("B", 30))
)


@pytest.mark.parametrize(
    ("analysis", "demo", "settings", "title", "printed"),
    [
        ("screening", "farmland", {}, "Findings", "screening.findings"),
        ("rating", "flashy", {"correction": "duan"}, "Totals with and without each correction", "curve.corrections"),
        (
            "loads",
            "farmland",
            {"method": "beale", "year_start": 4},
            "Loads by water year",
            "loads.totals(year_start=4)",
        ),
        (
            "loads",
            "flashy",
            {"method": "rating", "survey": SURVEY, "whole_area_km2": 300},
            "Daily loads",
            "loads.daily",
        ),
        ("supply", "flashy", {"supply_model": "case1", "end": "2021-09-30"}, "Simulated days", "run.daily"),
        ("oxygen", "oxygen", {"oxygen_days": 3}, "Windows", "scan.windows"),
        ("compare", "farmland", {"start": "2019-10-01"}, "Cross-validation, best first", "comparison.scores"),
        ("region", "farmland", {"region_method": "stepwise"}, "Each station, left out", "fit.validation"),
    ],
)
@pytest.mark.exhaustive
def test_a_pages_python_gives_the_numbers_on_the_page(analysis, demo, settings, title, printed, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(DATA / demo, tmp_path / demo))
    station = hc.read_station(*sorted((tmp_path / demo).glob("*.csv")), latitude=47)
    station = station.edited([hc.Edit("tp", "2021-01-01", "2021-02-28")] if station.constituents else [])
    context = station_context(station, **settings).with_constituent()
    view, names = ANALYSES[analysis].compose(context), {}
    exec(snippet(view, context), names)
    assert {type(step.result) for step in context.steps.values()} - {tuple} <= set(map(type, names.values()))
    tables = {b.title: b.frame for s in view.sections if not s.on_request for b in s.blocks() if isinstance(b, Table)}
    reproduced = eval(printed, names).select_dtypes("number")
    shown = tables[title].select_dtypes("number")
    shared = shown.columns.intersection(reproduced.columns)
    assert len(shared)
    assert len(shown)
    pd.testing.assert_frame_equal(*(each[shared].reset_index(drop=True) for each in (shown, reproduced)))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"start": "2030-01-01"}, "no flow"),
        ({"start": "2018-01-01", "end": "2016-01-01"}, "Swap"),
        ({"analyses": ["oxygen"]}, "oxygen"),
    ],
)
def test_no_report_is_written_of_what_cannot_be_analysed(farmland, tmp_path, settings, words):
    with pytest.raises(hc.InputError, match=words):
        hc.write_report(farmland, tmp_path / "r.html", **settings)
    assert not list(tmp_path.iterdir())
