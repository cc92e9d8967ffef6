"""Agency and logger formats, recognised by content. Each module's `read` gives None for a sheet that is not its own."""

from collections.abc import Callable

from hydrocore.io.formats import plain_table
from hydrocore.io.grid import Sheet
from hydrocore.io.table import Table

READERS: tuple[Callable[[Sheet], list[Table] | None], ...] = ()


def read(sheet: Sheet) -> list[Table]:
    for reader in READERS:
        if tables := reader(sheet):
            return tables
    return plain_table.read(sheet)
