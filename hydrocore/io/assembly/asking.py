"""The questions that a table leaves open. A column whose reading is probably wrong waits for its answer."""

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.io.assembly import proposals
from hydrocore.io.assembly.extract import columns_in_use
from hydrocore.io.assembly.proposals import Proposal, StepDays
from hydrocore.io.assembly.row_steps import row_steps_days
from hydrocore.io.assembly.stamps import read_stamps
from hydrocore.io.assembly.unknown_flags import flag_questions
from hydrocore.io.cells import numbers
from hydrocore.io.cells.unit_names import find_unit, unit_text
from hydrocore.io.options import ReadOptions
from hydrocore.io.question import IMPLAUSIBLE_UNIT, RAIN_IN_TENTHS, UNNAMED, Question
from hydrocore.io.tables import evidence, headers
from hydrocore.io.tables.layout import examples, holds_dates, holds_numbers
from hydrocore.io.tables.table import Column, FileTable, Meaning, Role, unread
from hydrocore.records.cautions import UNBOUNDED
from hydrocore.records.constituents import constituent_label, element_basis
from hydrocore.records.units import SECONDS_A_DAY, UNITS, Variable
from hydrocore.vocabulary import mentions, plain

_ROWS_LOOKED_AT = 3000
_MOST_COLUMNS_TRIED = 60
_MOST_UNEXPLAINED_WORDS = 3
_MOST_OF_TOTAL = 1.5  # a part can pass its total by this much through the errors of the two analyses
_LONGEST_DAILY_STEP = 1.5  # in days
_SHORTEST_DAILY_STEP = 0.5
_FEWEST_ROWS_OF_A_STEP = 8  # fewer are gaps or extra visits in a daily record
_WAITING = unread("")


def _head(table: FileTable) -> FileTable:
    return replace(table, columns=tuple(replace(c, cells=c.cells.iloc[:_ROWS_LOOKED_AT]) for c in table.columns))


def _days(table: FileTable, day_first: bool | None) -> np.ndarray:
    """Of the first rows, since 1970. Where they cannot be read, the reading itself will say why."""
    try:
        return read_stamps(_head(table), day_first).seconds / SECONDS_A_DAY
    except InputError:
        return np.empty(0)


def _step_days(days: np.ndarray) -> float:
    steps = np.diff(np.unique(days[np.isfinite(days)]))
    return float(np.median(steps)) if steps.size else math.nan


def _about(column: Column, table: FileTable, code: str, proposal: Proposal, is_applied: bool = False) -> Question:
    text = f"Is {phrases.quoted(column.label)} {proposal.words}? {proposal.reason}"
    answer = ReadOptions(columns={column.label: proposal.choice}, units={column.label: proposal.unit})
    question = Question(code, table.source, column.label, text, answer, is_applied)
    return question if proposal.is_supported else replace(question, impact=UNBOUNDED)


def _about_unread(table: FileTable, step_days: StepDays) -> Iterator[Question]:
    asked = {question.column for question in table.questions if not question.is_applied}
    free = [c for c in table.columns if c.meaning.kind is Role.IGNORE and not c.meaning.stated and c.label not in asked]
    free = free[:_MOST_COLUMNS_TRIED]
    free = [c for c in free if holds_numbers(seen := examples(c.cells, 20)) and len(set(seen)) > 1]
    held = {(column.meaning.kind, column.meaning.name) for column in table.measurements}
    unnamed = [column for column in free if not column.meaning.why]
    valued = [column for column in unnamed if headers.is_value_header(column.label)] or unnamed
    for column in free:
        values = evidence.sample_values(column.cells)
        named = headers.guess(column.label)
        if not column.meaning.why:
            found = proposals.proposal_for(column, table, not held and valued == [column], step_days)
        elif column.meaning.why == evidence.TOO_MANY_GRAMS:
            reason = f"Its name says g/L, but no river holds {phrases.figure(np.median(values))} g/L."
            found = Proposal(replace(named, unit="mg/L"), 0, reason)
        elif likelier := proposals.likelier_unit(named, values, step_days):
            found = Proposal(likelier, 0, proposals.implausible_words(named, values))
        else:
            continue
        if found and (found.meaning.kind, found.meaning.name) not in held:
            held.add((found.meaning.kind, found.meaning.name))
            question = _about(column, table, "unknown-column", found)
            # Where it is all that its file holds, the user has surely added the file for it.
            yield question if table.measurements else replace(question, stops=(Variable(found.meaning.kind),))


def _is_depth_of_runoff(meaning: Meaning) -> bool:
    """Flow in plain mm or inches, which is taken for that of a day."""
    if meaning.kind is not Variable.DISCHARGE or meaning.unit not in ("mm/d", "in/d") or meaning.stated:
        return False
    written = unit_text(meaning.unit_in_file or "")
    return find_unit(written, ["mm", "in"]) is not None and find_unit(written, ["mm/d", "in/d"]) is None


def _median_mgl(column: Column) -> float:
    values = evidence.sample_values(column.cells)
    unit = UNITS[Variable.CONCENTRATION][column.meaning.unit or ""]
    if not values.size or unit.times or column.meaning.assumed:
        return math.nan
    return float(np.median(values)) * column.meaning.scale * unit.factor


def _about_ions(table: FileTable) -> Iterator[Question]:
    """A part cannot outweigh its total. Where it does, it is probably given as the mass of the whole ion."""
    columns = {c.meaning.name: c for c in table.measurements if c.meaning.kind is Variable.CONCENTRATION}
    for part, total, ion in (("no3", "tn", "no3_as_no3"), ("srp", "tp", "po4_as_po4"), ("po4", "tp", "po4_as_po4")):
        if part not in columns or total not in columns or columns[part].meaning.stated:
            continue
        ratio = _median_mgl(columns[part]) / (_median_mgl(columns[total]) or math.nan)
        element_share = element_basis(ion)[1]
        if _MOST_OF_TOTAL < ratio < _MOST_OF_TOTAL / element_share:
            label = columns[part].label
            text = (
                f"Is {phrases.quoted(label)} {constituent_label(ion)}? As it stands, it is {ratio:.1f} times "
                f"{phrases.quoted(columns[total].label)}, which includes it."
            )
            answer = ReadOptions(columns={label: ion})
            yield Question("mixed-bases", table.source, label, text, answer, True, 1 - element_share)


def _valued_steps_days(column: Column, table: FileTable, day_first: bool | None) -> np.ndarray:
    """Of all its rows that have a value. Where the dates cannot be read, the reading itself will say why."""
    try:
        stamps = read_stamps(table, day_first)
    except InputError:
        return np.empty(0)
    valued = column.cells.index[column.cells != ""]
    return row_steps_days(stamps.seconds[stamps.cells.index.get_indexer(valued)])


def _about_runoff(column: Column, table: FileTable, step_days: StepDays, day_first: bool | None) -> Question | None:
    """A plain depth is that of a day only where the rows are days."""
    steps = _valued_steps_days(column, table, day_first)
    is_short = steps < _SHORTEST_DAILY_STEP
    is_long = steps > _LONGEST_DAILY_STEP
    enough_rows = max(min(_FEWEST_ROWS_OF_A_STEP, len(steps) / 2), 1)
    has_changing_step = min(is_short.sum(), (steps >= _SHORTEST_DAILY_STEP).sum()) >= enough_rows
    if step_days() < 1 and not has_changing_step:
        of_each_row = replace(column.meaning, scale=round(1 / step_days(), 6))
        reason = f"It seems to be the runoff of each row, and a day has {phrases.figure(of_each_row.scale)} rows."
        return _about(column, table, IMPLAUSIBLE_UNIT, Proposal(of_each_row, 0, reason))
    other_steps = steps[is_short | is_long]
    if len(other_steps) < enough_rows or column not in columns_in_use(table):
        return None
    # Weekly rows have the runoff of their week, or that of the day of a sample. The file supports neither reading.
    step = float(np.median(other_steps))
    apart = f"{step:.0f} days" if step > 1 else f"{24 * 60 * step:.0f} minutes"
    of_a_day = column.meaning.unit
    text = (
        f"Is {phrases.quoted(column.label)} all the runoff from one row to the next? {len(other_steps):,} of its rows "
        f"lie about {apart} apart. If it is that of a single day, its unit is {of_a_day}."
    )
    unit = "mm/row" if of_a_day == "mm/d" else "in/row"
    answer = ReadOptions(columns={column.label: str(Variable.DISCHARGE)}, units={column.label: unit})
    return Question(IMPLAUSIBLE_UNIT, table.source, column.label, text, answer, impact=UNBOUNDED)


def _about_measurement(column: Column, table: FileTable, step_days: StepDays) -> Question | None:
    meaning = column.meaning
    label = column.label
    if meaning.name == "concentration" and (key := proposals.substance_of(table)):
        text = f"Is {phrases.quoted(label)} {constituent_label(key)}? It names no substance, but the file does."
        return Question(UNNAMED, table.source, label, text, ReadOptions(columns={label: key}))
    if not meaning.assumed:
        return None
    if meaning.stated and meaning.unit != "ML/d" and headers.has_other_unit(label):
        proposal = Proposal(meaning, 0, "Its header states another unit, which we cannot convert.")
        return replace(_about(column, table, "other-unit", proposal, True), impact=UNBOUNDED)
    values = evidence.sample_values(column.cells)
    if meaning.kind is Variable.RAIN and label == "P" and not meaning.stated and step_days() > _LONGEST_DAILY_STEP:
        phosphorus = Meaning(Variable.CONCENTRATION, "tp", "mg/L", assumed=True)
        phosphorus = proposals.likelier_unit(phosphorus, values, step_days) or replace(phosphorus, unit="µg/L")
        return _about(column, table, "unknown-column", Proposal(phosphorus, 0, "Rain would have a value every day."))
    if likelier := proposals.likelier_unit(meaning, values, step_days):
        reason = proposals.implausible_words(meaning, values)
        code = RAIN_IN_TENTHS if meaning.kind is Variable.RAIN and likelier.scale < 1 else IMPLAUSIBLE_UNIT
        return _about(column, table, code, Proposal(likelier, 0, reason))
    if (
        meaning.stated
        or meaning.name
        or meaning.kind is Variable.STAGE
        or not (words := headers.unexplained_words(label))
    ):
        return None
    reason = f"It states no unit, and we do not know {phrases.listing(map(phrases.quoted, words), 3)}."
    is_applied = len(words) <= _MOST_UNEXPLAINED_WORDS
    return _about(column, table, "unexplained-name", Proposal(meaning, 0, reason), is_applied)


def _is_dated(column: Column) -> bool:
    text = headers.header_text(column.label)
    if not mentions(text, "date") or mentions(text, "later_date", "end"):
        return False
    return len(set(seen := examples(column.cells, 20))) > 1 and holds_dates(seen)


def _about_dates(table: FileTable, days_of: Callable[[], np.ndarray], day_first: bool | None) -> Iterator[Question]:
    if (date := table.first(Role.DATE)) is None or date.meaning.stated:
        return
    rivals = [c for c in table.columns if c.meaning.kind is Role.IGNORE and not c.meaning.stated and _is_dated(c)]
    is_doubtful = rivals or table.first(Role.YEAR) or len(set(examples(date.cells))) < 3
    if not is_doubtful or np.isfinite(days := days_of()).sum() < 3:
        return

    def question(code: str, reason: str, impact: float) -> Question:
        text = f"Does {phrases.quoted(date.label)} hold the dates of the readings? {reason}"
        return Question(code, table.source, date.label, text, ReadOptions(columns={date.label: "date"}), True, impact)

    rows_a_series = max(len(column.cells) for column in table.measurements)
    if np.nanmin(days) == np.nanmax(days) and rows_a_series > 5:
        yield question("equal-dates", "They are all the same. If another column has them, choose it.", UNBOUNDED)
    if year := table.first(Role.YEAR):
        stated = pd.to_numeric(year.cells.iloc[: len(days)].str.extract(r"^([0-9]{4})$")[0]).to_numpy(float)
        # A water year or a fiscal year is one off for some months.
        if np.mean(np.abs(stated - np.floor(1970 + days / 365.2425)) > 1.5) > 0.1:
            yield question(
                "year-disagrees", f"The years of {phrases.quoted(year.label)} disagree with them.", UNBOUNDED
            )
    for rival in rivals:
        other = _days(table.with_meanings({date.label: _WAITING, rival.label: date.meaning}), day_first)
        # The day of a download or of an analysis is the same for many rows.
        tells_rows_apart = len(np.unique(other // 1)) > len(np.unique(days // 1)) / 2
        if len(other) == len(days) and tells_rows_apart and np.mean(np.abs(other - days) > 1.5) > 0.5:
            yield question("rival-dates", f"{phrases.quoted(rival.label)} has other dates for most rows.", 0.3)


def _waiting(table: FileTable, doubted: list[Question]) -> dict[str, Meaning]:
    """Beside other measurements, a concentration with a doubtful unit is listed as written, but is not analysed."""
    codes = {each.column: each.code for each in doubted if not each.is_used}
    has_others = len(codes) < len(table.measurements)
    return {
        c.label: replace(c.meaning, waits=True)
        if has_others and codes[c.label] == IMPLAUSIBLE_UNIT and c.meaning.kind is Variable.CONCENTRATION
        else _WAITING
        for c in table.measurements
        if c.label in codes
    }


def _about_points(table: FileTable) -> Iterator[Question]:
    """Semicolons part the fields where the comma is the decimal mark. A point may then part the thousands."""
    if table.separator != ";" or table.decimal:
        return
    numeric = {column: seen for column in table.columns if holds_numbers(seen := examples(column.cells))}
    doubtful = [c for c in table.measurements if c in numeric and numbers.may_group_by_points(numeric[c])]
    if doubtful and not numbers.decimal_evidence(column.cells for column in numeric):
        example = next(cell for cell in numeric[doubtful[0]] if "." in cell)
        text = f"Is the point in {phrases.quoted(example)} a decimal mark? It could also be {example.replace('.', '')}."
        yield Question("decimal-mark", table.source, doubtful[0].label, text, ReadOptions(decimal="."), True, UNBOUNDED)


def _with_flags_asked(table: FileTable) -> FileTable:
    flags = list(flag_questions(table))
    proposed = {plain(key): meaning for each in flags for key, meaning in each.answer.flags.items()}
    return replace(table, questions=(*table.questions, *flags), flag_meanings={**proposed, **table.flag_meanings})


def questioned(table: FileTable, options: ReadOptions, keeps_columns: bool = False) -> FileTable:
    """The table with its questions. With `keeps_columns`, none that we could read waits for an answer."""
    if not table.is_dated:
        return table
    if not table.is_guessed:
        return _with_flags_asked(table) if table.has_own_flags else table
    days = functools.cache(lambda: _days(table, options.day_first))

    def step_days() -> float:
        return _step_days(days())

    settled = {c.meaning.kind for c in table.measurements if not c.meaning.assumed and not c.meaning.name}
    doubts = (
        _about_runoff(column, table, step_days, options.day_first)
        if _is_depth_of_runoff(column.meaning)
        else _about_measurement(column, table, step_days)
        for column in table.measurements
    )
    doubted = [each for each in doubts if each]
    # A column is only a spare beside one of its kind that states a unit, so its odd name is worth no question.
    spares = {c.label for c in table.measurements if c.meaning.kind in settled}
    doubted = [
        each for each in doubted if not (each.code == "unexplained-name" and each.is_applied and each.column in spares)
    ]
    waiting = {} if keeps_columns or options.unasked else _waiting(table, doubted)
    of_dates = list(_about_dates(table, days, options.day_first)) if table.measurements else []
    questions = (
        *table.questions,
        *of_dates,
        *doubted,
        *_about_unread(table, step_days),
        *_about_points(table),
        *_about_ions(table),
    )
    return _with_flags_asked(replace(table, questions=questions)).with_meanings(waiting)
