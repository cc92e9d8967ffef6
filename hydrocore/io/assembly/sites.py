"""One site's rows, out of files that may hold several."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.io.assembly.site_rows import at_site, site_key, site_named, sites_of
from hydrocore.io.assembly.stamps import read_stamps
from hydrocore.io.options import ReadOptions
from hydrocore.io.question import Question, UnansweredError
from hydrocore.io.tables.headers import header_text
from hydrocore.io.tables.table import IGNORED, Column, FileTable, Meaning, Role, is_sum_row
from hydrocore.messages import ANY_VALUE, choose
from hydrocore.records.units import SECONDS_A_DAY
from hydrocore.vocabulary import mentions

_DAYS_A_SUMMARY = 25


def _same(one: str, other: str) -> bool:
    return site_key(one) == site_key(other)


def _span(table: FileTable) -> tuple[float, float] | None:
    for day_first in (None, True):
        try:
            seconds = read_stamps(table, day_first).seconds
        except InputError:
            continue
        return float(np.nanmin(seconds)), float(np.nanmax(seconds))
    return None


def _is_monthly(table: FileTable) -> bool:
    seconds = read_stamps(table, True).seconds
    days = pd.to_datetime(seconds[np.isfinite(seconds)], unit="s")
    return days.day.nunique() == 1 or bool(days.is_month_end.all())


def sheets_as_sites(tables: list[FileTable]) -> list[FileTable]:
    """Sheets with the same measurements over the same period are different sites, and not parts of one record."""
    sheets = [
        table for table in tables if table.sheet and table.measurements and table.is_dated and not sites_of(table)
    ]
    if len({table.source for table in sheets}) < 2:
        return tables
    spans = {table: span for table in sheets if (span := _span(table))}
    held = {table: {(c.meaning.kind, c.meaning.name) for c in table.measurements} for table in spans}

    def alike(one: FileTable, other: FileTable) -> bool:
        start, end = spans[one]
        other_start, other_end = spans[other]
        overlap = min(end, other_end) - max(start, other_start)
        shared = len(held[one] & held[other]) > len(held[one] | held[other]) / 2
        return one.source != other.source and shared and overlap >= min(end - start, other_end - other_start) / 2

    def named(table: FileTable) -> FileTable:
        title = pd.Series(table.sheet, index=max((c.cells for c in table.columns), key=len).index, dtype="str")
        return replace(table, columns=(*table.columns, Column("(sheet)", title, Meaning(Role.SITE))))

    def sums_up(one: FileTable, other: FileTable) -> bool:
        """Whether it has a row for each month or year of the other's days."""
        rows, other_rows = (len(table.measurements[0].cells) for table in (one, other))
        is_daily = other_rows >= 0.9 * (spans[other][1] - spans[other][0]) / SECONDS_A_DAY
        return alike(one, other) and is_daily and other_rows > _DAYS_A_SUMMARY * rows and _is_monthly(one)

    summaries = [table for table in spans if any(sums_up(table, other) for other in spans)]
    rivals = [table for table in spans if table not in summaries]
    kept = [table for table in tables if table not in summaries]
    notes = (
        f"{table.source} has a row for each month of another sheet's days, and is left out." for table in summaries
    )
    kept[0:1] = [replace(kept[0], notes=(*kept[0].notes, *notes))] if summaries else kept[:1]
    sited = {table.source for table in rivals if any(alike(table, other) for other in rivals)}
    return [
        named(table) if table.source in sited and table.measurements and table.is_dated else table for table in kept
    ]


def _with_site_named(table: FileTable, wanted: Sequence[str]) -> FileTable:
    """A column that holds the name which the user asks for is the column of sites."""
    if not wanted or any(site_named(table, name) for name in wanted):
        return table
    labels = [c for c in table.columns if c.meaning.kind in (Role.IGNORE, Role.SITE) and len(c.cells)]
    found = next(
        (c for c in labels if any(_same(cell, name) for cell in c.cells.unique()[:5000] for name in wanted if cell)),
        None,
    )
    if found is None:
        return table
    others = (
        replace(c, meaning=IGNORED) if c.meaning.kind is Role.SITE else c for c in table.columns if c is not found
    )
    return replace(table, columns=(replace(found, meaning=Meaning(Role.SITE)), *others))


def _check_wanted(tables: Sequence[FileTable], known: list[str], wanted: Sequence[str]) -> None:
    stated = [str(facts.get("name", "")) for table in tables for facts in table.facts.values()]
    lone_sheets = [table.sheet for table in tables if len(tables) == 1]
    for site in wanted:
        if site not in known and not any(
            _same(site, other) for other in (*known, *lone_sheets, *(stated if len(known) < 2 else ())) if other
        ):
            remedy = (
                f"Choose one of: {phrases.listing(dict.fromkeys(known), 12)}."
                if known
                else "They name no site, so choose none."
            )
            raise InputError(f"The files have no site {phrases.quoted(site)}. {remedy}")


def rival_sites(table: FileTable, tables: Sequence[FileTable]) -> list[str]:
    """The sites that offer this table's variables in its file."""
    kinds = {column.meaning.kind for column in table.measurements}
    rivals = [
        other
        for other in tables
        if other is table or (other.file == table.file and kinds & {c.meaning.kind for c in other.measurements})
    ]
    return list(dict.fromkeys(site for rival in rivals for site in sites_of(rival)))


def _without_sum_rows(table: FileTable) -> FileTable:
    ids = table.first(Role.SITE)
    has_sums = ids is not None and len(sites_of(table)) == 1 and any(map(is_sum_row, ids.cells.unique()))
    return (has_sums and at_site(table, sites_of(table)[0])) or table


def has_two_named_sites(table: FileTable, tables: Sequence[FileTable]) -> bool:
    """Whether its header says that two labels are sites, and they are not the old and the new place of one gauge."""
    ids = table.first(Role.SITE)
    is_named = ids is not None and mentions(header_text(ids.label), "site")
    return is_named and len(rival_sites(table, tables)) == 2 and _moved_gauge(table) is None


def _moved_gauge(table: FileTable) -> Question | None:
    """Where each id takes over from the last without a break, they are probably one station."""
    if (ids := table.first(Role.SITE)) is None or not table.is_guessed or table.sheet:
        return None
    try:
        steps = np.diff(read_stamps(table, None).seconds)
    except InputError:
        return None
    changes = (ids.cells != ids.cells.shift()).to_numpy()[1:]
    unbroken = (steps > 0).all() and (steps[changes] <= 1.5 * np.median(steps)).all()
    if not unbroken or changes.sum() != len(sites_of(table)) - 1 or 4 * len(sites_of(table)) > len(steps):
        return None
    text = "Or are they one station? Each takes over from the last without a break, as when a gauge is moved."
    return Question("moved-gauge", table.source, ids.label, text, ReadOptions(columns={ids.label: "ignore"}))


def choose_sites(tables: Sequence[FileTable], options: ReadOptions) -> tuple[list[FileTable], list[str], list[str]]:
    """The tables cut down to the wanted site, notes on what was left out, and cautions about sites that are pooled."""
    wanted = options.sites
    tables = [_with_site_named(table, wanted) for table in tables]
    offers = [rival_sites(table, tables) for table in tables]
    cautions = []
    if not (options.pool_sites and options.unasked):
        _check_wanted(tables, [site for sites in offers for site in sites], wanted)
    lone = list(dict.fromkeys(sites[0] for sites in offers if len(sites) == 1))
    chosen = []
    notes = []
    for table, sites in zip(tables, offers, strict=True):
        if len(sites) <= 1:
            chosen.append(_without_sum_rows(table))
            continue
        matches = (
            site for name in (*wanted, *lone) for site in ([name] if name in sites else sites) if _same(site, name)
        )
        site = next(matches, "")
        if not site and options.pool_sites:
            cautions.append(
                f"{table.file} holds {len(sites)} sites, {phrases.listing(sites, 8)}, and they are pooled. If they "
                "differ, choose one as Site." + choose(sites=ANY_VALUE)
            )
            chosen.append(table)
            continue
        if not site:
            cause = f"{table.file} holds {len(sites)} sites: {phrases.listing(sites, 8)}. Choose one as Site." + choose(
                sites=ANY_VALUE
            )
            raise UnansweredError(question, cause) if (question := _moved_gauge(table)) else InputError(cause)
        notes.append(f"{table.file}: site {site} is read, and {phrases.count(len(sites) - 1, 'other')} left out.")
        if (kept := at_site(table, site)) is not None:
            chosen.append(kept)
    if any(not _same(site, lone[0]) for site in lone):
        notes.append(f"The files come from different sites, {phrases.listing(lone)}, and are read as one station.")
    return chosen, list(dict.fromkeys(notes)), list(dict.fromkeys(cautions))
