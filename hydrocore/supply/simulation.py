"""Each supply model, run through a series of days."""

from dataclasses import dataclass

import numpy as np

from hydrocore.supply import equations, kernels
from hydrocore.supply.equations import Factor, log_or_zero
from hydrocore.supply.parameters import RAIN_LAGS, Parameters


@dataclass(frozen=True, eq=False)
class Weather:
    flow: np.ndarray
    rain: np.ndarray
    effective_rain: np.ndarray
    season: np.ndarray  # the four waves, one a row
    typical_flow: float
    fitted_days: int  # the first so many

    def first(self, days: int) -> "Weather":
        parts = (self.flow[:days], self.rain[:days], self.effective_rain[:days], self.season[:, :days])
        return Weather(*parts, self.typical_flow, min(days, self.fitted_days))

    @property
    def seasonal_shapes(self) -> list[np.ndarray]:
        """The terms of ln f: yearly and half-yearly waves, and the yearly ones again times ln(Q / typical Q)."""
        relative_flow = log_or_zero(self.flow) - np.log(self.typical_flow)
        return [*self.season, *(self.season[:2] * relative_flow)]

    @property
    def rain_by_lag(self) -> list[np.ndarray]:
        """The rain of the day and of the three before it, on days when the river runs."""
        is_running = self.flow > 0
        return [np.append(np.zeros(lag), self.rain)[: len(self.flow)] * is_running for lag in range(RAIN_LAGS)]


@dataclass(frozen=True, eq=False)
class Simulation:
    loads: np.ndarray
    stores: np.ndarray
    inputs: np.ndarray
    partials: np.ndarray  # each day's response to its own start and terms, as the kernels give it


def run_store(p: Parameters, weather: Weather, steady_factor: Factor = 1.0, rain_factor: Factor = 1.0) -> Simulation:
    """The Asahi paper's cases 1 to 3, and Yamaguchi's model."""
    inputs = equations.inflow(p, weather.effective_rain, steady_factor, rain_factor)
    rate = equations.washoff_rate(p, weather.flow)
    direct = equations.direct_load(p, weather.flow)
    stores, loads, partials = kernels.power_store(p.initial_store, inputs, rate, direct, p.store_exponent)
    return Simulation(loads, stores, inputs, partials)


def seasonal_rate(p: Parameters, weather: Weather) -> np.ndarray:
    """P2·f·Q^P4, the share of the store that is washed off in a day."""
    return equations.washoff_rate(p, weather.flow) * equations.seasonal_factor(p, weather.seasonal_shapes)


def equilibrium_store(p: Parameters, weather: Weather, rate: np.ndarray) -> float:
    """The store whose losses balance its inflow over the fitted days."""
    fitted = slice(weather.fitted_days)
    mean_inflow = equations.inflow(p, weather.effective_rain)[fitted].mean()
    return mean_inflow / (rate[fitted].mean() + p.retention_rate)


def run_seasonal(p: Parameters, weather: Weather, steady_factor: Factor = 1.0, rain_factor: Factor = 1.0) -> Simulation:
    """L = P2·f·Q^P4·S and dS/dt = inflow − L − λS. A linear store cannot empty, and one that leaks cannot run away."""
    inputs = equations.inflow(p, weather.effective_rain, steady_factor, rain_factor)
    rate = seasonal_rate(p, weather)
    start = equilibrium_store(p, weather, rate)
    stores, loads, partials = kernels.leaking_store(start, inputs, rate, p.retention_rate)
    return Simulation(loads, stores, inputs, partials)


def run_transport(p: Parameters, weather: Weather, *_: Factor) -> Simulation:
    loads = equations.transport_load(p, weather.flow, weather.rain_by_lag)
    no_store = np.full(len(loads), np.nan)
    return Simulation(loads, no_store, no_store, no_store)
