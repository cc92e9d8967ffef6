"""From files to the Context that views are composed from."""

from collections.abc import Sequence

from hydrocore.io.project import REGION
from hydrocore.io.sources import Upload
from hydrocore.station import Site, Station
from hydrocore.views.context import Context


def region_context(uploads: Sequence[Upload]) -> Context:
    return Context(Station(Site(), ()), attachments={REGION: tuple(uploads)})
