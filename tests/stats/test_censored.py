import numpy as np
import pytest
from scipy import optimize, stats

from hydrocore.stats import censored
from hydrocore.stats.autocorrelation import Autocorrelation, fit_autocorrelation
from hydrocore.stats.bounds import Bounds, expected_exp, expected_value, truncated_moments
from hydrocore.stats.local_regression import LocalRegressions
from tests.made import persistent


def test_the_censored_fit_is_the_maximum_that_a_general_optimiser_finds():
    random = np.random.default_rng(1)
    design = np.column_stack([np.ones(200), random.normal(size=200)])
    y = design @ [0.2, 0.8] + random.normal(0, 0.5, 200)
    below, y = y < 0, np.maximum(y, 0)

    def cost(p):
        normal = stats.norm(design @ p[:2], np.exp(p[2]))
        return -np.where(below, normal.logcdf(y), normal.logpdf(y)).sum()

    best, fit = optimize.minimize(cost, [0, 1, 0]), censored.fit(design, Bounds.of(y, below))
    assert [*fit.coefficients, np.log(fit.sigma)] == pytest.approx(best.x, abs=1e-4)
    assert fit.log_likelihood == pytest.approx(-best.fun)


def test_finneys_factor_removes_the_bias_of_a_lognormal_mean():
    logs = np.random.default_rng(0).normal(0, 1, (400_000, 5))
    estimates = np.exp(logs.mean(axis=1)) * censored.finney_factor(logs.var(axis=1, ddof=1), np.array(1 / 5), 4)
    assert estimates.mean() == pytest.approx(np.exp(0.5), rel=0.005)


def test_with_many_samples_finneys_factor_is_fergusons_even_far_outside_them():
    leverage = np.array([0.001, 0.5, 3.0])
    assert censored.finney_factor(0.8, leverage, 20_000) == pytest.approx(np.exp(0.4 * (1 - leverage)), rel=1e-3)


@pytest.mark.parametrize(("lower", "upper"), [(-np.inf, -0.3), (0.2, np.inf), (-0.4, 0.9), (3.0, 3.3), (-5.0, -4.9)])
def test_a_censored_values_expectations_match_the_truncated_normal(lower, upper):
    tail, bounds = stats.truncnorm(lower / 0.6, upper / 0.6, scale=0.6), Bounds(np.array([lower]), np.array([upper]))
    assert expected_value(bounds, 0.6) == pytest.approx(tail.mean())
    assert expected_exp(bounds, 0.6) == pytest.approx(tail.expect(np.exp, ub=min(upper, 20)))
    assert 0.36 * truncated_moments(bounds.lower / 0.6, bounds.upper / 0.6)[1] == pytest.approx(tail.var(), rel=1e-5)


def mixed_bounds(y):
    """A quarter each: exact, below −0.2 or exact, above 0.6 or exact, and rounded down to a half."""
    kind, floor = np.arange(len(y)) % 4, np.floor(2 * y) / 2
    below, above, between = (kind == 1) & (y < -0.2), (kind == 2) & (y > 0.6), kind == 3
    return Bounds(
        np.select([below, above, between], [-np.inf, 0.6, floor], y),
        np.select([below, above, between], [-0.2, np.inf, floor + 0.5], y),
    )


def likeliest(design, bounds, weights=1):
    def cost(p):
        normal = stats.norm(design @ p[:-1], np.exp(p[-1]))
        likelihood = np.where(
            bounds.censored, normal.cdf(bounds.upper) - normal.cdf(bounds.lower), normal.pdf(bounds.upper)
        )
        return -np.sum(weights * np.log(likelihood + 1e-300))

    return optimize.minimize(cost, np.zeros(design.shape[1] + 1))


def test_limits_on_both_sides_and_intervals_enter_the_likelihood():
    random = np.random.default_rng(2)
    design = np.column_stack([np.ones(400), random.normal(size=400)])
    bounds = mixed_bounds(design @ [0.2, 0.8] + random.normal(0, 0.5, 400))
    best, fit = likeliest(design, bounds), censored.fit(design, bounds)
    assert [*fit.coefficients, np.log(fit.sigma)] == pytest.approx(best.x, abs=1e-4)
    assert fit.log_likelihood == pytest.approx(-best.fun)


def test_a_wrtds_node_is_the_weighted_maximum_under_every_kind_of_bound():
    random = np.random.default_rng(3)
    time, log_flow = random.uniform(2000, 2010, 400), random.normal(size=400)
    season = np.sin(2 * np.pi * time), np.cos(2 * np.pi * time)
    bounds = mixed_bounds(0.2 + 0.5 * log_flow + random.normal(0, 0.5, 400))
    above = np.isinf(bounds.upper)
    rows = [time, log_flow, *season, np.where(above, bounds.lower, bounds.upper)]
    samples = np.array([*rows, np.where(above, np.inf, bounds.lower - bounds.upper)])
    node = np.array([2005.0]), np.array([[0.0]]), np.array([1990.0, 2020.0]), np.array([10.0, 5.0])
    log_median, sigma = LocalRegressions(samples, np.array([7, 2, 0.5])).fit(*node, np.ones(400, int)).ravel()

    distances = (time - 2005) / 7, log_flow / 2, (time - np.rint(time)) / 0.5
    weights = np.prod([np.maximum(1 - np.abs(each) ** 3, 0) ** 3 for each in distances], axis=0)
    best = likeliest(np.column_stack([np.ones(400), time - 2005, log_flow, season[0], season[1] - 1]), bounds, weights)
    assert (log_median, np.log(sigma)) == pytest.approx(best.x[[0, -1]], abs=1e-4)


def test_the_autocorrelation_of_daily_residuals_is_recovered():
    autocorrelation = fit_autocorrelation(
        np.arange(20_000), persistent(np.random.default_rng(0), 20_000, np.exp(-1 / 20))
    )
    assert autocorrelation.correlation(np.array([1, 10, 40])) == pytest.approx(
        np.exp(-np.array([1, 10, 40]) / 20), abs=0.06
    )


def test_simulated_residuals_have_the_stated_autocorrelation():
    series = Autocorrelation(np.array([0, 1.0, 0, 0])).simulate(500, 400, np.random.default_rng(0))
    assert [series.var(), np.mean(series[:, 4:] * series[:, :-4])] == pytest.approx([1, np.exp(-1)], abs=0.03)


def test_a_sample_that_a_resample_draws_twice_counts_as_two():
    random = np.random.default_rng(4)
    time, log_flow = random.uniform(2000, 2010, 300), random.normal(size=300)
    reach = np.where(np.arange(300) < 250, 0, -np.inf)
    season = np.sin(2 * np.pi * time), np.cos(2 * np.pi * time)
    samples = np.array([time, log_flow, *season, log_flow + random.normal(size=300), reach])
    copies = random.integers(0, 4, 300)
    # The outer levels have too few samples, so their windows must widen.
    nodes = np.array([2001.0, 2005.5]), np.tile([-3.0, 0, 3], (2, 1)), np.array([2000.0, 2010]), np.array([100.0, 50])
    windows = np.array([7, 2, 0.5])
    repeated = LocalRegressions(np.repeat(samples, copies, axis=1), windows).fit(*nodes, np.ones(copies.sum(), int))
    assert LocalRegressions(samples, windows).fit(*nodes, copies) == pytest.approx(repeated, rel=1e-6)
