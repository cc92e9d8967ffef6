"""Reaeration from the daily oxygen cycle, in the symbols of Matsuo and Yotsukura.

C is oxygen, Cs its saturation value and I the light. In steady flow, at a place below a uniform reach, their
departures from the mean obey dC′/dt + K2·C′ = K2·Cs′ + αY·I′. Matsuo, equation 17, which equations 1 to 15 lead to.

Each argument is one number, or one for each window.
"""

from dataclasses import dataclass

import numpy as np

DAILY_FREQUENCY = 2 * np.pi  # Ω, in radians a day
TEMPERATURE_COEFFICIENT = 1.0241  # θ
_FADING_LENGTHS = 3  # after so many times V/K2, 5% of an upstream change is left


@dataclass(frozen=True, eq=False)
class Harmonic:
    """A 24 h component.

    I′ = J·cos(Ωt)          Matsuo, equation 18
    Cs′ = B·cos(Ωt − S)     Matsuo, equation 19
    C′ = C·cos(Ωt − T)      Matsuo, equation 20

    Its lag, in radians, is positive when it peaks after the light.
    """

    amplitude: np.ndarray
    lag: np.ndarray

    @classmethod
    def behind(cls, component: np.ndarray, light: np.ndarray) -> "Harmonic":
        return cls(np.abs(component), np.angle(light * component.conj()))

    @property
    def in_phase(self) -> np.ndarray:
        return self.amplitude * np.cos(self.lag)

    @property
    def quadrature(self) -> np.ndarray:
        return self.amplitude * np.sin(self.lag)

    def later(self, hours: float) -> "Harmonic":
        return Harmonic(self.amplitude, self.lag + DAILY_FREQUENCY * hours / 24)


def reaeration_rate(oxygen: Harmonic, saturation: Harmonic) -> np.ndarray:
    """K2 = C·Ω·cos T / (C·sin T − B·sin S), per day. It holds in steady flow.

    Matsuo, equation 21a, solved for K2, is Matsuo, equation 22. That is for any harmonic, and
    Matsuo, equation 25 is for that of 24 h.
    """
    return DAILY_FREQUENCY * oxygen.in_phase / (oxygen.quadrature - saturation.quadrature)


def schurr_ruchti_rate(oxygen: Harmonic) -> np.ndarray:
    """K2 = Ω / tan T, as if saturation had no daily cycle. Matsuo, equation 3b."""
    return DAILY_FREQUENCY * oxygen.in_phase / oxygen.quadrature


def photosynthetic_yield(
    k2: np.ndarray, oxygen: Harmonic, saturation: Harmonic, light_amplitude: np.ndarray
) -> np.ndarray:
    """αY = K2·(C − B·cos(T − S)) / (J·cos T), the oxygen made for each unit of light. Matsuo, equation 23.

    It is computed as αY·J = K2·(C·cos T − B·cos S) + C·Ω·sin T, which has no pole at T = π/2: Matsuo, equation 21b.
    """
    return (k2 * (oxygen.in_phase - saturation.in_phase) + DAILY_FREQUENCY * oxygen.quadrature) / light_amplitude


def respiration(k2: np.ndarray, mean_deficit: np.ndarray, production: np.ndarray) -> np.ndarray:
    """K2·(⟨Cs⟩ − ⟨C⟩) + αY·⟨I⟩, in mg/L a day. The top of Matsuo, equation 24, which is printed without the bracket."""
    return k2 * mean_deficit + production


def deoxygenation_rate(respiration_mgl: np.ndarray, bod_mgl: float) -> np.ndarray:
    """K1 = respiration / (X·L), with L the BOD and X taken as 1. Matsuo, equation 24."""
    return respiration_mgl / bod_mgl


def at_20_degrees(k2: np.ndarray, temperature_c: np.ndarray) -> np.ndarray:
    """(K2)₂₀ = K2·θ^(20 − T). Matsuo, equation 26."""
    return k2 * TEMPERATURE_COEFFICIENT ** (20 - temperature_c)


def daily_share(smoothed_power: np.ndarray, variance: np.ndarray) -> np.ndarray:
    """R, the share of a series' variance that lies at 24 h.

    R₁ = C₁²·Δω / V, of oxygen              Matsuo, equation 27
    R₂ = B₁²·Δω / V, of its saturation      Matsuo, equation 28

    The paper takes the density of hourly data from SAS, which is 6/π of the power. The smoothing keeps a third of a
    sine's power, so a pure sine has R = 2/π.
    """
    return 6 / np.pi * smoothed_power / variance


def uniform_reach(metres_a_day: float, k2: np.ndarray) -> np.ndarray:
    """3V/K2: the length upstream, in m, over which the river must be uniform for equation 14 to become 15."""
    return _FADING_LENGTHS * metres_a_day / k2
