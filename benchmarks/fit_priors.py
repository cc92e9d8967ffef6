"""Fit the constants of the Gaussian process, and score them on basins that were left out of the fit.

With `write`, the constants from all basins replace hydrocore/loads/process/priors.json.
"""

import dataclasses
import itertools
import json
import os
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from typing import Any

os.environ.setdefault("OMP_NUM_THREADS", "1")

import numpy as np
import pandas as pd

import hydrocore as hc
from benchmarks.measure import shared
from benchmarks.scorers import trust, wide
from hydrocore.loads.process import priors
from hydrocore.loads.process.field import fit_field
from hydrocore.loads.process.inputs import inputs_of
from hydrocore.loads.process.priors import GENERAL, KINDS, SHAPE_LENGTHS, Prior, kind_of
from hydrocore.loads.process.timeline import timeline_of
from hydrocore.loads.record import Record, make_record
from hydrocore.loads.totals import INTERVAL

# Rivers that drain into one another are one basin.
BASINS = {"tiffin": "maumee", "kankakee_dunns": "kankakee_davis", "iroquois": "kankakee_davis"}
BASINS["dorn_creek"] = "yahara_windsor"
ALL = ""  # the fold that leaves nothing out
# Each constant is tried at this factor above and below its starting value.
PROBES = dict.fromkeys(
    ("flow_spread", "history_spread", "drift_spread", "slope_drift_spread", "base_flow_share", "slope_trust"), 2.0
)
PROBES |= dict.fromkeys(("power", "hydrograph_length", "season_flow_length", "flood_autocorrelation_spread"), 1.8)
PROBES |= dict.fromkeys(("hydrograph_spread", "season_spread", "autocorrelation_spread", "noise_spread"), 1.4)
DAMPING = 0.8  # the constants are probed one at a time, and their gains overlap
TOWARDS_MEAN = (0.0, 0.25, 0.5, 0.75, 1.0, 1.25)
WIDENINGS, SKEWS = (0.8, 1.0, 1.2, 1.4, 1.7), (0.5, 1.0, 1.5, 2.0)
COVERAGE = 0.905  # a little over, since a basin that was left out is covered a little less
BORROWED_BASINS = 1.5  # a kind's widening is drawn towards that of all kinds, as if by this many basins
EXTRAPOLATION_SPREADS, EXTRAPOLATION_LEANS = (0.1, 0.15, 0.2, 0.25), (-0.05, 0.0, 0.05, 0.1)
LOPSIDED, LOPSIDED_SEEDS = ["base-flow-only", "storms-only"], (4, 5)  # the scores are given for seeds 1 to 3
LOPSIDED_COVERAGE = 0.85
KEPT_WIDENING = 0.95  # the error beyond the sampled flows does the rest
Priors = dict[str, Prior]


def basin(river: str) -> str:
    return BASINS.get(river, river)


@cache
def cases(designs: tuple[str, ...] = (*wide.DAILY, "sensor-off")) -> list[Any]:
    rivers = shared("rivers")
    paths = sorted([*rivers.glob("*.csv"), *rivers.glob("subdaily/*.csv")])
    return [case for path in paths for case in wide.cases(path, designs)]


@cache
def lopsided_cases() -> list[Any]:
    """Sampled at one end of the flows only, in the form of the other cases."""
    found = []
    for path in sorted(shared("rivers").glob("*.csv")):
        for seed in LOPSIDED_SEEDS:
            for case in trust.cases(path, LOPSIDED, seed):
                loads = 86.4 * case.flow * wide.bridged(case.daily, case.flow.index)
                years = loads.groupby(wide.water_year(loads.index)).sum()
                flow = case.flow.to_frame()
                found.append(wide.Case(case.river, case.constituent, case.trouble, seed, flow, case.samples, years))
    return found


def record_of(case: Any, samples: pd.Series) -> Record:
    station = hc.read_station(*(table.rename_axis("date").reset_index() for table in (case.continuous, samples)))
    return make_record(station, case.constituent, station.flow)


@cache
def records() -> list[Record]:
    return [record_of(case, case.samples) for case in cases()]


def in_parallel(work: Callable[[Any], Any], items: Iterable[Any]) -> pd.DataFrame:
    with ProcessPoolExecutor() as pool:
        return pd.concat(pool.map(work, items, chunksize=4), ignore_index=True)


def labels(case: Any) -> dict[str, str]:
    names = {"river": case.river, "constituent": case.constituent, "design": case.design}
    return names | {"basin": basin(case.river), "kind": kind_of(case.constituent)}


def annual_shares(case: Any, record: Record, concentration: np.ndarray) -> np.ndarray:
    """Of the true load. Days are the last axis."""
    in_year = np.asarray(wide.water_year(record.days))[:, None] == case.true_kg.index.to_numpy()
    return concentration @ (in_year * record.water[:, None] / case.true_kg.to_numpy()).astype(np.float32)


def scored_intervals(case: Any, totals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Winkler's score and whether the truth is inside: for each year, and last for all years, as in a headline."""
    low, high = np.quantile(np.column_stack([totals, totals @ case.true_kg / case.true_kg.sum()]), INTERVAL, axis=0)
    miss = np.maximum(low - 1, 0) + np.maximum(1 - high, 0)
    return high - low + 20 * miss, miss == 0


def dense_slopes() -> pd.DataFrame:
    """How concentration follows the hydrograph in each whole record, with the floods weighted up."""
    rows = []
    for case in (case for case in cases() if (case.design, case.draw) == ("monthly", 1)):
        values = pd.read_csv(shared(f"rivers/{case.river}.csv"), index_col=0, parse_dates=True)[case.samples.name]
        record = record_of(case, values[values > 0])
        inputs, roots = inputs_of(record, timeline_of(record), Prior()), record.concentration ** Prior().power
        x = np.column_stack([np.ones(len(roots)), *(inputs[name][record.sampled] for name in SHAPE_LENGTHS)])
        weighted = x.T * (root := np.sqrt(record.sample_flow)) / root.sum()
        ridge = 0.02 * np.diag([0, *[1] * len(SHAPE_LENGTHS)])
        slopes = np.linalg.solve(weighted @ x + ridge, weighted @ roots / roots.std())[1:]
        rows.append(labels(case) | dict(zip(SHAPE_LENGTHS, slopes, strict=True)))
    return pd.DataFrame(rows)


def slopes_without(slopes: pd.DataFrame, fold: str, kind: str) -> dict[str, float]:
    own = slopes[(slopes["basin"] != fold) & (slopes["kind"] == kind)][list(SHAPE_LENGTHS)]
    return (own.sum() / (len(own) + 0.3)).round(3).to_dict() if len(own) else {}


def probe(task: tuple[int, Prior]) -> pd.DataFrame:
    """A case's error under each constant, moved down, unmoved and moved up. The process is not fitted, for speed."""
    case, record, prior = cases()[task[0]], records()[task[0]], task[1]

    def error(**changes: Any) -> float:
        field = fit_field(record, replace(prior, **changes), log_spread=0)
        concentration = field.concentration
        concentration[record.sampled] = record.concentration
        return float(np.abs(annual_shares(case, record, concentration) - 1).mean())

    unmoved = error()
    return pd.DataFrame(
        labels(case)
        | {"constant": name, "unmoved": unmoved}
        | {side: error(**{name: getattr(prior, name) * factor**sign}) for side, sign in (("down", -1), ("up", 1))}
        for name, factor in PROBES.items()
    )


def best_steps(probed: pd.DataFrame) -> pd.Series:
    """The lowest point of the parabola through each constant's three errors, from −1 to 1."""
    errors, steps = probed.groupby("constant")[["down", "unmoved", "up"]].mean(), np.linspace(-1, 1, 41)
    return errors.apply(lambda row: steps[np.polyval(np.polyfit([-1, 0, 1], row, 2), steps).argmin()], axis=1)


def shapes_without(probed: pd.DataFrame, slopes: pd.DataFrame, fold: str) -> Priors:
    """Each kind has few records, so it moves halfway between its own best and that of all. Its power is its own."""
    probed, found = probed[probed["basin"] != fold], {}
    of_all = best_steps(probed)
    for kind in (*KINDS, GENERAL):
        own = best_steps(probed[probed["kind"] == kind]) if (probed["kind"] == kind).any() else of_all
        steps = (DAMPING * (own + of_all) / 2).to_dict() | {"power": own["power"] if kind in KINDS else 0}
        moved = {name: round(getattr(Prior(), name) * PROBES[name] ** step, 3) for name, step in steps.items()}
        found[kind] = Prior(**moved, slopes=slopes_without(slopes, fold, kind))
    return found


def calibrate(task: tuple[int, Prior]) -> pd.DataFrame:
    """A case's error under each `towards_mean`, and its interval's score under each widening and skew."""
    case, record, prior = cases()[task[0]], records()[task[0]], task[1]
    field, rows = fit_field(record, prior), []
    for share in TOWARDS_MEAN:
        concentration = replace(field, prior=replace(prior, towards_mean=share)).concentration
        concentration[record.sampled] = record.concentration
        errors = annual_shares(case, record, concentration) - 1
        rows.append({"towards_mean": share, "error": np.abs(errors).mean(), "bias": errors.mean()})
    drawn = field.errors(np.random.default_rng(0))
    for widening, skew in ((widening, skew) for widening in WIDENINGS for skew in SKEWS):
        tried = replace(field, prior=replace(prior, widening=widening, skew=skew))
        totals = annual_shares(case, record, np.exp(tried.realisations(drawn, np.random.default_rng(1))))
        scores, covered = scored_intervals(case, totals)
        rows.append({"widening": widening, "skew": skew, "score": scores[:-1].mean() + scores[-1]})
        rows[-1]["coverage"] = covered[:-1].mean()
    return pd.DataFrame(rows).assign(**labels(case))


def calibrated_without(prior: Prior, tried: pd.DataFrame, fold: str, kind: str) -> Prior:
    """For each skew, the widening that covers 90%. Of those, the pair with the best score."""
    tried = tried[tried["basin"] != fold]
    own = tried[tried["kind"] == kind] if (tried["kind"] == kind).any() else tried
    points = own.groupby("towards_mean")[["error", "bias"]].mean()
    options = []
    towards_mean = (points["error"] + points["bias"].abs() / 10).idxmin()
    # A larger lean would carry the interval of a long record off its own total.
    for skew, rows in own[(own["skew"] - towards_mean).abs() <= 1].groupby("skew"):
        means = rows.groupby("widening")[["score", "coverage"]].mean()
        widening = np.interp(COVERAGE, means["coverage"].cummax(), means.index)
        options.append((np.interp(widening, means.index, means["score"]), round(widening, 3), skew))
    _, widening, skew = min(options)
    if len(own) < len(tried):
        basins, of_all = own["basin"].nunique(), calibrated_without(prior, tried, fold, GENERAL).widening
        widening = round((basins * widening + BORROWED_BASINS * of_all) / (basins + BORROWED_BASINS), 3)
    return replace(prior, towards_mean=towards_mean, widening=widening, skew=skew)


def extrapolate(task: tuple[Any, Prior]) -> pd.DataFrame:
    """A case's interval score under each spread and lean of the slope beyond the sampled flows."""
    case, prior = task
    record = record_of(case, case.samples)
    field, rows = fit_field(record, replace(prior, extrapolation_spread=0, extrapolation_lean=0)), []
    plain = np.exp(field.realisations(field.errors(np.random.default_rng(0)), np.random.default_rng(1)))
    outside = field.beyond != 0
    above, below = np.maximum(field.beyond[outside], 0), np.minimum(field.beyond[outside], 0)
    slopes = np.random.default_rng(2).standard_normal((2, len(plain), 1))
    for spread, lean in itertools.product(EXTRAPOLATION_SPREADS, EXTRAPOLATION_LEANS):
        drawn = plain.copy()
        drawn[:, outside] *= np.exp((lean + spread * slopes[0]) * above + spread * slopes[1] * below)
        scores, covered = scored_intervals(case, annual_shares(case, record, drawn))
        rows.append({"spread": spread, "lean": lean, "score": scores[:-1].mean() + scores[-1], "covered": covered[-1]})
    return pd.DataFrame(rows).assign(**labels(case))


def extrapolating_without(prior: Prior, tried: pd.DataFrame, fold: str, kind: str) -> Prior:
    """The best pair of those that cover the lopsided records. An unknown kind takes all rivers' spread, and no lean."""
    tried = tried[tried["basin"] != fold]
    own = tried[tried["kind"] == kind] if (tried["kind"] == kind).any() else tried[tried["lean"] == 0]
    scores = np.log(own.groupby(["spread", "lean", "design"])["score"].mean()).groupby(["spread", "lean"]).mean()
    covered = own[own["design"].isin(LOPSIDED)].groupby(["spread", "lean"])["covered"].mean()
    spread, lean = scores[covered >= min(LOPSIDED_COVERAGE, covered.max())].idxmin()
    widening = round(KEPT_WIDENING * prior.widening, 3)
    return replace(prior, extrapolation_spread=float(spread), extrapolation_lean=float(lean), widening=widening)


def fit() -> dict[str, Priors]:
    """By the basin that is left out."""
    slopes, folds = dense_slopes(), [ALL, *dict.fromkeys(basin(case.river) for case in cases())]
    places = [(number, basin(case.river), kind_of(case.constituent)) for number, case in enumerate(cases())]
    records()
    probed = in_parallel(probe, [(n, Prior(slopes=slopes_without(slopes, fold, kind))) for n, fold, kind in places])
    shapes = {fold: shapes_without(probed, slopes, fold) for fold in folds}
    tried = in_parallel(calibrate, [(n, shapes[fold][kind]) for n, fold, kind in places])
    calibrated = {
        fold: {kind: calibrated_without(prior, tried, fold, kind) for kind, prior in shapes[fold].items()}
        for fold in folds
    }
    tasks = [(case, calibrated[basin(case.river)][kind_of(case.constituent)]) for case in cases() + lopsided_cases()]
    beyond = in_parallel(extrapolate, tasks)
    return {
        fold: {kind: extrapolating_without(prior, beyond, fold, kind) for kind, prior in calibrated[fold].items()}
        for fold in folds
    }


def score_left_out(task: tuple[Any, Priors]) -> pd.DataFrame:
    priors.PRIORS.update(task[1])
    return wide.estimate(task[0], "gp")


def judge_left_out(task: tuple[Any, Priors]) -> pd.DataFrame:
    priors.PRIORS.update(task[1])
    return pd.DataFrame([trust.judge(task[0])])


def report_trust(by_fold: dict[str, Priors]) -> None:
    paths = sorted(shared("rivers").glob("*.csv"))
    every = [case for seed in (1, 2, 3) for path in paths for case in trust.cases(path, list(trust.TROUBLES), seed)]
    rows = in_parallel(judge_left_out, [(case, by_fold[basin(case.river)]) for case in every])
    print(trust.summary(rows).round(1).to_string(), f"wrong, of all: {100 * rows['wrong'].mean():.1f}", sep="\n")


def report(by_fold: dict[str, Priors]) -> None:
    every = cases((*wide.DAILY, *wide.SENSOR, *wide.GRAB))
    years = in_parallel(score_left_out, [(case, by_fold[basin(case.river)]) for case in every])
    by_design = wide.summary(years, "design")
    by_design.loc["mean of the first four"] = by_design.loc[list(wide.DAILY)].mean()
    print("Each basin left out of the fit of the constants:", by_design.round(1).to_string(), sep="\n")
    print(wide.summary(years[years["design"].isin(wide.DAILY)], "constituent").round(1).to_string())


if __name__ == "__main__":
    fitted = fit()
    if "write" in sys.argv:
        constants = {kind: dataclasses.asdict(prior) for kind, prior in fitted[ALL].items()}
        priors.FILE.write_text(json.dumps(constants, indent=1) + "\n", "utf-8")
    report(fitted)
    report_trust(fitted)
