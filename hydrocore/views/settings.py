"""Every choice that a user makes on a page. They hold across pages, shape the report, and are saved with a project."""

from dataclasses import dataclass

from hydrocore.loads.estimate import DEFAULT_METHOD
from hydrocore.periods import DEFAULT_YEAR_START


@dataclass(frozen=True)
class Settings:
    constituent: str | None = None
    units: str = "metric"
    year_start: str = DEFAULT_YEAR_START
    start: str | None = None
    end: str | None = None

    correction: str = "ferguson"
    curve_quantity: str = "load"
    colouring: str = "none"
    log_axes: bool = True

    method: str = DEFAULT_METHOD
    totals_by: str = "water-year"
    totals_quantity: str = "load_kg"
    filler: str = "tank"  # for a station without samples
    evapotranspiration: str = ""  # as typed: one number or twelve
    hiding: str | None = None
    survey: str = ""  # as CSV
    survey_reference: str | None = None
    survey_dropped: tuple[str, ...] = ()
    whole_area_km2: float | None = None

    @property
    def period(self) -> dict[str, str]:
        return {name: day for name, day in (("start", self.start), ("end", self.end)) if day}

    def for_another_station(self) -> "Settings":
        """The reader's habits stay. Choices that name a station's dates or columns go."""
        return Settings(units=self.units, year_start=self.year_start)
