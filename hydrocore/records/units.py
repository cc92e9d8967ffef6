"""The variables a station holds, their fixed units, and the units they can be converted from."""

from dataclasses import dataclass
from enum import StrEnum

KG_A_DAY = 86.4  # carried by 1 m³/s at 1 mg/L
SECONDS_A_DAY = 86_400
FOOT_M = 0.3048
INCH_MM = 25.4
POUND_KG = 0.45359237
SHORT_TON_KG = 2000 * POUND_KG
SQUARE_MILE_KM2 = 2.589988110336
ACRE_KM2 = SQUARE_MILE_KM2 / 640
US_GALLON_M3 = 0.003785411784


class Variable(StrEnum):
    DISCHARGE = "discharge"
    RAIN = "rain"
    CONCENTRATION = "concentration"
    LOAD = "load"
    DISSOLVED_OXYGEN = "dissolved_oxygen"
    OXYGEN_SATURATION = "oxygen_saturation"
    WATER_TEMPERATURE = "water_temperature"
    AIR_TEMPERATURE = "air_temperature"
    LIGHT = "light"
    PRESSURE = "pressure"
    DEPTH = "depth"
    SALINITY = "salinity"
    NEIGHBOUR_DISCHARGE = "neighbour_discharge"
    ORGANISMS = "organisms"
    CONDUCTANCE = "conductance"
    TURBIDITY = "turbidity"
    PH = "ph"
    COLOUR = "colour"
    EQUILIBRIUM_OXYGEN = "equilibrium_oxygen"  # the concentration at saturation
    STAGE = "stage"
    WATER_PRESSURE = "water_pressure"  # absolute, so that it includes the air's
    OTHER = "other"  # a column that we do not recognise, in its own unit

    @property
    def is_constituent(self) -> bool:
        return self in (Variable.CONCENTRATION, Variable.ORGANISMS) or self.is_property

    @property
    def is_property(self) -> bool:
        """Whether it describes the water without being an amount in it, and so has no load."""
        return self in (Variable.CONDUCTANCE, Variable.TURBIDITY, Variable.PH, Variable.COLOUR, Variable.OTHER)

    @property
    def words(self) -> str:
        if self is Variable.OTHER:
            return "a series of its own"
        return "pH" if self is Variable.PH else self.value.replace("_", " ")


@dataclass(frozen=True)
class Unit:
    """ours = value × factor + offset, further multiplied by the quantity that `times` names."""

    factor: float
    offset: float = 0.0
    times: str | None = None

    @property
    def needs_area(self) -> bool:
        return self.times in ("area", "area and event", "area and row")

    @property
    def is_for_event(self) -> bool:
        """Whether it is the water of a whole event. Its factor is that for an event of one day."""
        return self.times in ("event", "area and event")


_FLOW = {
    "m³/s": Unit(1),
    "ft³/s": Unit(FOOT_M**3),
    "L/s": Unit(1e-3),
    "mL/s": Unit(1e-6),
    "L/min": Unit(1e-3 / 60),
    "L/h": Unit(1e-3 / 3600),
    "L/d": Unit(1e-3 / SECONDS_A_DAY),
    "m³/min": Unit(1 / 60),
    "m³/h": Unit(1 / 3600),
    "m³/d": Unit(1 / SECONDS_A_DAY),
    "ML/d": Unit(1e3 / SECONDS_A_DAY),
    "hm³/d": Unit(1e6 / SECONDS_A_DAY),
    "ft³/d": Unit(FOOT_M**3 / SECONDS_A_DAY),
    "gal/d": Unit(US_GALLON_M3 / SECONDS_A_DAY),
    "Mgal/d": Unit(1e6 * US_GALLON_M3 / SECONDS_A_DAY),
    "acre-ft/d": Unit(1e6 * ACRE_KM2 * FOOT_M / SECONDS_A_DAY),
    "gal/min": Unit(US_GALLON_M3 / 60),
    "mm/d": Unit(1 / KG_A_DAY, times="area"),
    "mm/h": Unit(24 / KG_A_DAY, times="area"),
    "mm/week": Unit(1 / 7 / KG_A_DAY, times="area"),
    "in/d": Unit(INCH_MM / KG_A_DAY, times="area"),
    "in/h": Unit(24 * INCH_MM / KG_A_DAY, times="area"),
    "L/s/km²": Unit(1e-3, times="area"),
    "m³/s/km²": Unit(1, times="area"),
    "mm/row": Unit(1 / KG_A_DAY, times="area and row"),
    "in/row": Unit(INCH_MM / KG_A_DAY, times="area and row"),
    "m³/event": Unit(1 / SECONDS_A_DAY, times="event"),
    "L/event": Unit(1e-3 / SECONDS_A_DAY, times="event"),
    "ft³/event": Unit(FOOT_M**3 / SECONDS_A_DAY, times="event"),
    "mm/event": Unit(1 / KG_A_DAY, times="area and event"),
    "in/event": Unit(INCH_MM / KG_A_DAY, times="area and event"),
}
_CONCENTRATION = {
    "mg/L": Unit(1),
    "µg/L": Unit(1e-3),
    "ng/L": Unit(1e-6),
    "g/L": Unit(1e3),
    "µmol/L": Unit(1e-3, times="molar mass"),
    "mmol/L": Unit(1, times="molar mass"),
    "µeq/L": Unit(1e-3, times="equivalent mass"),
    "meq/L": Unit(1, times="equivalent mass"),
}
_PRESSURE = {
    "hPa": Unit(1),
    "kPa": Unit(10),
    "Pa": Unit(0.01),
    "mmHg": Unit(1.333224),
    "inHg": Unit(33.86389),
    "psi": Unit(68.94757),
    "atm": Unit(1013.25),
    "cmH₂O": Unit(0.980665),
}
_LENGTH = {"m": Unit(1), "cm": Unit(0.01), "mm": Unit(1e-3), "ft": Unit(FOOT_M), "in": Unit(INCH_MM / 1000)}
_TEMPERATURE = {"°C": Unit(1), "°F": Unit(5 / 9, -160 / 9), "K": Unit(1, -273.15)}

# Each variable's first unit is the one that a Station holds.
UNITS: dict[Variable, dict[str, Unit]] = {
    Variable.DISCHARGE: _FLOW,
    Variable.NEIGHBOUR_DISCHARGE: _FLOW,
    Variable.RAIN: {
        "mm": Unit(1),
        "cm": Unit(10),
        "in": Unit(INCH_MM),
        "mm/d": Unit(1, times="days"),
        "in/d": Unit(INCH_MM, times="days"),
        "kg/m²": Unit(1),
        "kg/m²/s": Unit(SECONDS_A_DAY, times="days"),
        "mm/h": Unit(24, times="days"),
    },
    Variable.CONCENTRATION: _CONCENTRATION,
    Variable.DISSOLVED_OXYGEN: _CONCENTRATION,
    Variable.EQUILIBRIUM_OXYGEN: _CONCENTRATION,
    Variable.OXYGEN_SATURATION: {"%": Unit(1)},
    Variable.LOAD: {
        "kg/d": Unit(1),
        "t/d": Unit(1e3),
        "g/d": Unit(1e-3),
        "g/s": Unit(KG_A_DAY),
        "kg/s": Unit(SECONDS_A_DAY),
        "lb/d": Unit(POUND_KG),
        "short tons/d": Unit(SHORT_TON_KG),
    },
    Variable.WATER_TEMPERATURE: _TEMPERATURE,
    Variable.AIR_TEMPERATURE: _TEMPERATURE,
    # Round figures for daylight. Only the shape of the light curve enters a result.
    Variable.LIGHT: {"µmol/m²/s": Unit(1), "W/m²": Unit(2.1), "lux": Unit(0.0185), "lum/ft²": Unit(0.199)},
    Variable.PRESSURE: _PRESSURE,
    Variable.WATER_PRESSURE: _PRESSURE,
    Variable.DEPTH: _LENGTH,
    Variable.STAGE: _LENGTH,
    Variable.SALINITY: {"psu": Unit(1)},
    Variable.ORGANISMS: {"CFU/100 mL": Unit(1), "MPN/100 mL": Unit(1), "CFU/mL": Unit(100), "CFU/L": Unit(0.1)},
    Variable.CONDUCTANCE: {"µS/cm": Unit(1), "mS/cm": Unit(1e3), "mS/m": Unit(10), "S/m": Unit(1e4)},
    Variable.TURBIDITY: {"FNU": Unit(1), "NTU": Unit(1), "FTU": Unit(1), "度": Unit(1)},
    Variable.PH: {"pH": Unit(1)},
    Variable.COLOUR: {"PCU": Unit(1)},
    Variable.OTHER: {"": Unit(1)},
}


def fixed_unit(variable: Variable) -> str:
    return next(iter(UNITS[variable]))


def mm_a_day(area_km2: float) -> float:
    """The runoff, in mm/d, that 1 m³/s amounts to."""
    return KG_A_DAY / area_km2


# The variables that a page can show in US units, each with the ending of its columns' names.
CONVERTIBLE = {
    Variable.DISCHARGE: "m3s",
    Variable.NEIGHBOUR_DISCHARGE: "m3s",
    Variable.RAIN: "mm",
    Variable.WATER_TEMPERATURE: "c",
    Variable.AIR_TEMPERATURE: "c",
    Variable.DEPTH: "m",
    Variable.STAGE: "m",
}
