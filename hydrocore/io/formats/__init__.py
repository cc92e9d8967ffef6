"""Agency and logger formats, recognised by content. Each module's `read` gives None for a sheet that is not its own."""

from importlib import import_module

from hydrocore.io.formats import plain_table
from hydrocore.io.sheets.sheet import Sheet
from hydrocore.io.tables.table import FileTable

# The first to recognise a sheet reads it.
_MODULES = (
    "cleaned",
    "usgs",
    "water_quality_portal",
    "environment_agency",
    "nrfa",
    "grdc",
    "hydat",
    "ghcn",
    "hidroweb",
    "mlit",
    "jma",
    "toa5",
    "minidot",
    "exo",
    "hobo",
    "solinst",
    "zrxp",
    "ncwqr",
    "loadest",
    "egret",
)
READERS = [import_module(f"{__name__}.{module}").read for module in _MODULES]


def read(sheet: Sheet) -> list[FileTable]:
    for reader in READERS:
        if tables := reader(sheet):
            return tables
    return plain_table.read(sheet)
