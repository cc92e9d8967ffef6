import numpy as np
import pandas as pd
import pytest

import hydrocore as hc
from benchmarks.supply import error_ratios, reference_loads, weather_of
from hydrocore.storms.indices import loop_direction
from hydrocore.supply import marquardt
from hydrocore.supply.equations import effective_rain
from hydrocore.supply.models import MODELS
from hydrocore.supply.parameters import BOUNDS, EXPONENT_WAVES, WAVES
from hydrocore.supply.presets import PRESETS
from tests.made import codes, paper_table, power_law_river, sampled

STORES = [name for name, preset in PRESETS.items() if preset.model != "transport"]
FLOOD = weather_of(
    np.array([40.0] * 5 + [300, 2000, 2000, 900, 300, 120, 60, 0, 0] + [40] * 12),
    np.array([0.0] * 4 + [30, 120, 60, 4] + [0] * 15 + [9, 0, 0]),
)
SEASONAL = {
    "steady_input": 5,
    "washoff_coefficient": 2e-4,
    "flow_exponent": 1.3,
    "rain_coefficient": 0.5,
    "rain_exponent": 0.8,
    "retention_rate": 0.02,
}


def asahi_like(flashy, name):
    flow = 40 * flashy.flow / flashy.flow.median()
    flow = flow.clip(upper=900)
    loads = (
        MODELS[PRESETS[name].model].run(PRESETS[name].values, weather_of(flow.to_numpy(), flashy.rain.to_numpy())).loads
    )
    return hc.read_station(
        pd.DataFrame({"discharge_m3s": flow, "rain_mm": flashy.rain, "ss_mgl": loads / 0.0864 / flow})
    )


def test_the_presets_are_the_papers_table_1():
    for _, row in paper_table("supply-asahi-parameters").iterrows():
        preset = PRESETS[f"Asahi {row['constituent']}"]
        assert (preset.model, preset.values) == (f"case{row['case']}", row.iloc[2:].dropna().to_dict())


def test_effective_rain_by_hand():
    assert effective_rain(np.array([3.0, 10, 0, 3, 0, 0, 0, 6])).tolist() == [0, 6, 0, 1, 0, 0, 0, 1]


@pytest.mark.parametrize("name", STORES)
def test_a_great_flood_matches_a_tight_solver_and_conserves_mass(name):
    values = PRESETS[name].values
    run = MODELS[PRESETS[name].model].run(values, FLOOD)
    assert run.loads == pytest.approx(
        reference_loads(values, FLOOD, 1e-9, "RK45" if "COD" in name else "LSODA"), rel=1e-3, abs=1e-7
    )
    assert run.stores[-1] - values["initial_store"] == pytest.approx(run.inputs.sum() - run.loads.sum())
    assert run.stores.min() >= 0


@pytest.mark.parametrize("name", [*PRESETS, "seasonal"])
def test_sensitivities_agree_with_finite_differences(name):
    model, values = (
        (PRESETS[name].model, PRESETS[name].values)
        if name in PRESETS
        else (name, SEASONAL | dict.fromkeys((*WAVES, *EXPONENT_WAVES), 0.2))
    )
    run = MODELS[model].run(values, FLOOD)
    for parameter, ours in zip(values, MODELS[model].sensitivities(values, FLOOD, run), strict=True):
        moved = [
            values[parameter] + step if parameter in BOUNDS else values[parameter] * np.exp(step)
            for step in (1e-3, -1e-3)
        ]
        up, down = (MODELS[model].run(values | {parameter: value}, FLOOD).loads for value in moved)
        assert ours == pytest.approx((up - down) / 2e-3, rel=0.01, abs=2e-3 * np.abs(ours).max() + 1e-12)


@pytest.mark.parametrize("name", STORES)
def test_the_fit_recovers_loads_made_from_a_preset(flashy, name):
    daily = hc.fit_supply(asahi_like(flashy, name), model=PRESETS[name].model).daily
    assert daily["load_kg"].to_numpy() == pytest.approx(daily["measured_kg"].to_numpy(), rel=0.01)


@pytest.mark.parametrize(("constituent", "curve", "target"), [("ss", 0.730, 0.65), ("tp", 0.443, 0.38)])
def test_case_1_beats_the_curve_on_tarland(tarland, constituent, curve, target):
    run = hc.fit_supply(tarland, constituent, "case1", start="2004-04-18", end="2005-04-17")
    assert run.curve_log_errors[0] == pytest.approx(curve, abs=1e-3)
    assert run.log_error <= target


def test_the_seasonal_model_stays_sound_after_its_fitted_years(shared):
    ratios = error_ratios(hc.read_station(shared / "rivers/maumee.csv"), "seasonal")
    assert np.median(ratios) <= 0.88
    assert max(ratios) <= 1.1


@pytest.mark.parametrize("seed", range(3))
def test_a_fit_never_ends_worse_than_the_curve_and_says_when_it_has_no_rain(seed):
    station = sampled(power_law_river(seed, years=2), 5)
    for model in ("case1", "case2"):
        run = hc.fit_supply(station, model=model)
        assert run.log_error <= run.curve_log_errors[0] + 1e-6
        assert "missing-rain" in codes(run)


def test_non_detects_do_not_flatten_the_exponent():
    run = hc.fit_supply(sampled(power_law_river(), 2, limit=0.35), model="transport")
    assert run.values == pytest.approx({"direct_coefficient": 0.02, "direct_exponent": 1.4}, rel=0.08)


def test_a_fixed_parameter_stays_and_the_rest_make_up_for_it(flashy):
    run = hc.fit_supply(asahi_like(flashy, "Asahi SS"), model="case1", fixed={"steady_input": 66.6})
    assert run.parameters.loc["steady_input", ["value", "status"]].tolist() == [66.6, "fixed"]
    assert run.values["store_exponent"] == pytest.approx(0.493, abs=0.01)


def test_a_linear_store_in_steady_flow_answers_with_its_half_life():
    river = power_law_river(years=4).assign(discharge_m3s=lambda river: 1 + river["discharge_m3s"] / 1000)
    values = {
        "steady_input": 2,
        "washoff_coefficient": 1e-3,
        "store_exponent": 1,
        "flow_exponent": 0,
        "initial_store": 2000,
    }
    scenario = hc.simulate_supply(sampled(river), "tp", values).scenario(0.5, start="2001-10-01")
    assert scenario.final_change_kg == pytest.approx(-365_250)
    assert scenario.years_to_half == pytest.approx(np.log(2) * 1000 / 365.25, rel=0.02)


@pytest.mark.parametrize(("steady_input", "code"), [(0, "empty-store"), (5000, "store-trend")])
def test_a_drifting_store_is_warned_of(flashy, steady_input, code):
    run = hc.simulate_supply(
        asahi_like(flashy, "Asahi SS"),
        "ss",
        PRESETS["Asahi SS"].values | {"steady_input": steady_input, "rain_coefficient": 0},
    )
    assert code in codes(run)


def test_a_flood_that_runs_short_loops_clockwise():
    flow, load = np.array([1.0, 3, 9, 3, 1]), np.array([1.0, 9, 20, 3, 0.9])
    assert [loop_direction(flow, each / flow) for each in (load, load[::-1], flow**2)] == [
        "clockwise",
        "anticlockwise",
        "no loop",
    ]


def test_the_comparison_finds_a_store_only_where_there_is_one(flashy):
    assert hc.compare_supply_models(asahi_like(flashy, "Asahi TP"), fit_until="2022-09-30").verdict.startswith(
        "A store helps"
    )
    assert hc.compare_supply_models(sampled(power_law_river(), 7), fit_until="2003-09-30").verdict.startswith(
        "A store does not"
    )


def test_bad_input_names_its_cause(flashy, monkeypatch):
    with pytest.raises(hc.InputError, match="Too few samples"):
        hc.fit_supply(flashy, "ss", fit_until="2020-10-10")
    with pytest.raises(hc.InputError, match="overflow"):
        hc.simulate_supply(flashy, "ss", PRESETS["Asahi SS"].values | {"rain_coefficient": 1e30, "rain_exponent": 5})
    monkeypatch.setattr(marquardt, "_SCOUTING_STEPS", 2)
    monkeypatch.setattr(marquardt, "_MOST_STEPS", 0)
    with pytest.raises(hc.InputError, match="does not converge"):
        hc.fit_supply(flashy, "ss")


def test_the_correction_is_fergusons_and_scenarios_carry_it():
    run = hc.fit_supply(sampled(power_law_river(sigma=0.5), 2))
    assert run.factor == pytest.approx(np.exp(0.5**2 / 2), rel=0.02)
    scenario = run.scenario(0.5, start=run.daily.index[0])
    assert scenario.baseline_kg == pytest.approx(run.daily["corrected_kg"].mean() * 365.25)


def test_the_dry_weather_input_is_the_low_loads_over_the_delivery_ratio():
    river = power_law_river(years=1)
    loads = 0.0864 * river.prod(axis=1)
    low = loads[loads <= loads.quantile(0.8)].mean()
    assert hc.dry_weather_input(sampled(river, 1), delivery_ratio=0.25) == pytest.approx(4 * low)
