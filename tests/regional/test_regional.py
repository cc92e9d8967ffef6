import numpy as np
import pandas as pd
import pytest

import hydrocore as hc
from hydrocore.regional.ungauged import scenario_cautions
from hydrocore.stats import selection
from tests.made import file

# Hald's cement data (Woods, Steinour and Starke 1932), the textbook case of stepwise selection.
CEMENT = np.array(
    [
        [7, 1, 11, 11, 7, 11, 3, 1, 2, 21, 1, 11, 10],
        [26, 29, 56, 31, 52, 55, 71, 31, 54, 47, 40, 66, 68],
        [6, 15, 8, 8, 6, 9, 17, 22, 18, 4, 23, 9, 8],
        [60, 52, 20, 47, 33, 22, 6, 44, 22, 26, 34, 12, 12],
    ],
    dtype=float,
).T
HEAT = np.array([78.5, 74.3, 104.3, 87.6, 95.9, 109.2, 102.7, 72.5, 93.1, 115.9, 83.8, 113.3, 109.4])


def made_tables(count=24, scatter=0.0, noise=0.05, seed=0):
    """k = 0.001 + 0.004·emitted and n = 0.9 + 0.005·farm_pct."""
    random = np.random.default_rng(seed)
    attributes = pd.DataFrame({"area_km2": (20, 400), "emitted": (0.1, 3), "farm_pct": (5, 60), "slope": (0, 1)}).apply(
        lambda ends: random.uniform(*ends, count)
    )
    attributes.index = pd.Index([f"{number:03}" for number in range(count)], name="station")
    tables = []
    for station, own in attributes.iterrows():
        flow, k = random.lognormal(0.3, 0.9, 40), (0.001 + 0.004 * own["emitted"]) * random.lognormal(0, scatter)
        load = k * flow ** (0.9 + 0.005 * own["farm_pct"]) * random.lognormal(0, noise, 40)
        columns = {"discharge_m3s": 0.01 * flow * own["area_km2"], "tp_mgl": load / (0.01 * flow)}
        tables.append(
            pd.DataFrame({"station": station, "date": pd.date_range("2020-01-05", periods=40, freq="9D")} | columns)
        )
    return pd.concat(tables, ignore_index=True), attributes


@pytest.fixture(scope="module")
def made():
    return hc.fit_region(hc.read_region(*made_tables()), method="stepwise", level=0.01)


@pytest.fixture(scope="module")
def new_york(shared):
    return hc.read_region(shared / "catchments/ny-samples.csv", shared / "catchments/ny-catchments.csv")


def test_known_coefficients_are_recovered(made):
    k, n = (made.coefficients[name][lambda each: each != 0].to_dict() for name in "kn")
    assert k == pytest.approx({"intercept": 0.001, "emitted": 0.004}, rel=0.05)
    assert n == pytest.approx({"intercept": 0.9, "farm_pct": 0.005}, rel=0.05)
    assert made.validation["load_ratio"].to_numpy() == pytest.approx(1, abs=0.06)
    assert made.validation.index[0] == "000"
    assert made.attributes_help
    assert "that is emitted from" in made.range_of_use


def test_stepwise_selection_agrees_with_the_worked_f_tests():
    assert selection.partial_f(CEMENT, HEAT, range(4)) == pytest.approx([4.34, 0.50, 0.02, 0.04], abs=0.006)
    assert selection.partial_f(CEMENT, HEAT, [0, 1, 3]) == pytest.approx([154.01, 5.03, 1.86], abs=0.006)
    # The fourth ingredient's F of 1.86 has a p of 0.205, so it stays at a level of 0.25 and goes at 0.1.
    assert selection.stepwise(CEMENT, HEAT, 0.25).columns == (0, 1, 3)
    chosen = selection.stepwise(CEMENT, HEAT, 0.1)
    assert chosen.columns == (0, 1)
    assert (chosen.intercept, *chosen.slopes) == pytest.approx((52.58, 1.468, 0.662), rel=1e-3)
    assert chosen.adjusted_r**2 == pytest.approx(0.9744, abs=1e-4)
    assert selection.ranked_subsets(CEMENT, HEAT)[0].columns == (0, 1, 3)
    assert all(2 in fit.columns for fit in selection.ranked_subsets(CEMENT, HEAT, forced=2))


def test_the_default_puts_23_of_35_new_york_stations_within_a_factor_of_two(new_york):
    fit = hc.fit_region(new_york, "TP")
    assert len(fit.validation) == 35
    assert "01312000" in fit.validation.index
    assert fit.validation["load_ratio"].between(0.5, 2).sum() >= 23


@pytest.mark.parametrize("method", ["ridge", "stepwise", "chosen"])
@pytest.mark.exhaustive
def test_a_left_out_station_has_no_say_in_its_own_prediction(method):
    samples, attributes = made_tables(scatter=0.3)
    changed = samples.assign(tp_mgl=samples["tp_mgl"].mask(samples["station"] == "003", lambda c: 10 * c))
    one, other = (
        hc.fit_region(hc.read_region(each, attributes), "tp", method).validation for each in (samples, changed)
    )
    assert one.loc["003", "predicted_k"] == pytest.approx(other.loc["003", "predicted_k"])
    assert one.loc["003", "load_ratio"] == pytest.approx(10 * other.loc["003", "load_ratio"])


def test_useless_attributes_are_said_to_add_nothing():
    assert not hc.fit_region(hc.read_region(*made_tables()), attributes=["slope", "area_km2"]).attributes_help


@pytest.mark.exhaustive
def test_prediction_intervals_cover_new_catchments():
    fit = hc.fit_region(hc.read_region(*made_tables(40, scatter=0.3)))
    new = hc.read_region(*made_tables(200, scatter=0.3, seed=1))
    predicted, own = fit.predict(new.attributes), hc.fit_region(new, attributes=[]).validation
    assert 0.8 < own["k"].between(predicted["k_low"], predicted["k_high"]).mean() < 0.98


def test_a_table_of_k_and_n_verifies_only_those(made):
    table = made.attributes.join(made.validation[["k", "n"]])
    fit = hc.fit_region(hc.read_region(file(table.to_csv(sep=";", decimal=","))), method="stepwise", level=0.01)
    assert "load_ratio" not in fit.validation
    assert fit.validation["predicted_k"].to_numpy() == pytest.approx(made.validation["predicted_k"].to_numpy())


def test_loads_from_flow_follow_the_curve_and_a_scenario_scales_them(made, flashy):
    catchment = {"area_km2": 86, "emitted": 2.0, "farm_pct": 20, "slope": 0.5}
    loads = hc.ungauged_loads(made, catchment, flashy)
    # n = 1, so the concentration is k over the unit of flow: 0.009 / 0.01 mg/L.
    assert loads.totals()["load_kg"].sum() == pytest.approx(86.4 * 0.9 * flashy.flow.sum(), rel=0.03)
    halved = hc.ungauged_loads(made, catchment | {"emitted": 1.0}, flashy)
    assert halved.daily["load_kg"].sum() / loads.daily["load_kg"].sum() == pytest.approx(5 / 9, rel=0.02)
    assert "emitted" in scenario_cautions(made, catchment, catchment | {"emitted": 9.0})[0]


def test_a_table_of_k_and_n_gets_a_usual_bias_correction(made):
    table = made.attributes.join(made.validation[["k", "n"]].add_suffix("_tp"))
    fit, catchment = hc.fit_region(hc.read_region(file(table.to_csv()))), made.attributes.iloc[0]
    corrected = np.exp(0.6 / 2) * fit.predict(catchment)["k"].item()
    assert fit.curve(catchment, np.ones(1))["load"].item() == pytest.approx(corrected)


def test_impossible_shares_and_another_catchments_flow_are_refused(made, flashy):
    catchment = {"area_km2": 86, "emitted": 2.0, "farm_pct": 20, "slope": 0.5}
    with pytest.raises(hc.InputError, match="cannot be 250"):
        made.predict(catchment | {"farm_pct": 250})
    with pytest.raises(hc.InputError, match="Correct one of the areas"):
        hc.ungauged_loads(made, catchment | {"area_km2": 860}, flashy)


def test_rain_alone_gives_the_gauged_stations_runoff_over_the_new_area(made, farmland):
    catchment = {"area_km2": 107, "emitted": 2.0, "farm_pct": 20}
    flow = hc.ungauged_loads(made, catchment, hc.read_station(farmland.rain), farmland).daily["discharge_m3s"]
    assert flow.mean() == pytest.approx(farmland.flow.mean() / 2, rel=0.1)
    with pytest.raises(hc.InputError, match="needs a gauged station"):
        hc.ungauged_loads(made, catchment, hc.read_station(farmland.rain))
    with pytest.raises(hc.InputError, match='needs "emitted"'):
        made.predict({"farm_pct": 20})


FAULTS = {
    "only in table 1: 005": lambda s, a: (s, a.drop("005")),
    "only in table 2: 005": lambda s, a: (s[s["station"] != "005"], a),
    'no "slope": 007': lambda s, a: (s, a.assign(slope=a["slope"].drop("007"))),
    '"slope" is left out: it is the same': lambda s, a: (s, a.assign(slope=3)),
    '"forest_pct" is left out: it follows from farm_pct and urban_pct': lambda s, a: (
        s,
        a.assign(urban_pct=a["slope"] ** 4 * 30, forest_pct=lambda a: 100 - a["farm_pct"] - a["urban_pct"]),
    ),
    "too few samples.*: 000": lambda s, a: (s.iloc[37:], a),
    "leading zeros": lambda s, a: (s, a.set_axis(a.index.astype(int))),
}


@pytest.mark.parametrize("words", FAULTS)
def test_a_fault_names_its_station_or_attribute(words):
    fit = hc.fit_region(hc.read_region(*FAULTS[words](*made_tables())), method="stepwise")
    assert pd.Series(fit.cautions).str.contains(words).any(), fit.cautions
    assert np.isfinite(fit.validation.to_numpy()).all()


def test_too_few_stations_for_the_attributes_are_refused():
    with pytest.raises(hc.InputError, match=r"6 can be used.*4 attributes needs 7"):
        hc.fit_region(hc.read_region(*made_tables(6)), method="stepwise")


def test_dichromate_cod_is_taken_from_permanganate_on_request():
    samples, attributes = made_tables()
    region = hc.read_region(samples.rename(columns={"tp_mgl": "COD Mn (mg/L)"}), attributes, convert_cod=True)
    one, other = (hc.fit_region(region, name).validation["k"] for name in ("codmn", "codcr"))
    assert (other / one).to_numpy() == pytest.approx(2.45)


def test_percent_signs_total_rows_identifiers_and_dates_do_not_change_the_attributes():
    samples, attributes = made_tables()
    saved = attributes.assign(farm_pct=attributes["farm_pct"].map("{}%".format), huc8=range(24), opened="2001-04-01")
    region = hc.read_region(samples, file(saved.rename(columns={"area_km2": "Area"}).to_csv() + "Total,1,2,3,4,,\n"))
    pd.testing.assert_frame_equal(region.attributes, attributes)
    assert "km² is assumed" in region.notes[0]
    assert "huc8" in region.notes[1]


def test_the_written_load_equation_is_the_curve(new_york):
    fit, catchment = hc.fit_region(new_york, "tp"), new_york.attributes.iloc[1]
    formula = fit.load_equation.partition("= ")[2].translate(str.maketrans({"×": "*", "−": "-", "^": "**", "²": "**2"}))
    names = fit.predict(catchment).iloc[0].to_dict() | {"Q": np.array([0.1, 1, 30])}
    assert eval(formula, names) == pytest.approx(fit.curve(catchment, names["Q"])["load"].to_numpy(), rel=0.02)


def test_attributes_that_tell_nothing_are_mostly_not_trusted():
    region, random, trusts = hc.demo_region(), np.random.default_rng(0), []
    for _ in range(7):
        noise = pd.DataFrame(random.normal(size=(len(region.attributes), 6)), region.attributes.index, list("uvwxyz"))
        table = noise.assign(k=np.exp(random.normal(size=len(noise))), n=1.1, area_km2=100.0).reset_index()
        trusts.append(hc.fit_region(hc.read_region(table)).trust["attributes"])
    assert np.median(trusts) == 0
    assert hc.fit_region(region, "tp").trust["attributes"] >= 0.75
