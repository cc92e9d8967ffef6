"""Run under release 0.3.0 (commit a90f3b0) to save the projects, the recipes and the work folder in 0.3.0/.

All data is synthetic. `expected.json` has what that release read from them. The projects of `misdirected` hold edits
that it applied to the wrong readings, so their right values come from the made data, in the test.
"""

import json
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import hydrocore as hc
from hydrocore.io.sources import Upload
from hydrocore.workspace import project_file
from hydrocore.workspace.opening import as_project, saved_together, station_context
from hydrocore.workspace.shelf import Shelf
from hydrocore.workspace.work import OpenStation, Work

DAYS = pd.date_range("2018-10-01", "2020-09-30")
FLOW, TP, NO3 = np.random.default_rng(3).lognormal([[1], [-2], [1]], 0.4, (3, len(DAYS))).round(3)
HOURS = pd.date_range("2020-02-20", "2020-04-10", freq="h")
BROWSER, WORK = "a browser's secret", "0a1b2c3d"
POINT_SOURCES = "station,source,constituent,period,load_kg\nLower,Works,tp,,900\n"
EVERY_KIND = (
    hc.Edit("tp", "2018-10-01", "2018-11-30", reason="bottles were dirty"),
    hc.Edit("Total phosphorus", "2019-01-01", "2019-03-31", "multiply", 0.326),
    hc.Edit("no3", "2019-04-01", "2019-05-31", "offset", 0.25),
    hc.Edit("flow", "2019-06-01", "2019-06-30", "drift", 0.5),
    hc.Edit("tp", "2019-07-01", "2019-07-31", "below limit", 0.2),
    hc.Edit("no3", "2019-08-01", "2019-08-31", "above limit"),
    hc.Edit("tp", "2019-09-01", "2019-09-30", "confirm"),
    hc.Edit("no3", "2020-01-01", "2020-06-30", parts=(("2020-01-01", "2020-01-31"), ("2020-06-01", "2020-06-30"))),
    hc.Edit("tp", "2020-07-01", "2020-09-30", only=float(TP[658])),
)


def text(name, table, **options):
    return Upload(name, pd.DataFrame(table).to_csv(index=False, **options).encode())


def gauge():
    return text("gauge.csv", {"date": DAYS, "discharge_m3s": FLOW})


def samples(name, **columns):
    return text(name, pd.DataFrame({"date": DAYS, **columns})[::14])


def watershed():
    sites = pd.concat(
        pd.DataFrame({"site": site, "date": DAYS, "discharge_m3s": size * FLOW}).assign(
            tp_mgl=pd.Series(TP)[::14], no3_mgl=pd.Series(NO3)[::14]
        )
        for site, size in (("Upper", 1), ("Side", 0.5), ("Lower", 2))
    )
    links = {"station": ["Upper", "Side", "Lower"], "downstream": ["Lower", "Lower", ""], "area_km2": [80, 40, 160]}
    read = hc.read_watershed(text("sites.csv", sites), stations=text("stations.csv", links))
    choices = {"budget_point_sources": POINT_SOURCES, "budget_reach": "Side", "budget_target_kg": {"tp": 20000}}
    edits = {"Lower": EVERY_KIND, "Upper": EVERY_KIND[:2], "Side": ()}
    return [
        station_context(read.stations[name].edited(own), constituent="tp", target_kg={"tp": 9000}, **choices)
        for name, own in edits.items()
    ]


def clocks():
    """The flow is in UTC, which that release showed by the wall clock. The edits lie on both sides of summer time."""
    flow = {"time": HOURS.strftime("%Y-%m-%dT%H:%MZ"), "discharge_m3s": 1 + np.arange(len(HOURS)) / 1000}
    bottles = {"time": HOURS[9::31], "tp_mgl": TP[: len(HOURS[9::31])]}
    station = hc.read_station(text("flow.csv", flow), text("bottles.csv", bottles), timezone="America/New_York")
    bottle = f"{HOURS[9::31][30]:%Y-%m-%dT%H:%M}"
    edits = [
        hc.Edit("discharge", "2020-02-25T06:00", "2020-02-25T09:00"),
        hc.Edit("discharge", "2020-03-20T06:00", "2020-03-20T18:00", "drift", 0.6),
        hc.Edit("discharge", "2020-04-01", "2020-04-02", "multiply", 2),
        hc.Edit("tp", bottle, bottle),
    ]
    return [station_context(station.edited(edits), method="rating")]


def misdirected():
    """By name: a station, and the edits that were saved with it."""
    unnamed, phosphorus = samples("lab.csv", concentration_mgl=1000 * NO3), samples("tp.csv", tp_mgl=TP)
    named = hc.read_station(gauge(), unnamed, phosphorus, columns={"concentration_mgl": "no3"})
    yield "named-later", named, [hc.Edit("concentration", "2018-10-01", "2020-09-28", "multiply", 0.001)]
    visits = text("gaugings.csv", {"date": DAYS[5:380:14], "discharge_m3s": FLOW[5:380:14] + 0.01})
    both = hc.read_station(gauge(), visits, phosphorus)
    yield "gaugings", both, [hc.Edit("discharge_m3s", f"{DAYS[5]:%Y-%m-%d}", f"{DAYS[369]:%Y-%m-%d}")]
    renamed = hc.read_station(gauge(), phosphorus, columns={"tp_mgl": "srp"})
    yield "renamed", renamed, [hc.Edit("tp", "2018-10-01", "2018-10-31")]


def recipes():
    """By name: the file, and the choices that read it."""
    flagged = pd.DataFrame({"date": DAYS, "Wert": 1000 * TP, "status": np.resize(["1", "1", "2", "9"], len(DAYS))})
    flags = {"status:1": "good", "status:2": "below", "status:9": "bad"}
    choices = {"columns": {"Wert": "tp", "status": "remark:Wert"}, "units": {"Wert": "µg/L"}, "flags": flags}
    yield "flags", text("flagged.csv", flagged[::7]), choices
    months = pd.DataFrame({"year": DAYS.year, "month": DAYS.month, "tp_mgl": TP})[DAYS.day == 1]
    yield "months", text("months.csv", months), {"day_of_month": 15}


def held(station):
    """Of each series: its name, its readings, their mean, and those that are only a bound."""
    return [
        [each.name, len(each), round(float(each.values.mean()), 9), int((each.lower != each.upper).sum())]
        for each in station.series
    ]


def summary(project):
    """What a user would miss of one station."""
    return {
        "site": vars(project.station.site),
        "held": held(project.station),
        "edits": [[edit.action, edit.value, edit.reason] for edit in project.station.edits],
        "settings": json.loads(json.dumps(project.settings)),
    }


if __name__ == "__main__":
    folder, expected = Path(sys.argv[1]), {"projects": {}, "recipes": {}}
    for name, contexts in (("watershed", watershed()), ("clocks", clocks())):
        (path := folder / f"{name}.hydrocore").write_bytes(project_file.pack(saved_together(contexts)))
        first = hc.open_project(path)
        expected["projects"][name] = [summary(each) for each in (first, *first.others)]
    for name, station, edits in misdirected():
        project = replace(as_project(station_context(station)), edits=tuple(edits))
        (folder / f"{name}.hydrocore").write_bytes(project_file.pack(project))
    for name, source, choices in recipes():
        path = hc.save_recipe(hc.read_station(source, **choices), folder / f"{name}.recipe.json")
        expected["recipes"][name] = held(hc.read_station(source, recipe=path))
    work = Work.fresh()
    for context in (*watershed(), *clocks()):
        work = work.with_new(OpenStation.read(as_project(context)), own_habits=True)
    Shelf(folder / "work").save(BROWSER, WORK, work, "Budget")
    expected["work"] = {each.name: held(each.station) for each in work.stations}
    budget = hc.load_budget(hc.read_watershed(folder / "watershed.hydrocore"), "tp")
    expected["loads_kg"] = budget.reaches["load_kg"].to_dict()
    (folder / "expected.json").write_text(json.dumps(expected))
