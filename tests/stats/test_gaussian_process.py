import numpy as np
import pytest
from scipy import optimize, stats

from hydrocore.stats.bounds import Bounds
from hydrocore.stats.gaussian_process import Covariances, Likelihood, Observations, Posterior, Process
from hydrocore.stats.kernels import Term, at

RANDOM = np.random.default_rng(0)
INPUTS = {"x": RANDOM.normal(size=60), "pair": RANDOM.normal(size=(60, 2)), "day": np.arange(60.0)}
INPUTS["variance input"] = INPUTS["x"] / 2
PROCESS = Process(
    {
        "line": Term(0.5, times="x"),
        "smooth": Term(0.7, {"x": 1.5, "pair": 2.0}, heteroscedasticity=0.1),
        "exponential": Term(0.5, {"day": 8.0}, exponential=True, heteroscedasticity=-0.1),
    },
    Term(0.3, heteroscedasticity=0.2),
)
POINTS = np.arange(0, 60, 3)
SEEN = Observations.of(POINTS, Bounds.of(RANDOM.normal(size=20)))


def test_the_likelihood_is_the_normal_one_and_its_gradient_the_numerical_one():
    inputs, start = at(INPUTS, POINTS), np.concatenate([term.parameters for term in PROCESS._all])
    negative_log_likelihood, gradient = Likelihood(PROCESS, inputs).negative_log(PROCESS, SEEN)
    normal = stats.multivariate_normal(cov=PROCESS.among(inputs))
    assert negative_log_likelihood + 10 * np.log(2 * np.pi) == pytest.approx(-normal.logpdf(SEEN.values), rel=1e-4)
    numerical = optimize.approx_fprime(
        start, lambda x: Likelihood(PROCESS, inputs).negative_log(PROCESS._with_parameters(x), SEEN)[0], 1e-6
    )
    assert gradient == pytest.approx(numerical, abs=1e-3)


def test_drawn_errors_have_the_posterior_variance():
    posterior, unseen = Posterior(PROCESS, INPUTS, SEEN, np.ones(20)), np.setdiff1d(np.arange(60), POINTS)
    errors = np.hstack([posterior.errors(500, np.random.default_rng(seed)) for seed in range(20)])
    assert errors.var(axis=1) == pytest.approx(posterior.moments(float)[1][unseen], rel=0.1)


@pytest.mark.parametrize(("lower", "upper"), [(-np.inf, -0.4), (0.7, np.inf), (0.5, 1.5)])
def test_one_censored_value_acts_as_a_truncated_normal(lower, upper):
    seen = Observations.of(np.array([0]), Bounds(np.array([lower]), np.array([upper])))
    seen = seen.after_propagation(np.array([[1.0]]), rounds=30)
    weight, truncated = 1 / (1 + seen.site_variance[0]), stats.truncnorm(lower, upper)
    assert (weight * seen.values[0], 1 - weight) == pytest.approx((truncated.mean(), truncated.var()), rel=1e-3)


@pytest.mark.parametrize("columns", [POINTS, np.arange(3, 60, 2)])
def test_the_compiled_covariances_of_a_long_series_are_the_plain_ones(columns):
    plain = PROCESS.between(at(INPUTS, POINTS), at(INPUTS, columns), np.float64)
    assert Covariances(PROCESS, INPUTS, is_long=True).between(POINTS, columns) == pytest.approx(plain, abs=1e-5)


def test_the_inverse_of_many_observations_is_worked_out_by_halves():
    spread = np.random.default_rng(5).normal(size=(301, 400))
    covariance, seen = spread @ spread.T, Observations.of(np.arange(301), Bounds.of(np.zeros(301)))
    inverse, half_log_determinant = seen.inverse(covariance)
    assert inverse @ covariance == pytest.approx(np.eye(301), abs=1e-5)
    assert half_log_determinant == pytest.approx(np.linalg.slogdet(covariance)[1] / 2)


@pytest.mark.parametrize("rows", [slice(0, 5), slice(20, 31), slice(30, 31), slice(50, 60), slice(0, 60)])
def test_an_exponential_covariance_is_the_same_before_among_and_after_the_rows(rows):
    process = Process({"exponential": Term(0.5, {"day": 8.0}, exponential=True, times="x")}, Term(0.1))
    expected = 0.25 * np.outer(INPUTS["x"], INPUTS["x"]) * np.exp(-np.abs(INPUTS["day"][:, None] - INPUTS["day"]) / 8)
    assert process.between(at(INPUTS, rows), INPUTS, np.float64) == pytest.approx(expected[rows])
