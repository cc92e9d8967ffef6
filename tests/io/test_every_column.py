"""No column of numbers is lost, and none is taken for what it is not."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hydrocore as hc
from hydrocore.io.question import UnansweredError
from hydrocore.io.sources import Upload
from hydrocore.records.units import Variable
from hydrocore.views.station.columns import column_rows
from tests.made import read

DAYS = pd.date_range("2020-01-01", periods=120, name="date")
WAVE = 1 + 0.3 * np.sin(np.arange(120) / 5)
CASES = Path(__file__).parents[1] / "cases"


def table(**columns):
    return pd.DataFrame(columns, DAYS).round(4).to_csv()


def case(name):
    return hc.read_station(*sorted((CASES / name).iterdir()))


def test_an_unknown_column_keeps_its_name_unit_and_negative_values():
    station = read(table(tp_mgl=0.1 * WAVE, **{"Redox (mV)": 400 * (WAVE - 1)}))
    redox = station.sample_series("Redox (mV)")
    assert (redox.variable, redox.name, redox.unit) == ("other", "redox", "mV")
    assert redox.values == pytest.approx(400 * (WAVE - 1), abs=1e-4)
    assert (station.constituents, station.constituent(), station.notes) == (("tp",), "tp", ())


def test_an_unknown_column_gets_a_load_once_it_has_a_unit():
    station = read(table(flow_m3s=2 + 0 * WAVE, zq7=500 + 0 * WAVE), units={"zq7": "µg/L"})
    assert hc.estimate_loads(station, method="interpolation").daily["load_kg"].mean() == pytest.approx(86.4)


def test_an_unknown_column_can_be_screened():
    values = WAVE.copy()
    values[40] = 90
    found = hc.screen(read(table(flow_m3s=WAVE, fdom=values)), "fdom").findings
    assert found.query("series == 'fdom'")[["kind", "start"]].to_numpy().tolist() == [["spike", DAYS[40]]]


def test_an_unknown_column_can_be_a_covariate():
    random = np.random.default_rng(1)
    witness = np.exp(random.normal(0, 0.6, 120)) * 50
    tp = pd.Series(witness / 500).where(np.arange(120) % 3 == 0).to_numpy()
    loads = hc.estimate_loads(
        read(table(flow_m3s=WAVE, tp_mgl=tp, fdom=witness)), method="surrogate", covariates=["fdom"]
    )
    assert loads.daily["load_kg"].to_numpy() == pytest.approx(86.4 * WAVE * witness / 500, rel=0.05)


@pytest.mark.parametrize(
    ("columns", "variable", "mean"),
    [
        ({"Conductivity": 0.4 * WAVE}, "conductance", 400),
        ({"Conductivity": 400 * WAVE}, "conductance", 400),
        ({"Salinity": 35 * WAVE, "Conductivity": 53 * WAVE}, "conductance", 53_000),
        ({"Salinity": 0.03 * WAVE, "Conductivity": 53 * WAVE}, "conductance", 53),
        ({"Water temp": 283.15 + WAVE}, "water_temperature", 11),
        ({"Barometer": 29 + WAVE}, "pressure", 1016),
        ({"Calcium (µeq/L)": 1000 * WAVE}, "concentration", 20.04),
        ({"Flow (acre-ft/day)": 1000 * WAVE}, "discharge", 14.276),
        ({"pH (std units)": 6 + WAVE}, "ph", 7),
        ({"pH (unité pH)": 6 + WAVE}, "ph", 7),
        ({"Gage height (ft)": 10 * WAVE}, "stage", 3.048),
    ],
)
def test_a_clear_unit_is_taken_in_silence(columns, variable, mean):
    (series,) = (each for each in read(table(**columns)).series if each.variable == variable)
    assert series.values.mean() == pytest.approx(mean, rel=0.02)


def test_a_unit_that_no_river_fits_is_asked_about():
    station = read(table(flow_m3s=WAVE, **{"ssc.gl": 368 * WAVE}))
    assert station.constituents == ()
    assert station.questions[0].answer.units == {"ssc.gl": "mg/L"}


def test_the_shape_of_its_values_alone_does_not_make_a_column_flow():
    recessions = np.tile(20 * 0.7 ** np.arange(12), 10)
    station = read(table(lk_g=recessions), accept=True)
    assert station.flow.empty
    assert [question.answer.columns for question in station.questions] == [{"lk_g": "discharge"}]


def test_two_flows_that_differ_are_not_chosen_by_length():
    text = table(**{"Flow A (m3/s)": WAVE, "Flow B (m3/s)": 3 * WAVE}, tp_mgl=0.1 * WAVE)
    with pytest.raises(UnansweredError) as refusal:
        hc.estimate_loads(read(text, accept=True))
    assert refusal.value.question.code == "rival-columns"
    assert read(text, columns={"Flow A (m3/s)": "ignore"}).flow.mean() == pytest.approx(3, rel=0.02)


def test_parameters_under_unknown_codes_are_not_merged():
    rows = pd.concat(
        pd.DataFrame({"what": code, "conc (mg/L)": size * WAVE}, DAYS) for code, size in (("XA", 2), ("XB", 0.05))
    )
    with pytest.raises(hc.InputError, match="XA and XB"):
        read(rows.to_csv())


def test_the_river_is_told_from_its_parts_and_its_flags_are_heeded():
    assert case("dam-outlets-and-total").flow.mean() == pytest.approx(63.6, abs=0.05)
    assert len(case("portal-groundwater").samples()) == 70
    for name in ("letter-flags-fail", "hobo-adjusted-oxygen"):
        assert case(name).of(Variable.DISSOLVED_OXYGEN)[0].values.min() > 5
    bacteria = case("above-limit-as-word").sample_series()
    assert (len(bacteria), round(bacteria.values.mean())) == (100, 681)


def test_the_doubtful_columns_come_first():
    rows = column_rows(read(table(flow_m3s=WAVE, fdom=WAVE, TP=0.1 * WAVE)))
    assert rows[["column", "taken_for", "unit"]].to_numpy().tolist() == [
        ["TP", "Total phosphorus", "mg/L"],
        ["fdom", "A series of its own", ""],
        ["flow_m3s", "Discharge", "m³/s"],
        ["date", "Date", ""],
    ]


def test_stacked_reports_are_read_site_by_site():
    block = "{}\n\nChimie;14/04/2011;26/06/2011\nPhosphore total (mg/L);{};{}\nMeS (mg/L);2;4\n\n"
    text = block.format("AMONT", 0.1, 0.2) + block.format("AVAL", 0.5, 0.7)
    assert read(text, site="AVAL").samples("tp")["concentration_mgl"].tolist() == [0.5, 0.7]


def test_a_sheet_that_is_named_for_a_constituent_has_a_site_to_a_column():
    sites = pd.DataFrame({"Upper": WAVE, "Middle": 2 * WAVE, "Lower": 3 * WAVE}, DAYS)
    with pd.ExcelWriter(stream := io.BytesIO(), engine="xlsxwriter") as book:
        sites.to_excel(book, sheet_name="TN")
        (sites / 20).to_excel(book, sheet_name="TP")
    station = hc.read_station(Upload("survey.xlsx", stream.getvalue()), site="Lower")
    assert station.sample_series("tp").values == pytest.approx(0.15 * WAVE)


@pytest.mark.parametrize(
    ("header", "name", "mean"),
    [
        ("mole_concentration_of_nitrate_in_sea_water (umol l-1)", "no3", 2 * 0.014007),
        ("mass_concentration_of_suspended_matter_in_sea_water (kg m-3)", "ss", 2000),
        ("water_surface_height_above_reference_datum (ft)", "stage", 0.6096),
        ("Nitrogen, mixed forms (NH3), (NH4), organic, (NO2) and (NO3) (mg/L)", "tn", 2),
        ("Nitrate plus nitrite, water, in situ, milligrams per liter as nitrogen", "no23", 2),
        ("P00060", "discharge", 0.0566337),
        ("Stage above datum (cm)", "stage", 0.02),
        ("Flow (mL/s)", "discharge", 2e-6),
        ("Flow (ML/d)", "discharge", 2000 / 86400),
        ("Q (dm³/s)", "discharge", 0.002),
        ("Flow (L/h)", "discharge", 0.002 / 3600),
        ("Caudal (hm³/d)", "discharge", 2e6 / 86400),
        ("Residence time (h)", "residence_time", 2),
    ],
)
def test_a_public_name_or_a_rare_unit_is_read(header, name, mean):
    [series] = read(table(**{header: 2 * WAVE / WAVE.mean()})).series
    assert name in (series.name, series.variable)
    assert series.values.mean() == pytest.approx(mean, rel=1e-3)


def test_a_coded_sample_keeps_its_remark():
    [series] = read("date,r00665,p00665\n2020-01-01,<,0.01\n2020-02-01,,0.2\n").series
    assert (series.name, list(series.censored)) == ("tp", [True, False])


HOURS = pd.date_range("2020-01-01", periods=96, freq="h", name="time")


@pytest.mark.parametrize("header", ["Q_mm_hr", "Q (mm/h)", "Q_mm", "runoff (mm)"])
def test_an_hours_runoff_is_not_taken_for_a_days(header):
    station = read(pd.DataFrame({header: 0.1}, HOURS).to_csv(), area_km2=3.6, accept=True)
    assert station.flow.mean() == pytest.approx(0.1)


@pytest.mark.parametrize("header", ["srp_m_g_l", "srp_u_g_l", "SRP...g.L."])
def test_a_micro_that_r_has_changed_is_still_a_micro(header):
    assert read(table(**{header: 20 + 0 * WAVE})).sample_series("srp").values == pytest.approx(0.02)


def test_nitrate_that_outweighs_total_nitrogen_is_asked_about():
    text = table(**{"Nitrat [mg/l]": 14 * WAVE, "N ges. [mg/l]": 4 * WAVE})
    assert [question.code for question in read(text).questions] == ["mixed-bases"]
    assert read(text, accept=True).sample_series("no3").values == pytest.approx(14 * WAVE * 14.007 / 62.004, rel=1e-3)
    assert not read(table(**{"Nitrat [mg/l]": 3.9 * WAVE, "N ges. [mg/l]": 4 * WAVE})).questions


def test_watersheds_with_small_numbers_are_not_pooled():
    rows = pd.concat([pd.DataFrame({"WS": number, "no3_mgl": number * WAVE}, DAYS) for number in (1, 6, 9)])
    assert read(rows.to_csv(), site="6").sample_series("no3").values == pytest.approx(6 * WAVE)


def test_compensated_conductance_is_used_and_the_others_stay_apart():
    columns = {"Cond µS/cm": 350 * WAVE, "nLF Cond µS/cm": 455 * WAVE, "Raw Cond µS/cm": 340 * WAVE}
    station = read(table(**columns))
    assert [len(series) for series in station.series] == [len(DAYS)] * 3
    assert station.sample_series("conductance").values == pytest.approx(455 * WAVE, rel=1e-4)


@pytest.mark.parametrize("header", ["Redox (mV)", "Air temperature (°C)"])
@pytest.mark.parametrize("written", ["(2.5)", "2.5-"])
def test_an_accountants_negative_keeps_its_sign(header, written):
    rows = "".join(f"2020-01-0{day},{cell}\n" for day, cell in enumerate(["4.5", "3.1", written, "1.2", "0.4"], 1))
    assert read(f"date,{header}\n{rows}").series[0].values.tolist() == [4.5, 3.1, -2.5, 1.2, 0.4]


def test_a_unit_in_the_header_and_again_below_it_counts_once():
    station = read("date,Stage (cm),tp\n,cm,mg/L\n2020-01-01,40,0.1\n2020-01-02,50,0.2\n")
    assert station.of(Variable.STAGE)[0].values == pytest.approx([0.4, 0.5])


@pytest.mark.parametrize("header", ["Q_in_hr", "Q (in/h)"])
def test_inches_an_hour_are_read_as_millimetres_an_hour_are(header):
    assert read(pd.DataFrame({header: 0.001}, HOURS).to_csv(), area_km2=3.6).flow.mean() == pytest.approx(0.0254)


@pytest.mark.parametrize("header", ["Q_mm_yr", "runoff_mm_month", "Q (mm/yr)"])
def test_a_longer_times_runoff_is_not_taken_for_a_days(header):
    assert read(table(**{header: 30 * WAVE}), area_km2=3.6).flow.empty


def test_a_code_for_missing_does_not_turn_a_bracketed_negative_round():
    rows = "".join(f"2020-01-0{day},{cell}\n" for day, cell in enumerate(["4.5", "(2.5)", "-999", "1.2"], 1))
    assert read(f"date,Air temperature (°C)\n{rows}").series[0].values.tolist() == [4.5, -2.5, 1.2]


def test_phosphate_that_outweighs_total_phosphorus_is_asked_about():
    station = read(table(**{"Phosphate (mg/L)": 0.25 * WAVE, "TP (mg/L)": 0.1 * WAVE}))
    assert [question.code for question in station.questions] == ["mixed-bases"]


@pytest.mark.parametrize("header", ["Q_mm", "runoff (mm)"])
def test_runoff_in_weekly_rows_is_asked_about_and_never_guessed(header):
    weeks = pd.date_range("2020-01-01", periods=len(WAVE), freq="7D", name="date")
    text = pd.DataFrame({header: 7 * WAVE}, weeks).to_csv()
    unanswered = read(text, area_km2=86.4, accept=True)
    with pytest.raises(UnansweredError):
        hc.fill_flow(unanswered)
    (question,) = unanswered.questions
    weekly_depths = read(text, area_km2=86.4, units=question.answer.units)
    assert weekly_depths.series[0].values == pytest.approx(WAVE, rel=1e-5)
    daily_depths = read(text, area_km2=86.4, units={header: "mm/d"})
    assert daily_depths.of(Variable.DISCHARGE)[0].values == pytest.approx(7 * WAVE)


@pytest.mark.parametrize(
    ("header", "key"),
    [
        ("P_Tot_Water (mg/L)", "tp"),
        ("NO3_N_stream (mg/L)", "no3"),
        ("Total Kjeldahl nitrogen (Organic N & NH3) (mg/L)", "tkn"),
        ("Inorganic nitrogen (ammonia, nitrate and nitrite) (mg/L)", "din"),
        ("Total nitrogen [nitrate + nitrite + ammonia + organic-N], water, unfiltered, milligrams per liter", "tn"),
        ("Total nitrogen [nitrate + nitrite + ammonia + organic-N], water, filtered, milligrams per liter", "tdn"),
        ("NO3 ground water (mg/L)", "no3_ground_water"),
    ],
)
def test_a_name_with_its_medium_is_the_rivers_constituent(header, key):
    assert read(table(**{header: WAVE})).constituents == (key,)


def test_the_long_key_that_a_project_has_stored_still_finds_its_constituent():
    station = read(table(**{"Total Kjeldahl nitrogen (Organic N & NH3) (mg/L)": WAVE, "P_Tot_Water (mg/L)": WAVE}))
    assert station.constituent("total_kjeldahl_nitrogen_organic_n_nh3") == "tkn"
    assert station.constituent("p_tot_water") == "tp"


@pytest.mark.parametrize("long_step", ["7D", "MS", "ME"])
@pytest.mark.parametrize("is_daily_first", [False, True])
def test_a_steady_runoff_stays_steady_where_the_step_of_its_rows_changes(long_step, is_daily_first):
    long_rows = pd.date_range("2010-01-01", periods=60, freq=long_step)
    totals = pd.Series(14.0 if long_step == "7D" else 2.0 * long_rows.days_in_month, long_rows).drop(
        long_rows[[20, 31]]
    )
    daily = pd.Series(2.0, pd.date_range("2001-01-01" if is_daily_first else "2016-01-01", periods=3200))
    text = pd.concat([totals, daily]).sort_index().rename("runoff_mm").rename_axis("date").to_csv()
    (question,) = read(text, area_km2=86.4).questions
    (flow,) = read(text, area_km2=86.4, units=question.answer.units).of(Variable.DISCHARGE)
    assert np.mean(np.isclose(flow.values, 2)) > 0.999
    assert flow.values.max() == pytest.approx(2)


def test_runoff_a_week_needs_no_question():
    weeks = pd.date_range("2020-01-01", periods=30, freq="7D", name="date")
    station = read(pd.DataFrame({"runoff (mm/week)": 14.0}, weeks).to_csv(), area_km2=86.4)
    assert station.flow.mean() == pytest.approx(2)


@pytest.mark.parametrize("first_hour", ["2000-01-01", "2020-01-01"])
def test_hourly_runoff_beside_daily_runoff_is_asked_about(first_hour):
    daily = pd.Series(2.4, pd.date_range("2005-01-01", periods=3200))
    hourly = pd.Series(0.1, pd.date_range(first_hour, periods=2400, freq="h"))
    text = pd.concat([daily, hourly]).sort_index().rename("runoff_mm").rename_axis("time").to_csv()
    (question,) = read(text, area_km2=86.4, accept=True).questions
    (flow,) = read(text, area_km2=86.4, units=question.answer.units).of(Variable.DISCHARGE)
    assert np.mean(np.isclose(flow.values, 2.4)) > 0.999


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("header", "stored"), [("TP (mg/L)", "tp"), ("TP_stream (mg/L)", "tp_stream")])
def test_two_columns_of_one_substance_keep_the_keys_that_a_project_has_stored(header, stored, order):
    station = read(table(**dict([("TP river (mg/L)", WAVE), (header, 0.1 * WAVE)][::order])))
    assert station.sample_series("tp_river").values == pytest.approx(WAVE, abs=1e-4)
    assert station.sample_series(stored).values == pytest.approx(0.1 * WAVE, abs=1e-4)
