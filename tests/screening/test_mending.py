"""A spoilt record gets its true load, and a sound one is left alone. The river's true law is known."""

import ast
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hydrocore as hc
from hydrocore.records.ends import ENDS
from tests.made import codes, power_law_river

RIVER = power_law_river(years=6, b=1.6)
FLOW, SAMPLES = RIVER["discharge_m3s"], RIVER["tp_mgl"].iloc[11::30]
TRUE_KG = 86.4 * 365.25 * (FLOW * RIVER["tp_mgl"]).mean()
IN_2003 = FLOW.index.year == 2003
TEN_SAMPLES = (np.arange(len(SAMPLES)) // 10) == 4

MENDED = {
    "ten samples in µg/L and a year in ft³/s": (
        FLOW.mask(IN_2003, FLOW * 35.315),
        SAMPLES.mask(TEN_SAMPLES, SAMPLES * 1000),
    ),
    "the last year in L/s": (FLOW.mask(FLOW.index >= "2005-10-01", FLOW * 1000), SAMPLES),
    "a factor of no unit": (FLOW.mask(IN_2003, FLOW * 210), SAMPLES),
    "a code for lost samples": (FLOW, SAMPLES.mask(np.arange(len(SAMPLES)) % 9 == 0, 9.99)),
    "a gauge that tops out": (FLOW.clip(upper=FLOW.quantile(0.9)), SAMPLES),
    "zeros for ice": (FLOW.mask(FLOW.index.month <= 3, 0.0), SAMPLES),
    "samples filed under the first": (FLOW, SAMPLES.set_axis(SAMPLES.index.to_period("M").to_timestamp())),
}
RECORDS = {
    **MENDED,
    "a gauge that is blank in floods": (FLOW.where(FLOW.lt(FLOW.quantile(0.94))), SAMPLES),
    "spot gaugings": (FLOW[SAMPLES.index], SAMPLES),
    "base flow only": (FLOW, RIVER.loc[FLOW.lt(FLOW.median()), "tp_mgl"].iloc[::15]),
    "storms only": (FLOW, RIVER.loc[FLOW.gt(FLOW.quantile(0.85)), "tp_mgl"].iloc[::5]),
    "a missed season": (FLOW, SAMPLES[SAMPLES.index.month > 4]),
    "a high limit": (FLOW, SAMPLES.astype(object).mask(TEN_SAMPLES, "<2")),
    "sound": (FLOW, SAMPLES),
}


def station_of(flow, samples, **options):
    return hc.read_station(flow.rename_axis("date").to_frame(), samples.rename_axis("date").to_frame(), **options)


@pytest.mark.parametrize("trouble", RECORDS)
def test_the_default_interval_holds_the_true_load_and_no_caution_leads(trouble):
    loads = hc.estimate_loads(station_of(*RECORDS[trouble]))
    assert loads.mean.low < TRUE_KG < loads.mean.high
    assert loads.leading_caution is None
    assert bool(loads.mended) == (trouble in MENDED)
    if trouble not in ("base flow only", "spot gaugings"):
        assert loads.mean.load == pytest.approx(TRUE_KG, rel=0.2)


@pytest.mark.parametrize("trouble", RECORDS)
@pytest.mark.exhaustive
def test_every_analysis_command_and_report_gives_one_load_for_one_method(trouble, run, tmp_path):
    station, paths = station_of(*RECORDS[trouble]), [tmp_path / "flow.csv", tmp_path / "samples.csv"]
    for values, path in zip(RECORDS[trouble], paths, strict=True):
        values.rename_axis("date").to_csv(path)
    loads = hc.estimate_loads(station, method="rating")
    total = loads.daily["load_kg"].sum()
    assert hc.fit_rating_curve(station).mean_kg == pytest.approx(loads.mean.load, rel=1e-6)
    compared = hc.compare_methods(station, methods=["rating", "beale"]).scores["total_kg"]
    assert compared["rating"] == pytest.approx(total)
    assert compared["beale"] == pytest.approx(hc.estimate_loads(station, method="beale").daily["load_kg"].sum())
    assert run("loads --method rating --csv", *paths).table["load_kg"].sum() == pytest.approx(total)
    target = hc.check_target(loads, load_kg=1e9).annual["load_kg"]
    assert target.tolist() == pytest.approx(loads.totals().loc[target.index, "load_kg"].tolist())
    tonnes = f"{loads.mean.load / 1000:#.3g} t"
    assert tonnes in run("rating", *paths).out
    hc.write_report(station, tmp_path / "report.html", analyses=["loads", "rating"], method="rating")
    report = (tmp_path / "report.html").read_text("utf-8").replace("\xa0", " ")
    assert report.count(f"{tonnes} of total phosphorus") >= 2


def test_a_confirmation_forbids_the_mend_and_the_station_is_never_changed():
    station = station_of(*MENDED["the last year in L/s"])
    loads = hc.estimate_loads(station, method="rating")
    (edit,) = loads.mended
    assert (edit.action, edit.value) == ("multiply", pytest.approx(0.001))
    assert station.edits == ()
    assert loads.cautions[0].startswith("Mended.")
    kept = hc.estimate_loads(station.edited([hc.Edit("discharge", edit.start, edit.end, "confirm")]), method="beale")
    assert kept.daily["discharge_m3s"].iloc[-1] == pytest.approx(1000 * FLOW.iloc[-1])


def test_the_interval_holds_both_readings_of_a_step_that_may_be_real():
    raised = SAMPLES.mask(SAMPLES.index.year.isin([2002, 2003]), SAMPLES * 6)
    station = station_of(FLOW, raised)
    confirmed = hc.estimate_loads(station.edited([hc.Edit("tp", "2000-10-01", "2006-09-30", "confirm")])).mean
    loads = hc.estimate_loads(station)
    assert loads.mean.low < TRUE_KG < confirmed.low < loads.mean.high
    assert not loads.mended


def test_a_tenfold_upgrade_is_kept_and_a_wall_shows_it():
    upgraded = RIVER["tp_mgl"].mask(RIVER.index >= "2003-10-01", RIVER["tp_mgl"] / 10).iloc[::14]
    trend = hc.estimate_trend(station_of(FLOW, upgraded), wall="2003-09-30", replicates=20)
    assert not trend.mended
    assert trend.concentration.low < -0.9 < trend.concentration.high < -0.8


def test_a_record_that_is_mostly_in_another_unit_gets_a_question_or_follows_its_area():
    flow = FLOW.mask(FLOW.index < "2005-06-01", FLOW * 35.315)
    with pytest.raises(hc.InputError, match=r"(?s)two units.*area_km2="):
        hc.estimate_loads(station_of(flow, SAMPLES))
    assert hc.estimate_loads(station_of(flow, SAMPLES, area_km2=200)).mean.load == pytest.approx(TRUE_KG, rel=0.2)
    assert not hc.estimate_loads(station_of(flow, SAMPLES, confirm=["as-written"]), method="rating").mended


def test_an_outage_at_low_flow_is_no_flood_where_the_gauge_also_drowns():
    flow = RECORDS["a gauge that is blank in floods"][0].copy()
    first = int(FLOW.rolling(9).max().sub(FLOW.quantile(0.7)).abs().argmin()) - 7
    flow.iloc[first : first + 7] = np.nan
    filled = hc.fill_flow(station_of(flow, SAMPLES)).daily["discharge_m3s"]
    assert filled.iloc[first : first + 7].max() < flow.max() < filled.max()


def test_a_mended_spike_leaves_the_blank_floods_restored_and_is_no_flood_itself():
    flow = RECORDS["a gauge that is blank in floods"][0].copy()
    day = flow["2002-01-01":"2002-06-30"].sub(4).abs().idxmin()
    flow[day] *= 1000
    loads = hc.estimate_loads(station_of(flow, SAMPLES))
    assert len(loads.mended) == 1
    assert loads.mean.low < TRUE_KG < loads.mean.high
    assert loads.daily.loc[day, "discharge_m3s"] < FLOW.quantile(0.94)


def test_monthly_means_get_a_question_once():
    monthly = FLOW.groupby(FLOW.index.to_period("M")).transform("mean")
    with pytest.raises(hc.InputError, match=r"confirm=.'monthly-flow'"):
        hc.estimate_loads(station_of(monthly, SAMPLES))
    loads = hc.estimate_loads(station_of(monthly, SAMPLES, confirm=["monthly-flow"]), method="rating")
    assert "monthly-flow" not in codes(loads)


def test_a_flow_without_a_unit_gets_a_question_unless_its_runoff_bears_one_out():
    nameless = FLOW.rename("flow")
    with pytest.raises(hc.InputError, match='Is "flow" in m³/s'):
        hc.estimate_loads(station_of(nameless, SAMPLES))
    assert hc.estimate_loads(station_of(nameless, SAMPLES, area_km2=200)).mean.load == pytest.approx(TRUE_KG, rel=0.2)


@pytest.mark.exhaustive
def test_a_question_stops_one_station_of_a_batch_alone(run, tmp_path):
    for name, flow in {"asked": FLOW.rename("flow"), "sound": FLOW}.items():
        (folder := tmp_path / "in" / name).mkdir(parents=True)
        pd.concat([flow, SAMPLES], axis=1).to_csv(folder / "river.csv")
    run("batch --method rating --workers 1 -o", tmp_path / "out", tmp_path / "in")
    summary = pd.read_csv(tmp_path / "out/summary.csv", index_col="station")
    assert "m³/s?" in summary.loc["asked", "problem"]
    assert pd.isna(summary.loc["sound", "problem"])


def test_hurricane_irene_is_no_change_of_unit(shared):
    flow, samples = (pd.read_csv(shared / f"peers/choptank-{name}.csv") for name in ("flow", "samples"))
    station = hc.read_station(*(each[each.iloc[:, 0] >= "2005-10-01"] for each in (flow, samples)))
    assert [each for each in hc.screen(station).suspects if each.series == "discharge"] == []


def test_every_kind_of_caution_has_one_of_the_ends():
    trees = (ast.parse(path.read_text("utf-8")) for path in Path(hc.__file__).parent.rglob("*.py"))
    calls = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call))
    firsts = (call.args[0] for call in calls if getattr(call.func, "id", "") == "Caution" and call.args)
    codes = {node.value for node in firsts if isinstance(node, ast.Constant)}
    assert len(codes) > 80
    assert codes - ENDS.keys() == set()
