"""The position and the clock, which both oxygen pages need."""

from hydrocore.records.station import Station
from hydrocore.records.units import Variable
from hydrocore.ui import controls
from hydrocore.ui.forms import site_facts
from hydrocore.ui.frame import toolbar

_FACTS = ("latitude", "longitude", "elevation_m", "timezone")


def ask(station: Station) -> None:
    """The form is folded away, unless the page can give no answer without it."""
    if None in (station.site.latitude, station.site.longitude) and not station.of(Variable.LIGHT):
        site_facts.form(_FACTS)
    else:
        with toolbar(), controls.folded("Place and clock"):
            site_facts.form(_FACTS)
