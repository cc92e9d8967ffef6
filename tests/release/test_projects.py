import json
from pathlib import Path

import pytest

import hydrocore as hc
from hydrocore.io.sources import load
from hydrocore.workspace.opening import station_context
from tests.release.make_projects import summary
from tests.ui.conftest import dashboard  # noqa: F401

FOLDER = Path(__file__).with_name("projects")
EXPECTED = json.loads((FOLDER / "expected.json").read_text("utf-8"))


def assert_whole(station, chosen, name):
    found = summary(station, chosen)
    assert [series for series in EXPECTED[name]["series"] if series not in found["series"]] == []
    assert found["chosen"] == EXPECTED[name]["chosen"]


@pytest.mark.parametrize("name", EXPECTED)
def test_a_project_of_the_first_release_opens_whole_and_stays_so_when_saved_again(name, tmp_path):
    first = hc.read_station(FOLDER / f"{name}.hydrocore")
    again = hc.read_station(hc.save_project(first, tmp_path / "again.hydrocore"))
    for station in (first, again):
        assert_whole(station, station_context(station).settings.constituent, name)


def test_the_page_opens_them_too(dashboard):  # noqa: F811
    for name in EXPECTED:
        dashboard.session.open([load(FOLDER / f"{name}.hydrocore")])
        assert dashboard.session.pending is None, name
        assert_whole(dashboard.session.loaded.station, dashboard.session.settings.constituent, name)


def test_sites_that_the_first_release_pooled_are_now_a_doubt():
    assert hc.read_station(FOLDER / "unnamed-sites.hydrocore").cautions_about()[0].code == "pooled-sites"
