import pickle

import numpy as np
import pandas as pd
import pytest

import hydrocore as hc
from hydrocore.analyses.budget.views.diagrams import station_map
from hydrocore.workspace.display import Display
from tests.made import codes
from tests.watershed.networks import AREAS, LINKS, simulated, stations, steady

A_YEAR = 86.4 * 365.25 / 100  # kg from a km² at 1 mg/L
GAINS = [4 * A_YEAR, 6 * A_YEAR, 20 * A_YEAR, 1.2 * A_YEAR]


@pytest.fixture(scope="module")
def watershed():
    return hc.read_watershed(steady(), stations=stations())


@pytest.fixture(scope="module")
def sprague(shared):
    folder = shared / "watershed"
    return hc.read_watershed(folder / "samples.csv", *folder.glob("1*.txt"), stations=folder / "stations.csv")


@pytest.mark.exhaustive
def test_the_sprague_has_its_published_budget(sprague, shared):
    published = pd.read_csv(shared / "watershed/published.csv").query("constituent == 'TP'").groupby("place")["load_kg"]
    budget = hc.load_budget(sprague, "tp", start="2001-10-01", end="2014-09-30")
    reaches = budget.reaches
    assert reaches["load_kg"].to_dict() == pytest.approx(published.mean()[reaches.index].to_dict(), rel=0.1)
    assert len(reaches) == 6
    assert reaches["gain_kg"].idxmax() == "Godowa"
    assert reaches.loc["Power", "verdict"] == "no clear gain or loss"
    assert "comes from the reach above Godowa" in hc.describe(budget)


def test_gains_have_their_closed_form_and_add_up(watershed):
    reaches = hc.load_budget(watershed).reaches
    assert reaches["gain_kg"].tolist() == pytest.approx(GAINS, rel=1e-3)
    assert reaches["yield_kg_km2"].tolist() == pytest.approx(np.array(GAINS) / [40, 30, 30, 4], rel=1e-3)
    assert reaches["flow_gain_m3s"].tolist() == pytest.approx([0.4, 0.3, 0.3, 0.04])
    assert reaches["outlet_share"].sum() == pytest.approx(1)


def test_a_small_difference_of_large_loads_is_unclear_by_the_gauges_errors(watershed):
    mouth, exact = (hc.load_budget(watershed, gauge_error_pct=error).reaches.loc["Mouth"] for error in (8, 0))
    assert (mouth["verdict"], exact["verdict"]) == ("no clear gain or loss", "gain")
    half = np.log(1.08) * np.hypot(30, 31.2) * A_YEAR
    assert (mouth["gain_high_kg"] - mouth["gain_low_kg"]) / 2 == pytest.approx(half, rel=0.08)


def test_stations_that_share_a_gauge_share_its_error():
    rows = steady()
    rows.loc[rows["site"] == "Mouth", "discharge_m3s"] = np.nan
    table = stations().assign(neighbour=[None, None, None, "Mid"])
    mouth = hc.load_budget(hc.read_watershed(rows, stations=table)).reaches.loc["Mouth"]
    assert mouth["verdict"] == "gain"
    assert mouth["gain_kg"] == pytest.approx(GAINS[3], rel=1e-3)


@pytest.mark.exhaustive
def test_the_intervals_of_gains_hold_what_was_made():
    held = []
    for seed in range(5):
        rows, true = simulated(seed, 3, same_days=seed % 2)
        reaches = hc.load_budget(hc.read_watershed(rows, stations=stations()), gauge_error_pct=0).reaches
        held += true.between(reaches["gain_low_kg"], reaches["gain_high_kg"]).tolist()
    assert np.mean(held) >= 0.8


def test_years_and_seasons(watershed):
    years = hc.load_budget(watershed).by_year().loc["Mid"]
    assert years["gain_kg"].to_dict() == pytest.approx({2001: 20 * 315.36, 2002: 20 * 315.36}, rel=1e-3)
    spring = hc.load_budget(watershed, months=(3, 5))
    assert spring.reaches.loc["Mid", "gain_kg"] == pytest.approx(20 * 0.864 * 92, rel=1e-3)
    assert "a season, from March to May" in hc.describe(spring)
    assert not spring.by_year()["missing_days"].any()


def test_point_sources_are_shown_apart(watershed):
    months = [("Mid", "Works", f"{year}-{month}", 100) for year in (2000, 2001, 2002) for month in range(1, 13)]
    given = pd.DataFrame([*months, ("North", "Farm", None, 50)], columns=["station", "source", "period", "load_kg"])
    reaches = hc.load_budget(watershed, point_sources=given).reaches
    assert reaches["point_kg"].tolist() == pytest.approx([50, 0, 1200, 0], rel=2e-3)
    assert reaches.loc["Mid", "rest_kg"] == pytest.approx(GAINS[2] - 1200, rel=2e-3)
    with pytest.raises(hc.InputError, match='"Nowhere", which has no reach'):
        hc.load_budget(watershed, point_sources=given.assign(station="Nowhere"))


def test_a_point_source_counts_for_its_own_constituent_in_any_spelling(watershed):
    given = pd.DataFrame({"station": "Mid", "constituent": ["P", "TP", "nitrogen"], "load_kg": [100, 20, 7000]})
    assert hc.load_budget(watershed, point_sources=given).reaches.loc["Mid", "point_kg"] == pytest.approx(120, rel=2e-3)
    with pytest.raises(hc.InputError, match='"Fosfor-x", which no station has'):
        hc.load_budget(watershed, point_sources=given.assign(constituent="Fosfor-x"))


def test_a_cut_is_carried_downstream_in_proportion():
    budget = hc.load_budget(hc.read_watershed(steady((0.1, 0.2, 0.3, 0.15)), stations=stations()))
    cut = budget.what_if("Mid", 0.3, target_kg=(15.6 - 0.3 * 20 * 15.6 / 30) * A_YEAR)
    assert cut.before - cut.load == pytest.approx(0.3 * GAINS[2] * 15.6 / 30, rel=1e-3)
    assert cut.chance == pytest.approx(0.5, abs=0.06)
    assert cut.chance_before < 0.01
    assert pickle.loads(pickle.dumps(budget)).what_if("Mid", 0.3).load == cut.load


def test_a_station_without_loads_joins_its_reach_to_the_next():
    rows = steady()
    rows.loc[rows["site"] == "Mid", "tp_mgl"] = np.nan
    budget = hc.load_budget(hc.read_watershed(rows, stations=stations()))
    assert budget.reaches.loc["Mouth", "gain_kg"] == pytest.approx(GAINS[2] + GAINS[3], rel=1e-3)
    assert "station-left-out" in codes(budget)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (stations(LINKS | {"Mouth": "North"}), "loop: North → Mid → Mouth → North"),
        (stations(LINKS | {"Mouth": "Mouth"}), "loop: Mouth → Mouth"),
        (stations(LINKS | {"Mouth": "Sea"}), '"Sea", which is no station'),
        (stations(areas=AREAS | {"Mid": 60}), "North and South above it drain 70 km²"),
        (stations(areas=AREAS | {"Mid": None, "Mouth": 60}), "Mid above it drain 70 km²"),
        (stations(areas=AREAS | {"Mid": "big"}), 'line 4: The area_km2 "big" is no number'),
    ],
)
def test_a_wrong_network_gets_a_clear_message(table, words):
    with pytest.raises(hc.InputError, match=words):
        hc.read_watershed(steady(years=1), stations=table)


def test_the_command_gives_the_budget_of_a_folder_with_its_report(run, tmp_path):
    steady().to_csv(tmp_path / "all.csv", index=False)
    stations().to_csv(tmp_path / "stations.csv", index=False)
    table = run("budget --csv", tmp_path, "-o", tmp_path / "report.html").table
    assert table["station"].tolist() == list(LINKS)
    assert table["gain_kg"].tolist() == pytest.approx(GAINS, rel=1e-3)
    assert "comes from the reach above Mid" in (tmp_path / "report.html").read_text("utf-8")
    assert "from 9.85 t to 6.69 t" in run("budget --reach Mid --cut 50", tmp_path).out


def test_a_part_of_a_year_never_stands_beside_whole_years():
    rows = steady()
    short = rows[(rows["site"] != "South") | rows["date"].between("2001-04-01", "2001-09-30")]
    budget = hc.load_budget(hc.read_watershed(short, stations=stations()))
    assert budget.reaches.loc["Mid", "gain_kg"] == pytest.approx(GAINS[1] + GAINS[2], rel=1e-3)
    pair = hc.load_budget(hc.read_watershed(short, stations=stations({"South": "Mid", "Mid": None})))
    assert pair.reaches["days"].tolist() == [183, 183]
    assert "in the 183 days" in hc.describe(pair)


def test_losses_other_outlets_and_oversized_sources_are_named():
    watershed = hc.read_watershed(steady((0.1, 0.2, 0.3, 0.15)), stations=stations(LINKS | {"North": None}))
    said = hc.describe(hc.load_budget(watershed, point_sources=pd.DataFrame({"station": ["South"], "load_kg": [1e6]})))
    assert all(words in said for words in ("is lost above Mouth", "below North either", "more than the reach gains"))


@pytest.mark.parametrize(("with_tiles", "kind", "north"), [(False, "scatter", "y"), (True, "scattermap", "lat")])
def test_the_map_has_tiles_only_on_request(with_tiles, kind, north):
    table = stations().assign(latitude=[50.3, 50.1, 50.2, 50.25], longitude=[7.0, 7.0, 7.2, 7.4])
    figure = station_map(hc.load_budget(hc.read_watershed(steady(), stations=table)), Display().mass(), with_tiles)
    assert {trace.type for trace in figure.data} == {kind}
    assert {value for trace in figure.data[1:] for value in trace[north]} == set(table["latitude"])
