"""A page's Python prints what the page shows."""

import pandas as pd
import pytest

import hydrocore as hc
from hydrocore.io.sources import Upload
from hydrocore.ui.frame import PAGES
from tests.io.test_layout import LAYOUT, ODD
from tests.ui.conftest import plain

WITHOUT_PYTHON = ("Station", "Overview", "Report")
CHOICES = {"units": "us", "year_start": "01-01", "months": "3-7", "report_from": "2016-01-01", "method": "loadest"}
CHOICES |= {"target_kg": {"tp": 4000.0}, "supply_model": "case1", "k600": 8.0, "oxygen_days": 3, "correction": "duan"}
CHOICES |= {"gauge_error_pct": 20.0, "laboratory_error_pct": 3.0}


def assert_prints_the_page(dashboard, capsys):
    code = dashboard.settle().tab("Python").app.code[0].value
    with pd.option_context("display.width", 80, "display.max_columns", 4):
        exec(code, {})
    printed = capsys.readouterr().out
    figures = [f"{plain(metric.label)}: {plain(metric.value)}" for metric in dashboard.app.metric]
    figures += [plain(metric.proto.delta_description) for metric in dashboard.app.metric]
    assert figures or dashboard.app.title[0].value == "Explore"
    assert [text for text in (dashboard.headline, *figures) if text not in printed] == []
    return printed


@pytest.mark.parametrize("choices", [{}, CHOICES], ids=["defaults", "choices"])
@pytest.mark.parametrize("title", [title for title in PAGES if title not in WITHOUT_PYTHON])
@pytest.mark.exhaustive
def test_the_python_tab_prints_the_headline_and_the_key_figures(dashboard, capsys, title, choices):
    if title == "Gauge":
        dashboard.go(title).session.show("logger")
        choices = {name: choice for name, choice in choices.items() if name == "units"}
    if title == "Before and after":  # its control needs the years before 2016
        choices = {name: choice for name, choice in choices.items() if name != "report_from"}
    dashboard.go(title).session.change(**choices)
    printed = assert_prints_the_page(dashboard, capsys)
    assert title != "Daily loads" or "load_kg" in printed


@pytest.mark.parametrize("title", WITHOUT_PYTHON)
def test_the_pages_that_are_not_tried_have_no_python_tab(dashboard, title):
    assert "Python" not in dashboard.go(title).tabs


def test_a_station_with_a_layout_or_a_recipe_is_read_as_the_page_read_it(dashboard, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "odd.txt").write_text(ODD)
    station = hc.read_station("odd.txt", layout=LAYOUT)
    dashboard.session.open([Upload("odd.txt", ODD.encode())])
    dashboard.session.reread(layouts=(LAYOUT,))
    assert_prints_the_page(dashboard.go("Daily loads"), capsys)

    project = hc.save_project(
        hc.read_station("odd.txt", recipe=hc.save_recipe(station, "a.recipe.json"), name="Odd"), "odd.hydrocore"
    )
    dashboard.session.open([Upload(project.name, project.read_bytes())])
    assert_prints_the_page(dashboard.settle(), capsys)
