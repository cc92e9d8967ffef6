"""What an unrecognised column could hold, and whether an assumed unit fits, from all the evidence that there is."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from hydrocore import phrases
from hydrocore.io.cells.unit_names import find_unit, has_foreign_unit
from hydrocore.io.tables import evidence, headers, ranking
from hydrocore.io.tables.table import Column, FileTable, Meaning
from hydrocore.records.constituents import KNOWN, constituent_label, known_key, variable_of_key
from hydrocore.records.units import Variable, fixed_unit
from hydrocore.vocabulary import mentions, names

StepDays = Callable[[], float]  # the usual time between rows, which is worked out only when it is needed
_BY_LEGEND = 4
_BY_NAME = 2
_BY_UNIT = 1
_BY_VALUES = 1
_FEWEST_VALUES = 10
_ALSO_WORDS = ("mg", "na", "ca", "k", "pp", "doc", "cod")  # in a sentence or a file's name, these mean other things
_DRIEST_MM = 110.0  # a year, where rain falls often
_WETTEST_MM = 4500.0  # a year, where rain falls often


@dataclass(frozen=True)
class Proposal:
    meaning: Meaning
    weight: int
    reason: str

    @property
    def is_supported(self) -> bool:
        """Whether the file says something for it, beyond the shape of its values."""
        return self.weight != _BY_VALUES

    @property
    def choice(self) -> str:
        return self.meaning.name if self.meaning.name in KNOWN else str(self.meaning.kind)

    @property
    def unit(self) -> str:
        return f"{self.meaning.scale:g} {self.meaning.unit}".removeprefix("1 ")

    @property
    def words(self) -> str:
        what = constituent_label(self.meaning.name) if self.meaning.name else Variable(self.meaning.kind).words
        return f"{what}, in {'inches' if self.unit == 'in' else self.unit}"


def _named_in(text: str) -> Meaning | None:
    """The one thing that a file's name or a line of text speaks of."""
    if mentions(headers.header_text(text), "stage"):
        return None
    if isinstance((meaning := headers.named(text)).kind, Variable) and meaning.name in ("", *KNOWN):
        return None if meaning.name == "concentration" else meaning
    words = re.findall(r"[^\W_]+", text)[:40]
    runs = (" ".join(words[at : at + size]) for size in (3, 2, 1) for at in range(len(words)))
    keys = [
        key for run in runs if len(run) > 1 and (key := known_key(run)) not in (None, "concentration", *_ALSO_WORDS)
    ]
    if not keys:
        return None
    return replace(headers.measurement(variable_of_key(keys[0]), text), name=keys[0])


def _named_in_part(label: str) -> Meaning | None:
    """A name that we know, with one short word added, as in "TP_grab"."""
    words = re.findall(r"[^\W_]*[^\W\d_][^\W_]*", headers.header_text(label))
    if not 0 < len(words) <= 2:
        return None
    if names(words[0], "may_be_conductance"):
        return headers.measurement(Variable.CONDUCTANCE, "")
    key = known_key(words[0])
    if len(words[0]) < 2 or key in (None, "concentration", *_ALSO_WORDS):
        return None
    return replace(headers.measurement(variable_of_key(key), ""), name=key)


def _legend(label: str, titles: tuple[str, ...]) -> Iterator[str]:
    """A line such as "RD = daily rain", and the one under it, which may go on in another language."""
    for at, title in enumerate(titles):
        if found := re.match(rf"[#\s]*{re.escape(label)}\s*[=:](.+)", title):
            yield " ".join(
                [found[1], *(line for line in titles[at + 1 : at + 2] if not re.match(r"[#\s]*\S+\s*[=:]", line))]
            )


def _looks_like_rain(values: np.ndarray) -> bool:
    return (
        len(values) >= _FEWEST_VALUES
        and values.min() == 0
        and 0.25 < np.mean(values == 0) < 0.98
        and np.ptp(values) > 0
    )


def _looks_like_flow(values: np.ndarray) -> bool:
    """It recedes for longer than it rises, and has a long upper tail."""
    if len(values) < 3 * _FEWEST_VALUES or values.min() < 0 or not np.median(values) > 0:
        return False
    steps = np.diff(values)
    return bool(np.sum(steps < 0) > 1.2 * np.sum(steps > 0) and values.mean() > 1.1 * np.median(values))


def _clues(column: Column, table: FileTable, values: np.ndarray, is_alone: bool) -> Iterator[Proposal]:
    for line in _legend(column.label, table.titles):
        if meaning := _named_in(line):
            # Of a legend in two languages, we may know "tenths of" in only one.
            scale = min(headers.measurement(Variable(meaning.kind), part).scale for part in (line, *line.split("/ ")))
            meaning = meaning if meaning.scale != 1 else replace(meaning, scale=scale)
            yield Proposal(meaning, _BY_LEGEND, "The lines above the table say so.")
    if meaning := _named_in_part(column.label):
        yield Proposal(meaning, _BY_NAME, "A part of its name suggests it.")
    if not is_alone:
        return
    places = dict.fromkeys(table.titles[-10:], "A line above the table")
    for text, place in ({re.sub(r"\.\w{1,4}$", "", table.file): "The file's name"} | places).items():
        if meaning := _named_in(text.replace("-", " ")):
            yield Proposal(meaning, _BY_NAME, f"{place} suggests it.")
    if _looks_like_rain(values):
        has_depth = find_unit(headers.header_text(column.label), ["mm", "in"]) is not None
        yield Proposal(
            headers.measurement(Variable.RAIN, ""), _BY_VALUES + _BY_UNIT * has_depth, "It is often zero, as rain is."
        )
    if _looks_like_flow(values):
        yield Proposal(headers.measurement(Variable.DISCHARGE, ""), _BY_VALUES, "It rises fast and falls slowly.")


def proposal_for(column: Column, table: FileTable, is_alone: bool, step_days: StepDays) -> Proposal | None:
    """`is_alone` says that nothing else in the table can be what its name or its titles speak of."""
    text = headers.header_text(column.label)
    values = evidence.sample_values(column.cells)
    if not values.size or mentions(text, "stage", "no_measurement", "other_quantity"):
        return None
    ranked: dict[tuple[object, str], Proposal] = {}
    for clue in _clues(column, table, values, is_alone):
        in_header = headers.measurement(Variable(clue.meaning.kind), column.label)
        # A bare "um" is also short for µmho.
        stated = find_unit(text)
        if in_header.assumed and ((stated and stated[1][0] != "um") or has_foreign_unit(text)):
            continue
        meaning = clue.meaning if in_header.assumed else replace(in_header, name=clue.meaning.name)
        meaning = likelier_unit(meaning, values, step_days) or meaning
        if meaning.kind is Variable.RAIN and evidence.is_never_dry(values) and step_days() <= 1:
            continue
        if evidence.weighed("measured", meaning, column.cells, set()).kind is meaning.kind:
            earlier = ranked.setdefault((meaning.kind, meaning.name), replace(clue, meaning=meaning, weight=0))
            ranked[meaning.kind, meaning.name] = replace(earlier, weight=earlier.weight + clue.weight)
    return max(ranked.values(), key=lambda each: each.weight, default=None)


def _likelier_rain(meaning: Meaning, values: np.ndarray, step_days: StepDays) -> Meaning | None:
    wet = values[values > 0]
    if len(wet) < 3 * _FEWEST_VALUES or not 0 < (step := step_days()) <= 1 or len(values) * step < 150:
        return None
    yearly = 365 * values.mean() / step
    if yearly < _DRIEST_MM and len(wet) > 0.1 * step * len(values) and np.median(wet) < 0.5:
        return replace(meaning, unit="in")
    return replace(meaning, scale=0.1) if yearly > _WETTEST_MM and not (values % 1).any() else None


def likelier_unit(meaning: Meaning, values: np.ndarray, step_days: StepDays) -> Meaning | None:
    """Where the unit that was assumed makes the values implausible, and another makes them usual."""
    if not meaning.assumed or not isinstance(meaning.kind, Variable) or len(values) < 3:
        return None
    if meaning.kind is Variable.RAIN and meaning.unit == "mm":
        return _likelier_rain(meaning, values, step_days)
    candidates = ranking.ranked(meaning, values)
    # A unit that is not the variable's first has won already, perhaps by the columns beside it.
    is_unsettled = meaning.unit == fixed_unit(meaning.kind)
    return candidates[0].meaning if candidates and is_unsettled and candidates[0].meaning != meaning else None


def implausible_words(meaning: Meaning, values: np.ndarray) -> str:
    if meaning.kind is Variable.RAIN:
        return f"It states no unit, and a largest value of {phrases.figure(values.max())} mm fits few climates."
    return f"It states no unit, and values near {phrases.figure(np.median(values))} {meaning.unit} are implausible."


def substance_of(table: FileTable) -> str | None:
    """For a column of concentrations that does not say of what."""
    found = (_named_in(text.replace("-", " ")) for text in (table.sheet, table.file, *table.titles[-10:]) if text)
    return next((each.name for each in found if each and each.kind is Variable.CONCENTRATION), None)
