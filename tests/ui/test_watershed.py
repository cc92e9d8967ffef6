import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import hydrocore as hc
from hydrocore.analyses.region.compose import chosen_region
from hydrocore.io.reading import read_tables
from hydrocore.report import content
from hydrocore.watershed import budget
from hydrocore.workspace import project_file
from hydrocore.workspace.network_changes import with_network
from tests.watershed.networks import simulated, stations, steady


@pytest.fixture
def opened(dashboard):
    return dashboard.upload(sites=steady().to_csv(index=False), stations=stations().to_csv(index=False))


def test_many_sites_open_on_their_data_and_then_give_a_budget(opened):
    assert "ranges from 0.100 mg/L at North to 0.300 mg/L at Mid" in opened.headline
    assert "comes from the reach above Mid" in opened.go("Budget").headline
    opened.tab("What if").choose("By (%)", 50.0).choose("Target at the outlet (t)", 8.0)
    assert "from 9.85 t to 6.69 t" in opened.text
    assert "from under 1% to " in opened.text


def test_the_budget_takes_the_loads_that_the_overview_has_estimated(dashboard, monkeypatch):
    rows = steady((0.11, 0.22, 0.33, 0.33))
    dashboard.upload(sites=rows.to_csv(index=False), stations=stations().to_csv(index=False)).go("Overview")
    monkeypatch.setattr(budget, "station_loads", lambda *_: pytest.fail("a station was fitted again"))
    # 1.04 m³/s at 0.33 mg/L.
    assert "10.8 t of total phosphorus a year" in dashboard.go("Budget").headline


def test_the_demo_and_the_users_watershed_keep_their_own_targets(opened):
    assert "meets the target" not in opened.go("Budget").tab("What if").text
    opened.choose("Target at the outlet (t)", 8.0).choose("Station", "valley")
    assert "target of 9.50 t" in opened.tab("What if").choose("By (%)", 10.0).text
    work = opened.session.work
    joined = work.with_new(work.stations[0])
    for each in (*work.stations, *joined.stations):
        assert (each.settings["budget_target_kg"], each.settings["budget_cut_pct"]) == ({"tp": 8000}, 30)


def test_a_watersheds_report_holds_its_budget_unasked(opened):
    assert "comes from the reach above Mid" in opened.go("Report").text
    chapters = {each.view.title: each for each in content.gather(opened.session.context()).chapters}
    assert any("were cut by 30%" in block for block in chapters["Budget"].essentials if isinstance(block, str))


def test_the_network_is_saved_and_a_changed_row_keeps_the_others(opened):
    work = opened.session.work
    nodes = [
        replace(node, station="Top", area_km2=35) if node.station == "North" else node for node in work.watershed.nodes
    ]
    changed = with_network(work, nodes, read_tables)
    assert changed.stations[1].station is work.stations[1].station
    again = hc.read_watershed(io.BytesIO(project_file.pack(changed.saved())))
    assert set(again.nodes) == set(nodes)
    with pytest.raises(hc.InputError, match="loop"):
        with_network(
            work, [replace(node, downstream=node.downstream or "Mid") for node in work.watershed.nodes], read_tables
        )


def test_the_open_stations_feed_the_region(dashboard):
    rows = simulated(0, 2)[0]
    dashboard.upload(sites=rows.to_csv(index=False), stations=stations().to_csv(index=False)).go("Region")
    region = chosen_region(dashboard.press("Use the 4 open stations").session.context())
    assert len(region.samples) == rows["tp_mgl"].count()
    assert region.attributes["area_km2"].sum() == 274


def test_a_site_that_cannot_be_read_is_listed_and_its_neighbours_are_linked(dashboard):
    rows = steady(years=1).query("site != 'Mid'")
    dashboard.upload(sites=rows.to_csv(index=False), stations=stations().to_csv(index=False))
    assert 'Mid: The files have no site "Mid"' in dashboard.text
    assert dashboard.session.work.watershed.network["downstream"].tolist()[:2] == ["Mouth", "Mouth"]


def _samples_of(*sites):
    months = pd.date_range("2010-01-15", periods=96, freq="30D")
    falling = np.exp(-np.arange(96) / 100 + 0.1 * np.sin(np.arange(96)))
    tables = (pd.DataFrame({"site": site, "date": months, "tp_mgl": n * falling}) for n, site in enumerate(sites, 1))
    return pd.concat(tables).to_csv(index=False)


def test_a_file_of_two_named_sites_opens_both(dashboard):
    dashboard.upload(samples=_samples_of("Above", "Below"))
    assert set(dashboard.session.work.watershed.stations) == {"Above", "Below"}


def test_a_report_of_sites_without_flow_leads_with_all_of_them(dashboard):
    dashboard.upload(samples=_samples_of("Ash", "Beech", "Cedar"))
    report = content.gather(dashboard.session.context())
    of_all_sites = next(each.view for each in report.chapters if each.view.title == "State and trend")
    assert report.overview.title == "3 sites"
    assert report.overview.headline == of_all_sites.headline
