"""Oxygen's solubility, the sun's height, and the scaling of gas exchange."""

import numpy as np

OXYGEN_MG_UMOL = 0.0319988
SEA_LEVEL_HPA = 1013.25
# The mean of each series, and then the cosine and the sine of each harmonic.
_EQUATION_OF_TIME = 0.0000075, ((0.001868, -0.032077), (-0.014615, -0.040849))
_DECLINATION = 0.006918, ((-0.399912, 0.070257), (-0.006758, 0.000907), (-0.002697, 0.00148))


def standard_pressure(elevation_m: float) -> float:
    return SEA_LEVEL_HPA * (1 - 2.25577e-5 * elevation_m) ** 5.25588


def saturation(temperature_c: np.ndarray, pressure_hpa: np.ndarray | float, salinity: np.ndarray | float) -> np.ndarray:
    """In mg/L: Garcia and Gordon's fit to Benson and Krause, scaled to dry air's pressure. Holds from 0 to 40 °C."""
    import gsw

    temperature = np.clip(temperature_c, -5, 60)
    at_sea_level = gsw.O2sol_SP_pt(salinity, temperature) * gsw.rho(salinity, temperature, 0) / 1000 * OXYGEN_MG_UMOL
    vapour = 6.1094 * np.exp(17.625 * temperature / (temperature + 243.04))
    return at_sea_level * (pressure_hpa - vapour) / (SEA_LEVEL_HPA - vapour)


def _spencer(utc_seconds: np.ndarray, mean: float, harmonics: tuple[tuple[float, float], ...]) -> np.ndarray:
    """One of Spencer's (1971) Fourier series in the time of year, in radians."""
    days_into_year = (utc_seconds / 86_400 - 0.5) % 365.2422
    angle = 2 * np.pi * days_into_year / 365
    total = np.full(np.shape(angle), mean)
    for order, (of_cosine, of_sine) in enumerate(harmonics, start=1):
        total += of_cosine * np.cos(order * angle) + of_sine * np.sin(order * angle)
    return total


def hour_angle(utc_seconds: np.ndarray, longitude: float) -> np.ndarray:
    """In radians after solar noon."""
    of_mean_sun = 2 * np.pi * ((utc_seconds % 86_400) / 86_400 - 0.5 + longitude / 360)
    return of_mean_sun + _spencer(utc_seconds, *_EQUATION_OF_TIME)


def sunlight(utc_seconds: np.ndarray, latitude: float, longitude: float) -> np.ndarray:
    """The sine of the sun's altitude, sin φ·sin δ + cos φ·cos δ·cos h, and zero at night. Matsuo, equation 16."""
    phi = np.radians(latitude)
    delta = _spencer(utc_seconds, *_DECLINATION)
    h = hour_angle(utc_seconds, longitude)
    return np.maximum(np.nan_to_num(np.sin(phi) * np.sin(delta) + np.cos(phi) * np.cos(delta) * np.cos(h)), 0)


def k600(k2: np.ndarray, temperature_c: np.ndarray) -> np.ndarray:
    """K2 for a gas whose Schmidt number is 600, with oxygen's number as streamMetabolizer takes it."""
    schmidt = np.polyval([-0.0216, 2.142, -86.04, 1568], np.clip(temperature_c, -2, 40))
    return k2 * np.sqrt(schmidt / 600)
