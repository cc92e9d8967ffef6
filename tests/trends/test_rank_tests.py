import numpy as np
import pandas as pd
import pymannkendall
import pytest

import hydrocore as hc
from tests.made import persistent, power_law_river

MONTHS = pd.date_range("2000-10-01", periods=12 * 14, freq="MS", name="date") + pd.Timedelta(days=14)


def monthly(values):
    return hc.read_station(pd.DataFrame({"tp_mgl": values}, MONTHS))


@pytest.mark.parametrize("seed", range(3))
def test_the_seasonal_kendall_test_agrees_with_pymannkendall(seed):
    values = (5 + persistent(np.random.default_rng(seed), len(MONTHS), 0.5) + np.arange(len(MONTHS)) / 200).round(1)
    ours = hc.seasonal_kendall(monthly(values))
    plain, correlated = pymannkendall.seasonal_test(values), pymannkendall.correlated_seasonal_test(values)
    assert (ours.score, ours.tau, ours.slope) == pytest.approx((plain.s, plain.Tau, plain.slope))
    assert ours.independent_p_value == pytest.approx(plain.p)
    assert ours.variance == pytest.approx(correlated.var_s)
    assert ours.low < ours.slope < ours.high


@pytest.mark.exhaustive
def test_serial_correlation_and_a_falling_detection_limit_make_no_trend():
    random, limits, tests = np.random.default_rng(0), np.where(MONTHS.year < 2008, 1.2, 0.3), []
    for _ in range(60):
        values = np.exp(persistent(random, len(MONTHS), 0.6))
        tests.append(hc.seasonal_kendall(monthly(np.where(values < limits, [f"<{x}" for x in limits], values))))
    assert np.mean([test.p_value < 0.1 for test in tests]) < 0.2 < np.mean([t.independent_p_value < 0.1 for t in tests])
    assert abs(np.mean([test.tau for test in tests])) < 0.02


def test_a_known_growth_of_flow_is_found_in_all_three_statistics():
    river = power_law_river(years=21)[["discharge_m3s"]]
    shape = 2 + np.sin(2 * np.pi * river.index.day_of_year / 365)
    river["discharge_m3s"] = shape * (1 + 0.02 * (np.arange(len(river)) / 365.25 - 10.5))
    slopes = hc.flow_trends(hc.read_station(river)).slopes
    assert slopes["decade_share"].tolist() == pytest.approx([0.2] * 3, abs=0.01)
    assert (slopes["p_value"] < 0.01).all()
