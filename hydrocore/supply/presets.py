"""The Asahi River's parameters: tables 1 and 3 of Kawara, Morita and Ioki.

Its catchment has 1,800 km², and its median flow is near 40 m³/s.
"""

from dataclasses import dataclass

from hydrocore.supply.models import MODELS


@dataclass(frozen=True)
class Preset:
    model: str
    values: dict[str, float]


def _preset(model: str, *values: float) -> Preset:
    return Preset(model, dict(zip(MODELS[model].symbols, map(float, values), strict=True)))


PRESETS = {
    "Asahi SS": _preset("case1", 66.6, 1.58e-4, 0.493, 1.83, 1.71e-5, 3.99, 16600),
    "Asahi turbidity": _preset("case1", 55.1, 2.15e-3, 0.355, 1.72, 2.40e-5, 3.97, 5790),
    "Asahi COD": _preset("case2", 20.9, 9.73e-6, 0.995, 1.52, 1.84e-2, 1.49, 2.42e-2, 0.838, 1010),
    "Asahi TP": _preset("case1", 1.25, 3.82e-6, 0.873, 1.34, 0.191, 0.0412, 351),
    "Asahi TN": _preset("case1", 0.202, 3.47e-5, 0.848, 1.16, 4.12, 0.705, 1760),
    "Asahi SS, transport": _preset(
        "transport", 1.27e-2, 1.84, 9.04e-3, 1.62, 2.60e-4, 3.93, 1.31e-3, 2.64, 1.53e-2, 1.74
    ),
    "Asahi turbidity, transport": _preset(
        "transport", 2.52e-2, 1.86, 0.551, 0.521, 2.28e-5, 4.00, 7.71e-6, 3.85, 2.30e-2, 1.87
    ),
    "Asahi COD, transport": _preset("transport", 2.64e-2, 1.43, 5.76e-5, 2.30, 2.16e-6, 3.75, 0, 1, 0, 1),
    "Asahi TP, transport": _preset("transport", 1.56e-3, 1.09, 5.14e-3, 0.00116, 1.57e-5, 2.53, 2.12e-6, 3.24, 0, 1),
    "Asahi TN, transport": _preset("transport", 9.94e-3, 1.41, 0.175, 0.000724, 0, 1, 0, 1, 2.12e-2, 0.505),
}
