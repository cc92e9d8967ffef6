"""Stations whose trouble is what a stamp or a step means. `truth.json` has the values of their simulated truth."""

import json
from pathlib import Path

import pytest

import hydrocore as hc
from tests.cases.test_cases import station

TRUTH = json.loads(Path(__file__).with_name("truth.json").read_text("utf-8"))


@pytest.mark.parametrize("case", ["field-logged-in-runoff", "flow-at-breakpoints"])
def test_flow_at_a_variable_step_has_its_true_volume_and_load(case):
    river = station(case)
    assert 86_400 * river.flow.sum() == pytest.approx(TRUTH[case]["volume_m3"], rel=0.005)
    assert hc.estimate_loads(river).totals("record")["load_kg"].item() == pytest.approx(
        TRUTH[case]["load_kg"], rel=0.03
    )
    assert "gap" not in hc.screen(river).findings["kind"].tolist()


def test_break_points_have_their_true_base_flow():
    index = hc.find_storms(station("flow-at-breakpoints")).baseflow_index
    assert index == pytest.approx(TRUTH["flow-at-breakpoints"]["baseflow_index"], abs=0.01)


def test_a_row_for_each_tip_gives_each_storm_its_rain_and_its_dry_days():
    river, truth = station("rain-tips-only"), TRUTH["rain-tips-only"]
    storms = hc.find_storms(river).storms
    assert storms["rain_mm"].tolist() == pytest.approx(truth["storm_rain_mm"])
    assert storms["dry_days"].tolist()[1:] == pytest.approx(truth["dry_days_from_second_storm"], abs=1)
    assert hc.screen(river).edits == ()


def test_a_running_total_that_wavers_gives_its_rain():
    assert station("rain-total-with-jitter").rain.sum() == pytest.approx(
        TRUTH["rain-total-with-jitter"]["rain_mm"], abs=1
    )


def test_a_daily_cycle_makes_no_storms_unless_they_are_asked_for():
    river = station("daily-cycle-as-storms")
    assert len(hc.find_storms(river).storms) == TRUTH["daily-cycle-as-storms"]["storms"]
    assert len(hc.find_storms(river, count_daily_peaks=True).storms) > 100


def test_ladsons_variant_gives_the_index_of_its_authors_code(run):
    found = hc.find_storms(station("base-flow-as-ladson"), separation="ladson")
    assert found.baseflow_index == pytest.approx(TRUTH["base-flow-as-ladson"]["baseflow_index"], abs=1e-4)
    assert "0.54" in run("storms --separation ladson", Path(__file__).with_name("base-flow-as-ladson") / "flow.csv").out


def test_a_logger_on_winter_time_and_bottles_by_the_wall_clock_show_no_loop():
    assert hc.find_storms(station("logger-on-standard-time")).storms["hysteresis"].mean() == pytest.approx(0, abs=0.02)


def test_samples_in_utc_meet_the_flow_of_their_own_hour():
    load = hc.estimate_loads(station("samples-in-utc")).totals("record")["load_kg"].item()
    assert load == pytest.approx(TRUTH["samples-in-utc"]["load_kg"], rel=0.02)
