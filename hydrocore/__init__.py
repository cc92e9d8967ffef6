"""Pollutant loads, their uncertainty, and oxygen diagnostics for a river station.

The names in __init__.pyi and the command line are public. Everything else may change.
"""

import lazy_loader

__version__ = "0.4.0"

# Each name is imported on first use, so that `hydrocore --help` does not wait for pandas.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
