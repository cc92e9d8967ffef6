import json

import pytest

import hydrocore as hc
from benchmarks.scorers import files as checker
from hydrocore.records.units import Variable
from tests.made import recognised


@pytest.fixture
def faults(shared, run, monkeypatch):
    """The scorer's verdicts on a folder, with `hydrocore inspect` run in this process."""
    flags = []

    def inspect(path, site):
        outcome = run("inspect --csv", path, *flags, *(["--site", site] if site else []))
        if outcome.code:
            raise ValueError(outcome.err)
        return outcome.table

    def of(folder, *given):
        flags[:] = given
        entries = json.loads((shared / folder / "expected.json").read_text("utf-8"))
        found = {entry["file"]: checker.faults(shared / folder, entry) for entry in entries}
        return {name: own for name, own in found.items() if own}

    monkeypatch.setattr(checker, "inspect", inspect)
    return of


@pytest.mark.parametrize("folder", ["files", "files/made", pytest.param("files/more", marks=pytest.mark.exhaustive)])
def test_every_file_is_read_right(faults, folder):
    # A file of digits with one odd letter does not tell its code page, so that is asked.
    assert all("Encoding" in fault for own in faults(folder).values() for fault in own)


@pytest.mark.parametrize(
    ("folder", "unread"),
    [
        ("files/made", set()),
        ("files/third", set()),
        ("files/made-more", {"shef_lines.txt"}),
        ("files/made-fourth", set()),
    ],
)
@pytest.mark.exhaustive
def test_no_file_is_misread_and_our_proposals_are_right(faults, folder, unread):
    assert not [fault for own in faults(folder).values() for fault in own if fault.startswith("misread")]
    assert set(faults(folder, "--accept")) == unread


def test_the_traps_do_not_become_series(shared):
    def variables(name):
        return {series.variable for series in recognised(hc.read_station(shared / "files" / name))}

    assert Variable.DISCHARGE not in variables("minidot_2019-12-13.txt") | variables("usgs_iv_davis_branch.txt")
    assert Variable.WATER_TEMPERATURE not in variables("toa5_daily_weather.dat") | variables("jma_tokyo_daily_2018.csv")
    assert variables("hobo_temp_degf.csv") == {Variable.WATER_TEMPERATURE}
    assert hc.read_station(shared / "files/usgs_dv_salt_river.txt").constituents == ("ssc",)
    held = hc.read_station(shared / "files/wqx3_black_earth_creek.csv").series
    assert {"nh4", "nh4_as_nh4", "srp", "po4_as_po4"} <= {series.name for series in held}


def test_arkansas_in_cubic_feet_is_caught_by_its_runoff(arkansas):
    unitless = (arkansas.flow * 35.314667).rename("Q").to_frame()
    assert "in ft³/s? It states no unit. That gives 112 mm" in " ".join(
        hc.read_station(unitless, area_km2=395_784).cautions_about()
    )
    assert hc.read_station(unitless, area_km2=395_784, units={"Q": "cfs"}).cautions_about() == ()
