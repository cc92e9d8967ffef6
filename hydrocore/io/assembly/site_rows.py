"""The rows of each site in a table. A file of 200 sites is cut 200 times, so each column is grouped only once."""

import re
import weakref
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from hydrocore.io.assembly.stamps import evident_order
from hydrocore.io.tables.table import FileTable, Role, is_sum_row
from hydrocore.vocabulary import plain


@dataclass(frozen=True, eq=False)
class _Grouped:
    rows: dict[str, np.ndarray]
    sites: list[str]
    by_key: dict[str, str]
    orders: dict[object, bool | None] = field(default_factory=dict)  # of day and month, by the column of dates


_known: dict[int, _Grouped] = {}


def site_key(site: str) -> str:
    """Ids match with or without the agency's prefix, and the zeros that a spreadsheet strips."""
    return re.sub(r"^(usgs[- ]?)?0*", "", plain(site))


def _grouped(ids: pd.Series) -> _Grouped:
    if (found := _known.get(id(ids))) is None:
        rows = {str(site): own for site, own in ids.groupby(ids, sort=False).indices.items()}
        sites = [site for site in sorted(rows, key=lambda site: rows[site][0]) if site and not is_sum_row(site)]
        found = _known[id(ids)] = _Grouped(rows, sites, {site_key(site): site for site in reversed(sites)})
        weakref.finalize(ids, _known.pop, id(ids), None)
    return found


def sites_of(table: FileTable) -> list[str]:
    return [] if (ids := table.first(Role.SITE)) is None else _grouped(ids.cells).sites


def site_named(table: FileTable, name: str) -> str | None:
    """As the table spells it."""
    if (ids := table.first(Role.SITE)) is None:
        return None
    return name if name in _grouped(ids.cells).rows else _grouped(ids.cells).by_key.get(site_key(name))


def at_site(table: FileTable, site: str) -> FileTable | None:
    """The order of day and month is settled from all sites first."""
    if (ids := table.first(Role.SITE)) is None:
        return table
    if (rows := (grouped := _grouped(ids.cells)).rows.get(site)) is None:
        return None
    if (key := ((date := table.first(Role.DATE)) and date.label, table.day_first)) not in grouped.orders:
        grouped.orders[key] = evident_order(table)
    lines = ids.cells.index[rows]
    columns = [
        replace(c, cells=c.cells.iloc[rows] if len(c.cells) == len(ids.cells) else c.cells[c.cells.index.isin(lines)])
        for c in table.columns
    ]
    return replace(table, columns=tuple(c for c in columns if len(c.cells)), day_first=grouped.orders[key])


def lone_name(table: FileTable) -> str:
    """What stands for the site of a table that has no column of sites."""
    return str(table.facts.get("", {}).get("name") or name_from(table.file))


def name_from(file: str) -> str:
    stem = re.sub(r"(?i)\.(gz|bz2|xz)$", "", file).rsplit(".", 1)[0]
    return re.sub(r"(?i)[-_ ](flow|discharge|samples?|daily|data)$", "", stem) or "Station"
