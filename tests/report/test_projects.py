import io
import json
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import hydrocore as hc
from hydrocore.io import limits
from hydrocore.io.demos import DEMOS
from hydrocore.report import content
from hydrocore.workspace.opening import station_context
from hydrocore.workspace.settings import Settings
from tests.made import codes, file

# Saved by the first release from synthetic files. It stays as it is for good.
VERSION_1 = Path(__file__).with_name("version-1.hydrocore")


def every_table(station, **settings):
    return {
        (title, table.title): table.frame
        for title, table in content.gather(station_context(station, **settings)).tables()
    }


def assert_same_after_saving(station, path, **settings):
    reopened = hc.read_station(hc.save_project(station, path, **settings))
    before, after = every_table(station, **settings), every_table(reopened)
    assert reopened == station
    assert before.keys() == after.keys()
    assert len(before) > 4
    for key in before:
        pd.testing.assert_frame_equal(before[key], after[key], check_exact=True)


@pytest.mark.parametrize("demo", DEMOS)
@pytest.mark.exhaustive
def test_a_demo_opens_with_identical_numbers(demo, tmp_path):
    assert_same_after_saving(hc.demo_station(demo), tmp_path / "saved.hydrocore", year_start=4)


def test_real_files_open_with_their_corrections_exclusions_and_settings(shared, tmp_path):
    names = ("files/egret_choptank_flow.txt", "peers/choptank-samples.csv")
    station = hc.read_station(*(shared / name for name in names), area_km2=293, units={"Qdaily": "cfs"})
    station = station.edited([hc.Edit(station.constituents[0], "2000-01-01", "2000-12-31")])
    assert_same_after_saving(station, tmp_path / "any name", method="loadest", loadest_model=4, end="2005-09-30")
    assert hc.open_project(tmp_path / "any name").loads().parts["LOADEST models"].index.tolist() == [4]


def test_a_file_of_version_1_opens_whole():
    project = hc.open_project(VERSION_1)
    assert project.station.site.name == "Mill Brook"
    assert project.station.site.area_km2 == 12.5
    assert project.station.edits == (hc.Edit("tp", "2020-03-01", "2020-03-01"),)
    assert (project.settings["method"], project.settings["year_start"]) == ("interpolation", "01-01")
    # 2,000 L/s at 0.5 mg/L is 86.4 kg a day, once the sample of 9 mg/L is left out.
    assert project.loads().totals("year")["load_kg"].tolist() == pytest.approx([86.4 * 366])
    assert len(project.tables("region")["Each station, left out"]) == 6


def rewritten(change=lambda manifest: None, **members):
    packed = io.BytesIO()
    with zipfile.ZipFile(VERSION_1) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new:
        manifest = json.loads(old.read("project.json"))
        change(manifest)
        contents = {name: old.read(name) for name in old.namelist()} | {"project.json": json.dumps(manifest)}
        for name, data in (contents | members).items():
            new.writestr(name, data)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (VERSION_1.read_bytes()[:-200], "is damaged"),
        (rewritten(**{"files/0": "date,Q\n2020-01-01,1\n"}), "does not match its checksum"),
        (rewritten(**{"project.json": "[" * 100_000}), "is damaged"),
        (rewritten(lambda m: m.update(version=5)), "newer Hydrocore"),
        (rewritten(lambda m: m.pop("files")), "is damaged"),
        (rewritten(lambda m: m["options"].update(area_km2="wide")), "area_km2"),
        (b"date,q\n", "not a saved project"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_or_newer_project_is_refused(data, words):
    with pytest.raises(hc.InputError, match=words):
        hc.open_project(file(data, "saved"))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("method", "magic"),
        ("storm_samples", []),
        ("scenario_factor", None),
        ("low_oxygen_mgl", [1, 2, 3, 4, 5, 6, 7]),
        ("end", "soon"),
        ("target_kg", {"tp": -1}),
        ("supply_by_hand", {"steady_input": None}),
        ("colour", "red"),
    ],
)
def test_a_setting_that_is_not_valid_falls_back_with_a_note_and_the_others_stay(name, value):
    project = hc.open_project(file(rewritten(lambda manifest: manifest["settings"].update({name: value}))))
    assert project.settings.get(name) == Settings().flat.get(name)
    assert project.settings["year_start"] == "01-01"
    assert "invalid-setting" in codes(project.loads())


def test_a_project_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**20)
    with pytest.raises(hc.InputError, match="unpacks to"):
        hc.open_project(file(rewritten(padding=bytes(2**21))))
