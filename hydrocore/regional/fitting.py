"""A regional model with its validation, and what it says of a new catchment."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import TypeAlias

import numpy as np
import pandas as pd
import scipy

from hydrocore import phrases
from hydrocore.errors import InputError, require_choice
from hydrocore.io.many_stations import read_attributes
from hydrocore.io.sources import Source
from hydrocore.records.cautions import Caution
from hydrocore.records.result import Result
from hydrocore.regional import validation as scoring
from hydrocore.regional.attributes import NEAR_DUPLICATE, twins, usable
from hydrocore.regional.curves import Curves, station_curves
from hydrocore.regional.model import METHODS, Recipe, RegionalModel, fit_model
from hydrocore.regional.region import Region
from hydrocore.regional.shares import require_possible_shares
from hydrocore.stats.censored import bounded_exp
from hydrocore.stats.selection import ranked_subsets

MIN_STATIONS = 5
SOUND_STATIONS = 12
# Attributes add something if they bring the left-out error under this share of the baseline's, or this share of the
# stations more within a factor of 2.
WORTHWHILE_ERROR = 0.9
WORTHWHILE_GAIN = 0.15
MOST_SUBSET_ATTRIBUTES = 25
_LARGEST_ATTRIBUTE = 1e15  # the Earth's surface in m² is less
Catchment: TypeAlias = Mapping[str, float] | pd.Series
_RATIO_FOR_NEGATIVE_K = 0.05  # the paper's linear model can predict a k below zero, which counts as 20 times too low


@dataclass(frozen=True, eq=False)
class RegionalFit(Result):
    """A regional model with its validation.

    Attributes
    ----------
    constituent, method
        What was fitted, and how.
    attributes
        Those that were fitted, by station.
    validation, baseline
        By left-out station: k, n, predicted_k, predicted_n and, with samples, load_ratio. The baseline uses no
        attributes.
    scores
        For the stations "left out", with "no attributes" and "as fitted".
    cautions
        What a reader should know before trusting the result, as sentences.
    """

    constituent: str
    method: str
    attributes: pd.DataFrame = field(repr=False)
    validation: pd.DataFrame = field(repr=False)
    baseline: pd.DataFrame = field(repr=False)
    scores: pd.DataFrame = field(repr=False)
    cautions: tuple[Caution, ...]
    _model: RegionalModel = field(repr=False)
    _curves: Curves = field(repr=False)
    _region: Region = field(repr=False)

    @property
    def synthetic(self) -> bool:
        return self._region.synthetic

    @property
    def attributes_help(self) -> bool:
        ours = self.scores.loc["left out"]
        plain = self.scores.loc["no attributes"]
        gained = (ours["within_factor_2"] - plain["within_factor_2"]) / len(self.validation)
        return bool(ours["log_rms"] < WORTHWHILE_ERROR * plain["log_rms"] or gained > WORTHWHILE_GAIN)

    @property
    def equations(self) -> pd.DataFrame:
        """For k and for n: the equation, and its adjusted R."""
        fits = {"k": self._model.of_k, "n": self._model.of_n}
        rows = [(self._model.equation(response, fit), fit.adjusted_r) for response, fit in fits.items()]
        return pd.DataFrame(rows, list(fits), ["equation", "adjusted_r"])

    @property
    def coefficients(self) -> pd.DataFrame:
        """The numbers in the equations: a column for k and one for n, by attribute, with 0 for one that is not used."""
        table = np.zeros((len(self._model.names) + 2, 2))
        for column, fit in enumerate((self._model.of_k, self._model.of_n)):
            table[[0, *(1 + each for each in fit.columns)], column] = [fit.intercept, *fit.slopes]
        return pd.DataFrame(table, ["intercept", *self._model.names, "k"], ["k", "n"])

    @property
    def load_equation(self) -> str:
        return self._model.load_equation()

    @property
    def range_of_use(self) -> str:
        return self._model.range_of_use()

    @property
    def steepening(self) -> float:
        """How much the exponent grows from low flows to floods."""
        return self._model.steepening

    @property
    def trust(self) -> dict[str, float]:
        """The share that is kept of the fitted effect of the "attributes" and of the "bend", from 0 to 1."""
        return {"attributes": self._model.attribute_trust, "bend": self._model.bend_trust}

    def subsets(self, response: str = "k", forced: str | None = None, most: int = 10) -> pd.DataFrame:
        """Rank the regressions of the stations' own k or n on two or three attributes.

        Parameters
        ----------
        response
            ``"k"`` or ``"n"``.
        forced
            An attribute that every subset must have.
        most
            How many to give.

        Returns
        -------
        DataFrame
            The equations with their adjusted R, best first.
        """
        model = self._model
        require_choice("response", response, ("k", "n"))
        if forced is not None:
            require_choice("attribute", forced, model.names)
        if len(model.names) > MOST_SUBSET_ATTRIBUTES:
            raise InputError(f"Subsets are ranked for up to {MOST_SUBSET_ATTRIBUTES} attributes. Choose fewer.")
        y = self.validation[response].to_numpy()
        y = np.log(y) if response == "k" and model.recipe.logarithms else y
        fits = ranked_subsets(model.scaled(model.fitted), y, None if forced is None else model.names.index(forced))
        rows = [(model.equation(response, fit), fit.adjusted_r) for fit in fits[:most]]
        return pd.DataFrame(rows, columns=["equation", "adjusted_r"])

    def _values(self, catchments: pd.DataFrame) -> np.ndarray:
        require_possible_shares(catchments, self.attributes)
        values = catchments.reindex(columns=list(self._model.names)).apply(pd.to_numeric, errors="coerce")
        for name in values.columns[self._model.used]:
            if len(lacking := values.index[~np.isfinite(values[name])]):
                raise InputError(
                    f"The model needs {phrases.quoted(name)}, and {phrases.listing(lacking)} has no number for it. "
                    "Give one, or fit without that attribute."
                )
            if len(absurd := values.index[values[name].abs() > _LARGEST_ATTRIBUTE]):
                raise InputError(
                    f"{phrases.quoted(name)} of {phrases.listing(absurd)} is too large for any catchment. "
                    "Check that number."
                )
        return values.fillna(self.attributes.median()).to_numpy(dtype=float)

    def _half_width(self, values: np.ndarray, log_flow: np.ndarray) -> np.ndarray:
        """Of a 90% interval of ln L, by catchment and flow, from the residuals at the left-out stations."""
        left_out = self.validation
        k_ratios = (left_out["predicted_k"] / left_out["k"]).where(left_out["predicted_k"] > 0, _RATIO_FOR_NEGATIVE_K)
        residuals = np.log(k_ratios.to_numpy()) + np.outer(log_flow, left_out["predicted_n"] - left_out["n"])
        return np.outer(self._model.leverage_factor(values), self._t95 * np.sqrt(np.mean(residuals**2, axis=1)))

    @property
    def _t95(self) -> float:
        return float(scipy.special.stdtrit(len(self.validation) - 2, 0.95))

    def predict(self, catchments: Source | Catchment) -> pd.DataFrame:
        """Predict the curves of new catchments.

        Parameters
        ----------
        catchments
            One catchment's attributes by name, or a table of many.

        Returns
        -------
        DataFrame
            k in g/s/km² and n, with 90% prediction intervals, and what lies outside the range of use.
        """
        table = as_catchments(catchments)
        values = self._values(table)
        k, n = self._model.k_and_n(values)
        ratio = bounded_exp(self._half_width(values, np.zeros(1))[:, 0])
        n_misses = self.validation["predicted_n"] - self.validation["n"]
        half = self._t95 * np.sqrt(np.mean(n_misses**2)) * self._model.leverage_factor(values)
        ends = {"k_low": np.minimum(k / ratio, k), "k_high": np.maximum(k * ratio, k)}
        columns = {"k": k, **ends, "n": n, "n_low": n - half, "n_high": n + half}
        return pd.DataFrame(columns | {"outside_range": self._model.flags(values)}, table.index)

    def curve(self, catchment: Catchment, flows: np.ndarray) -> pd.DataFrame:
        """The predicted curve of one catchment.

        Parameters
        ----------
        catchment
            One catchment's attributes by name, in the units of the region's table.
        flows
            Positive flows, in units of 0.01 m³/s/km².

        Returns
        -------
        DataFrame
            The mean load in g/s/km², and its 90% prediction interval.
        """
        if not np.all(np.asarray(flows) > 0):
            raise InputError("A curve is given at flows above zero. Leave the others out: they carry no load.")
        values = self._values(as_catchments(one_catchment(catchment)))
        log_flow = np.log(flows)
        (k,), (n,) = self._model.k_and_n(values)
        load = self._model.load(k, n, log_flow)
        ratio = bounded_exp(self._half_width(values, log_flow)[0])
        return pd.DataFrame({"load": load, "low": load / ratio, "high": load * ratio}, pd.Index(flows, name="flow"))

    @property
    def sampled_flows(self) -> dict[str, np.ndarray]:
        """By station, in units of 0.01 m³/s/km². Empty where only k and n were given."""
        known = self._curves.log_flows
        return {station: np.exp(known[station]) for station in self.attributes.index if station in known}


def as_catchments(catchments: Source | Catchment) -> pd.DataFrame:
    if isinstance(catchments, pd.DataFrame):
        return catchments.set_index("station") if "station" in catchments else catchments
    if isinstance(catchments, Mapping | pd.Series):
        return pd.DataFrame([dict(catchments)], pd.Index(["the catchment"], name="station"))
    return read_attributes(catchments).rows


def one_catchment(catchment: Source | Catchment) -> pd.Series:
    table = as_catchments(catchment)
    if len(table) != 1:
        raise InputError(f"This takes one catchment, and was given {len(table)}. Pass one row.")
    return table.iloc[0].dropna()


def _require_stations(recipe: Recipe, table: pd.DataFrame, cautions: Sequence[str]) -> None:
    # Least squares needs a residual to spare, with one station left out.
    needed = MIN_STATIONS if recipe.method == "ridge" else max(table.shape[1] + recipe.k_predicts_n + 3, MIN_STATIONS)
    if len(table) < needed:
        remedy = "Add stations" if len(table) < MIN_STATIONS else "Choose fewer attributes, or ridge regression"
        problem = (
            f"Too few stations: {len(table)} can be used, and {METHODS[recipe.method].lower()} with "
            f"{phrases.count(table.shape[1], 'attribute')} needs {needed}. {remedy}."
        )
        raise InputError(" ".join([problem, *cautions]))


def fit_region(
    region: Region,
    constituent: str | None = None,
    method: str = "ridge",
    *,
    attributes: Sequence[str] | None = None,
    logarithms: bool | None = None,
    bend: bool | None = None,
    level: float = 0.05,
    k_predicts_n: bool = False,
    progress: Callable[[float], object] | None = None,
) -> RegionalFit:
    """Regress the stations' L–Q curves on their catchments' attributes, and test that on each station left out.

    Parameters
    ----------
    region
        From `read_region`, with five stations or more.
    constituent
        Such as ``"tp"``. Optional when the region has only one.
    method
        ``"ridge"``, or the published ``"stepwise"`` or ``"chosen"``.
    attributes
        The names of those that count. By default all do.
    logarithms
        Take logarithms of k and of skewed attributes. By default only ``"ridge"`` does.
    bend
        Let all curves steepen at high flow. By default only ``"ridge"`` does, and only as far as that helps.
    level
        The level of the F test in stepwise selection.
    k_predicts_n
        Let k be a predictor of n.
    progress
        Called now and then with the share of the work that is done, from 0 to 1.

    Returns
    -------
    RegionalFit
        Equations for k, in g/s/km² at 0.01 m³/s/km², and for the exponent n, with their validation.

    Examples
    --------
    >>> fit = hc.fit_region(hc.demo_region(), "tp")
    >>> left_out_in_turn = fit.validation

    References
    ----------
    A study of 17 stations on 14 Japanese rivers, 水質汚濁研究 14(6), 385–393 (1991).
    """
    require_choice("regional method", method, METHODS)
    if not 0 < level < 1:
        raise InputError(f"The F test's level cannot be {level}. Give one such as 0.05 or 0.1.")
    key = region.constituent(constituent)
    is_ridge = method == "ridge"
    logarithms = is_ridge if logarithms is None else logarithms
    bends = is_ridge if bend is None else bend
    recipe = Recipe(method, logarithms, bends, level, k_predicts_n, weighs_bend=is_ridge and bend is None)
    curves = station_curves(region, key)
    chosen = [attributes] if isinstance(attributes, str) else attributes
    table, left_out = usable(region.attributes.loc[curves.table.index], chosen, independent=not is_ridge)
    cautions = [*curves.cautions, *left_out]
    _require_stations(recipe, table, cautions)
    model = fit_model(recipe, curves.table.loc[table.index], table, curves.bend)
    fitted = [
        scoring.verify(model, curves, station, row) for station, row in zip(table.index, model.fitted, strict=True)
    ]
    results = {
        "left out": scoring.leave_one_out(recipe, curves, table, progress),
        "no attributes": scoring.leave_one_out(recipe, curves, table[[]]),
        "as fitted": pd.DataFrame(fitted),
    }
    if len(negative := table.index[results["left out"]["predicted_k"] <= 0]):
        text = f"The predicted k is negative for {phrases.listing(negative)}. Logarithms prevent that."
        cautions.append(Caution("negative-k", text))
    if table.shape[1] and not model.attribute_trust:
        text = "The attributes do not improve the predictions here, so every catchment gets the same curve."
        cautions.append(Caution("idle-attributes", text))
    if len(table) < SOUND_STATIONS:
        text = f"With only {len(table)} stations, the equations and their scores are rough."
        cautions.append(Caution("few-stations", text))
    scores = pd.DataFrame.from_dict({name: scoring.summarise(each) for name, each in results.items()}, orient="index")
    return RegionalFit(
        key,
        method,
        table,
        results["left out"],
        results["no attributes"],
        scores.rename_axis("stations"),
        (*cautions, *(Caution("note-on-reading", note) for note in region.notes)),
        model,
        curves,
        region,
        _options={**asdict(recipe), "attributes": attributes},
    )


def correlations(region: Region, attributes: Sequence[str]) -> tuple[pd.DataFrame, list[tuple[str, str]]]:
    """Among k and n of every constituent and the attributes; and the attributes that nearly duplicate each other."""
    tables = [station_curves(region, key).table[["k", "n"]].add_suffix(f" of {key}") for key in region.constituents]
    chosen = region.attributes[list(attributes)]
    return pd.concat([*tables, chosen], axis=1).astype(float).corr(min_periods=3), twins(chosen, NEAR_DUPLICATE)
