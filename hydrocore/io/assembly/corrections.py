"""The user's choices for the columns of any table, also those that an agency's format or a long table has made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.io.assembly.counts import with_counts_read
from hydrocore.io.options import ReadOptions
from hydrocore.io.tables import headers
from hydrocore.io.tables.remark_columns import attach_remarks
from hydrocore.io.tables.stated import KINDS, stated_meaning, with_unit
from hydrocore.io.tables.table import IGNORED, Column, FileTable, Meaning, Role
from hydrocore.records.columns import key_of_column
from hydrocore.records.constituents import constituent_key
from hydrocore.records.station import NEIGHBOUR
from hydrocore.records.units import Variable
from hydrocore.vocabulary import plain


def column_key(table: FileTable, column: Column) -> str:
    return key_of_column(table.source, column.label)


@dataclass(frozen=True)
class _Choices:
    """The user's choices for columns or for units. They remember which of them have been looked up."""

    by_key: Mapping[str, str]
    used: set[str]

    def of(self, keys: Sequence[str]) -> str | None:
        """The choice under the first of these keys that has one."""
        spelt = {plain(key): key for key in self.by_key}
        matches = [spelt[plain(key)] for key in keys if plain(key) in spelt]
        self.used.update(matches)
        return self.by_key[matches[0]] if matches else None

    def has(self, keys: Sequence[str]) -> bool:
        return not {*map(plain, keys)}.isdisjoint(map(plain, self.by_key))


def _keys(table: FileTable, column: Column) -> list[str]:
    """The names under which a user may mean this column, the most particular first."""
    keys = [column_key(table, column), f"{table.file}:{column.label}", column.label]
    for name in filter(None, (column.series, column.parameter)):
        keys += [f"{table.source}:{name}", name]
    return keys


def _of_a_neighbour(meaning: Meaning) -> Meaning:
    """Only a neighbour's flow and concentrations are of use."""
    if meaning.kind is Variable.DISCHARGE:
        return replace(meaning, kind=Variable.NEIGHBOUR_DISCHARGE)
    if meaning.kind is Variable.CONCENTRATION:
        return replace(meaning, name=NEIGHBOUR + meaning.name.removeprefix(NEIGHBOUR))
    if isinstance(meaning.kind, Variable) and meaning.kind is not Variable.NEIGHBOUR_DISCHARGE:
        return replace(IGNORED, stated=True)
    return meaning


def _with_chosen_unit(column: Column, meaning: Meaning, keys: list[str], units: _Choices) -> Meaning:
    spellings = [key for key in units.by_key if meaning.name and constituent_key(key) == meaning.name]
    of_whole_variable = [word for word, kind in KINDS.items() if kind is meaning.kind]
    unit = units.of([*keys, *spellings, *of_whole_variable])
    if unit is None:
        return meaning
    # A unit that is given for all concentrations fills in for silence, and does not overrule a header.
    is_singled_out = units.has([*keys, *spellings])
    if meaning.kind is Variable.CONCENTRATION and not (meaning.assumed or is_singled_out):
        return meaning
    if meaning.kind is Variable.DISCHARGE and meaning.unit in ("mm/d", "in/d"):
        meaning = replace(meaning, stated=True)  # which settles whose runoff a plain depth is
    return with_unit(column.label, meaning, unit)


def _chosen_meaning(
    table: FileTable, column: Column, columns: _Choices, units: _Choices, is_neighbour: bool
) -> Meaning:
    keys = _keys(table, column)
    choice = columns.of(keys)
    meaning = column.meaning
    if choice is not None:
        meaning = stated_meaning(column.label, choice, meaning)
    elif meaning.why and units.has(keys):
        # To give the unit that a doubtful column lacks is to vouch for its name.
        meaning = headers.named(column.label)
    if choice is None and meaning.kind is Role.IGNORE and units.has(keys):
        meaning = headers.measurement(Variable.OTHER, column.label)
    if is_neighbour:
        meaning = _of_a_neighbour(meaning)
    if isinstance(meaning.kind, Variable):
        meaning = _with_chosen_unit(column, meaning, keys, units)
    return meaning if choice is None else replace(meaning, stated=True)


def _without_displaced_guesses(meanings: dict[str, Meaning], stated: set[str]) -> dict[str, Meaning]:
    """A table has one date, one time and one site. The user's column takes the place of ours."""
    taken = {meanings[label].kind for label in stated} & {Role.DATE, Role.TIME, Role.SITE}
    displaced = [label for label, meaning in meanings.items() if meaning.kind in taken and label not in stated]
    return meanings | dict.fromkeys(displaced, IGNORED)


def _correct(table: FileTable, options: ReadOptions, used: set[str]) -> FileTable:
    columns = _Choices(options.columns, used)
    units = _Choices(options.units, used)
    for label in table.labels:
        columns.of([f"{table.source}:{label}", f"{table.file}:{label}", label])  # a long table has used these already
    is_neighbour = table.file in options.neighbours
    meanings = {column.label: _chosen_meaning(table, column, columns, units, is_neighbour) for column in table.columns}
    stated = {column.label for column in table.columns if columns.has(_keys(table, column))}
    if stated:
        meanings = _without_displaced_guesses(meanings, stated)
        attach_remarks(meanings)
    flags = {plain(key): meaning for key, meaning in options.flags.items()}
    corrected = table.with_meanings(meanings)
    return replace(corrected, flag_meanings=flags, day_of_month=options.day_of_month, decimal=options.decimal)


def _corrected(tables: Sequence[FileTable], options: ReadOptions) -> tuple[list[FileTable], list[str]]:
    """And the keys of the choices that fit no column."""
    used: set[str] = set()
    corrected = [_correct(table, options, used) for table in tables]
    return corrected, [key for key in dict.fromkeys((*options.columns, *options.units)) if key not in used]


def apply_corrections(tables: Sequence[FileTable], options: ReadOptions) -> list[FileTable]:
    corrected, unused = _corrected(tables, options)
    if unused and not options.shared:
        labels = dict.fromkeys(phrases.quoted(column.label) for table in tables for column in table.columns)
        raise InputError(
            f"No measured column is called {phrases.quoted(unused[0])}. The files have {phrases.listing(labels, 12)}."
        )
    return [with_counts_read(table) for table in corrected]


def unused_choices(tables: Sequence[FileTable], options: ReadOptions) -> list[str]:
    unused = _corrected(tables, options)[1] if options.shared else []
    return [
        f"The saved choice for {phrases.quoted(key)} fits no column of these files, and is not used." for key in unused
    ]
