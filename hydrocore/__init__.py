"""Pollutant loads, their uncertainty, and oxygen diagnostics for a river station.

The names listed here and the command line are public. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from hydrocore.errors import InputError as InputError
    from hydrocore.io.demos import demo_station as demo_station
    from hydrocore.io.reading import read_station as read_station
    from hydrocore.io.usgs_service import fetch_usgs as fetch_usgs
    from hydrocore.loads.estimate import estimate_loads as estimate_loads
    from hydrocore.loads.rating_curve import fit_rating_curve as fit_rating_curve
    from hydrocore.loads.sampling import sampling_experiment as sampling_experiment
    from hydrocore.screening.report import screen as screen
    from hydrocore.station import Exclusion as Exclusion
    from hydrocore.station import Station as Station

# Imported on first use, so that `hydrocore --help` does not wait for pandas.
_HOMES = {
    "Exclusion": "station",
    "InputError": "errors",
    "Station": "station",
    "demo_station": "io.demos",
    "estimate_loads": "loads.estimate",
    "fetch_usgs": "io.usgs_service",
    "fit_rating_curve": "loads.rating_curve",
    "read_station": "io.reading",
    "sampling_experiment": "loads.sampling",
    "screen": "screening.report",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'hydrocore' has no attribute {name!r}")
    return getattr(import_module(f"hydrocore.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
