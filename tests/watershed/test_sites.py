import numpy as np
import pandas as pd
import pytest
import scipy

import hydrocore as hc
from hydrocore.io.site_catalogue import degrees
from hydrocore.stats import kaplan_meier
from tests.cases.test_cases import files
from tests.made import file, power_law_river
from tests.watershed.networks import stations, steady


@pytest.mark.exhaustive
def test_the_raw_files_of_the_sprague_open_in_one_go(shared):
    folder = shared / "watershed"
    watershed = hc.read_watershed(folder / "samples.csv", *folder.glob("1*.txt"))
    network = watershed.network.set_index("station")
    assert len(network) == 9
    assert "DI Blank" in watershed.notes[0]
    assert not watershed.problems
    assert network.loc["Sycan R @ Drews Rd", "neighbour"] == "11499100"
    assert network.loc["NF Sprague @ 3411 Rd", ["latitude", "longitude"]].tolist() == pytest.approx(
        [42.497, -121.0056], abs=1e-3
    )
    assert {"blank above its limit", "duplicates"} <= set(watershed.findings()["kind"])


@pytest.mark.exhaustive
def test_a_file_of_stacked_sites_runs_in_a_batch(run, tmp_path):
    assert run("batch --workers 1", files("stacked-sites")[0].parent, "-o", tmp_path).code == 0
    totals = [pd.read_csv(tmp_path / name / "loads.csv")["load_kg"].sum() for name in ("100", "200", "300")]
    assert totals == pytest.approx([432e3, 1915e3, 4490e3], rel=0.06)
    assert run("sites --csv", *files("stacked-sites")).table["station"].tolist() == [100, 100, 200, 200, 300, 300]


@pytest.mark.exhaustive
def test_a_sites_name_never_leads_a_batch_out_of_its_folder(run, tmp_path):
    (tmp_path / "in").mkdir()
    steady(years=1).replace({"North": "../up", "South": "a/b"}).to_csv(tmp_path / "in/all.csv", index=False)
    run("batch --workers 1 --analysis screening", tmp_path / "in", "-o", tmp_path / "out")
    assert {path.name for path in tmp_path.iterdir()} == {"in", "out"}
    assert len([*tmp_path.glob("out/*/loads.csv")]) == 4


def test_a_site_or_a_file_that_cannot_be_read_stops_nothing():
    table = pd.concat([stations(), pd.DataFrame({"station": ["Ghost"]})])
    watershed = hc.read_watershed(steady(years=1), file("%PDF-1.7", "notes.pdf"), stations=table)
    assert len(watershed.stations) == 4
    assert len(watershed.problems) == 2
    assert "Ghost" in watershed.problems[1]


def test_a_site_is_paired_with_the_gauge_that_its_gaugings_follow():
    rivers = [power_law_river(seed, years=2) for seed in (1, 2)]
    gauges = [file(river[["discharge_m3s"]].to_csv(), f"{name}.csv") for name, river in zip("AB", rivers, strict=True)]
    visits = pd.concat({"Upper": rivers[1].iloc[::14] * [0.3, 1], "Lower": rivers[0].iloc[::14]}, names=["site"])
    watershed = hc.read_watershed(visits.reset_index(), *gauges)
    assert watershed.network["neighbour"].tolist() == ["B", "A"]
    filled = hc.fill_flow(watershed.stations["Upper"]).daily["discharge_m3s"]
    assert filled.mean() == pytest.approx(0.3 * rivers[1]["discharge_m3s"].mean(), rel=0.05)


def test_blanks_and_duplicates_are_judged_and_are_no_stations():
    days = pd.date_range("2020-01-15", periods=10, freq="30D")
    values = {
        "Blank Creek": 0.2 + np.arange(10) / 100,
        "Ford": 0.2 - np.arange(10) / 100,
        "Field blank": ["<0.01"] * 8 + [0.05] * 2,
    }
    rows = pd.concat(
        {name: pd.DataFrame({"date": days, "tp_mgl": own}) for name, own in values.items()}, names=["site"]
    )
    rows["TP dup"] = [*1.5 * values["Blank Creek"], *[None] * 20]
    watershed = hc.read_watershed(rows.reset_index("site").reset_index(drop=True))
    found = watershed.findings().set_index("kind")
    assert list(watershed.stations) == ["Blank Creek", "Ford"]
    assert found.loc["duplicates", "effect"] == pytest.approx(0.4)
    assert found.loc["blank above its limit", "count"] == 2


def test_quantiles_under_non_detects_are_those_of_kaplan_and_meier():
    random = np.random.default_rng(0)
    true, limits = random.lognormal(0, 1, 4000), random.choice([0.3, 1.5], 4000)
    values, below, mean = kaplan_meier.summary(np.maximum(true, limits), true < limits, [0.05, 0.25, 0.5, 0.9])
    assert below.tolist() == [True, False, False, False]
    assert values[0] == 0.3
    assert values[1:] == pytest.approx(np.exp(scipy.special.ndtri([0.25, 0.5, 0.9])), rel=0.06)
    assert mean == pytest.approx(true.mean(), rel=0.02)


@pytest.mark.parametrize(
    ("text", "angle"), [("N42-30'36\"", 42.51), ("121°15'W", -121.25), ("-3.5", -3.5), ("n/a", None)]
)
def test_positions_as_people_write_them(text, angle):
    assert degrees(text) == angle
