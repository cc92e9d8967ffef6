"""The one clock of a station's series. It has no daylight saving, so no hour is skipped or comes twice."""

from dataclasses import dataclass

from hydrocore.records.cautions import Caution

SOLAR_SECONDS_A_DEGREE = 240  # of longitude


def offset_name(seconds: int) -> str:
    return f"UTC{'−' if seconds < 0 else '+'}{abs(seconds) // 3600:02}:{abs(seconds) // 60 % 60:02}"


@dataclass(frozen=True)
class Clock:
    """The clock on which a station's readings are stamped, and its days are cut.

    Attributes
    ----------
    offset_seconds
        East of UTC, or None if no file and no choice tells it.
    unstated
        The files whose stamps have no zone, and are taken to share the clock of the others.
    solar
        The files whose stamps stay in mean solar time.
    cautions
        Where the stamps contradict the zone that was given for them.
    """

    offset_seconds: int | None = None
    unstated: tuple[str, ...] = ()
    solar: tuple[str, ...] = ()
    cautions: tuple[Caution, ...] = ()

    @property
    def words(self) -> str:
        if self.solar:
            return "The stamps are in mean solar time, as their column says, and are shown so."
        if self.offset_seconds is None:
            return "The time zone is unknown, so all files are taken to share a clock."
        return f"Times are shown in {offset_name(self.offset_seconds)}, all year round."
