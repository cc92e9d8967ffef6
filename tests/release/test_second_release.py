"""The projects and recipes that release 0.2.0 saved open whole."""

import json
from pathlib import Path

import pytest

import hydrocore as hc
from tests.release.make_second_release import held, recipes, summary

FOLDER = Path(__file__).with_name("0.2.0")
EXPECTED = json.loads((FOLDER / "expected.json").read_text("utf-8"))


@pytest.mark.parametrize("name", EXPECTED["projects"])
def test_a_project_keeps_its_stations_settings_and_loads_and_stays_so_when_saved_again(name, tmp_path):
    first = hc.open_project(FOLDER / f"{name}.hydrocore")
    again = hc.open_project(hc.save_project(first.station, tmp_path / "again.hydrocore"))
    for project in (first, again):
        for station, released in zip((project, *project.others), EXPECTED["projects"][name], strict=True):
            now = summary(station)
            assert now["held"] == released["held"]
            assert released["settings"].items() <= now["settings"].items()
            assert now["load_kg"] == pytest.approx(released["load_kg"])


def test_saved_targets_are_still_judged():
    tables = hc.open_project(FOLDER / "several-stations.hydrocore").others[0].tables("target")
    assert {"Target for the load, by year", "Days over the standard"} <= tables.keys()


@pytest.mark.parametrize(("name", "source"), [each[:2] for each in recipes()], ids=[*EXPECTED["recipes"]])
def test_a_recipe_reads_its_file_as_it_did(name, source):
    assert held(hc.read_station(source, recipe=FOLDER / f"{name}.recipe.json")) == EXPECTED["recipes"][name]
