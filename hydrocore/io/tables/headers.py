"""Two of the three witnesses to a column's meaning: the name and the unit in its header."""

import functools
import re
from dataclasses import replace

from hydrocore.io.cells.unit_names import find_unit, has_foreign_unit, is_scaled, unit_multiplier, unit_text
from hydrocore.io.tables.table import IGNORED, Meaning, Role, unread
from hydrocore.records.constituents import KNOWN, constituent_key, known_key, slug, variable_of_key, without_methods
from hydrocore.records.units import UNITS, Variable, fixed_unit
from hydrocore.vocabulary import in_our_words, mentions, names, without

# These must be the whole header, brackets aside.
_WHOLE = (Role.YEAR, Role.MONTH, Role.DAY, Role.DAY_OF_YEAR, Role.HOUR, Role.MINUTE, Role.ZONE)
# The first whose words a header has is its variable.
_NAMES = {
    "salinity": Variable.SALINITY,
    "rain": Variable.RAIN,
    "discharge": Variable.DISCHARGE,
    "air_temperature": Variable.AIR_TEMPERATURE,
    "temperature": Variable.WATER_TEMPERATURE,
    "light": Variable.LIGHT,
    "pressure": Variable.PRESSURE,
    "depth": Variable.DEPTH,
}
# A lone letter means something only beside a unit.
_LETTERS = {
    "p": Variable.RAIN,
    "r": Variable.RAIN,
    "rr": Variable.RAIN,
    "n": Variable.RAIN,
    "t": Variable.WATER_TEMPERATURE,
}
_RUNOFF_DEPTHS = {"mm": "mm/d", "in": "in/d"}
_VOLUME_RATES = [
    symbol for symbol, unit in UNITS[Variable.DISCHARGE].items() if unit.times != "area" or "km²" in symbol
]
_JOINED_UNIT = re.compile(r"(?<![a-z\d])([a-z][a-z\d]*?)(cms|cfs|m3/?s|[mμu]g/?l|mm|deg[cf]|lps|[nf][tn]u)(?![a-z\d])")
_PORE_SIZE = re.compile(r"[<(]? ?(?<![\d.])(?:0[.,](?:1|2|22|45|7)|1[.,]2) ?[µμu]m\b\)?")
_REPEATED_BRACKET = re.compile(r"(\([^()]+\)) \1")
_DEPTH_OF_A_LONGER_TIME = re.compile(r"(?<![a-z])mm (?:per )?(?:yr|year|month)(?![a-z])")
_BASIS = "no3|no2|nh4|po4|n|p|c(?![a-z])"
_LONGEST_NAME = 60
_TOTALS = ("tn", "tdn", "tkn", "tp", "tdp", "toc")  # from which another constituent may be taken away
_ISOTOPE = re.compile(r"δ|(?<![a-z\d])d? ?(?:o ?18|18 ?o|13 ?c|15 ?n)(?![a-z\d])")
_WINDOW = re.compile(r"(?<![\d.])(\d{1,3})[ -]?(?:(min\w*|分|분)|h(?:ours?|rs?)?(?![a-z])|時間|小时|시간)")


def _apart(joined: re.Match[str]) -> str:
    known = known_key(joined[1]) or names(joined[1], "oxygen", *_NAMES)
    return f"{joined[1]} {joined[2]}" if known and joined[1] != "c" else joined[0]


@functools.lru_cache(4096)
def header_text(label: str) -> str:
    """A header in lower case, with its run-together words apart and a logger's serial numbers gone."""
    label = _PORE_SIZE.sub(" ", re.sub(r"\((LGR|SEN) S/N.*", "", in_our_words(label[:300])))
    label = re.sub(
        r"(?<=[A-Za-z][a-z])(?=[A-Z][a-z]{2})|(?<=[a-z]{3})(?=(?:ID|QF|LO[DQ]|TC?)(?![A-Za-z]))|(?<=[A-Z]{3})(?=eq\b)|(?<=Temp)(?=[CF]\b)|(?<=^DO)(?=[a-z]{3})|(?<=pct)(?=sat)|(?<=Temp)(?=Ar\b)",
        " ",
        label,
    )
    label = _REPEATED_BRACKET.sub(r"\1", label)  # a row of units may repeat the header's own
    return _JOINED_UNIT.sub(_apart, unit_text(label))


def _bare(text: str) -> str:
    return re.sub(r"\s*[(\[].*", "", text).strip(" :#")


def _without_unit(text: str) -> str:
    found = find_unit(text)
    return text if found is None else text[: found[1].start()] + text[found[1].end() :]


def without_unit(label: str) -> str:
    return _without_unit(header_text(label))


def unexplained_words(label: str) -> list[str]:
    """Those of a header that name no variable, and are no usual word beside one."""
    rest = without(without_unit(label), *_NAMES, "oxygen", "saturation", "filler", "value", "water", "air", "usual")
    return re.findall(r"[^\W\d_]{2,}", without(rest, "total", "dissolved", "site"))


def is_value_header(label: str) -> bool:
    """Whether a header says only that it holds values, and leaves their meaning to a title or another column."""
    return names(_bare(_without_unit(header_text(label))).strip(" ,"), "value")


def is_about(label: str, concept: str) -> bool:
    """Whether a header is one of these words, perhaps with "name" or "code" beside it."""
    bare = _bare(header_text(label))
    if names(bare, concept):
        return True
    joined = re.sub("(?<=[a-z]{4})(id|name|naam|navn|namn|code|kode|nr|nummer)$", "", bare)
    return mentions(joined, concept) and not slug(without(joined, concept, "site_detail"))


def _has_only_a_unit_in_brackets(text: str) -> bool:
    bracketed = re.search(r"[(\[]([^()\[\]]+)[)\]]", text)
    if bracketed is None:
        return False
    found = find_unit(bracketed[1])
    return found is not None and found[1][0] == bracketed[1].strip()


def _role(text: str) -> Role | None:
    bare = _bare(text)
    role = next((role for role in _WHOLE if names(bare, role.value)), None)
    if role and not find_unit(text, UNITS[Variable.CONCENTRATION]):
        return role
    if names(bare, "zone_offset"):
        return Role.ZONE
    if is_about(text, "site"):
        return Role.SITE
    if mentions(_without_unit(text), "limit"):
        return Role.REMARK if "<" in text or mentions(text, "below_limit") else Role.LIMIT
    if (mentions(bare, "remark") and not mentions(bare, "unit")) or bare == "<" or bare.endswith((" cd", "qf")):
        measured = find_unit(text, UNITS[Variable.CONCENTRATION]) and not mentions(bare[-10:], "remark")
        return None if measured else Role.REMARK
    if mentions(bare, "validity") and not mentions(bare, "date", "time", "end", "start"):
        return Role.VALIDITY
    if mentions(bare, "date"):
        # "Datum" is the date in several languages, and in English the zero of a stage.
        return None if _has_only_a_unit_in_brackets(text) or _is_stage(text) else Role.DATE
    timed = mentions(bare, "time") and not mentions(bare, "no_measurement", "rain", "discharge", "time_span")
    return Role.TIME if timed else None


def _as_written(label: str, spelled: str) -> str:
    """The unit as the header spells it, where undoing the case is enough to find it."""
    found = re.search(re.escape(spelled).replace("3", "[3³]").replace("μ", "[μµ]"), label, re.IGNORECASE)
    return (found[0] if found else spelled.replace("°c", "°C")).strip()


def _constituent(text: str, unit: re.Match[str] | None) -> str:
    """The basis may stand in the unit, as in "mg N/L", or after it, as in "µg l-1-P"."""
    before = text
    after = ""
    basis = ""
    if unit is not None:
        before = text[: unit.start()]
        after = text[unit.end() :]
        inside = re.findall(_BASIS, re.sub(r"^.*?(?:g|mol)", "", unit[0], count=1).replace("per", ""))
        trailing = re.match(rf"[\s-]*\(?((?:{_BASIS})(?:-(?:{_BASIS}))?)(?=\s*(?:$|[)\]]))", after)
        parts = (
            inside
            if re.search(rf"(?:g|mol)[- .(]?(?:{_BASIS})", unit[0])
            else trailing[1].split("-")
            if trailing
            else []
        )
        basis = min(parts, key=len, default="")
        after = after[trailing.end() :] if trailing else after
        if len(parts) > 1 and known_key(before) in ("concentration", None) and len(slug(before)) < 5:
            before = max(parts, key=len)
    rest = re.sub(r"\((n|p)\)", r" as \1 ", f"{without(before, 'load')} {after}")
    rest = re.sub(r"(?<![a-z])(in|of|en|em|i)[\s(\[\])]*$", "", rest)
    rest = re.sub(r"(?<=[\s(])o2(?=\s*(?:$|[)\]]))", "", rest)
    whole, _, part = re.sub(r" minus |−", "-", rest).partition("-")
    if (
        known_key(whole) in _TOTALS
        and known_key(part.strip("()[] ")) not in (None, known_key(whole))
        and len(slug(part)) > 1
    ):
        return f"{known_key(whole)}_less_{known_key(part.strip('()[] '))}"
    key = constituent_key(f"{rest} as {basis}" if basis else rest)
    return "doc" if key == "cod" and basis == "c" else key  # the French "carbone organique dissous"


def _rain_window(text: str) -> int:
    if found := _WINDOW.search(_without_unit(text)):
        return int(found[1]) * (1 if found[2] else 60)
    return 60 * mentions(text, "rolling_hour")


def _of_its_own(label: str) -> Meaning:
    """Under the header's name, and in whatever unit the header states."""
    bracketed = re.search(r"[(\[]([^()\[\]]{1,20})[)\]]\s*$", label)
    found = find_unit(header_text(label))
    if bracketed:
        name = slug(header_text(label[: bracketed.start()]))
        unit = bracketed[1].strip()
    elif found and len(found[1][0].strip()) > 1:
        name = slug(without_unit(label))
        unit = found[0]
    else:
        name = slug(header_text(label))
        unit = None
    return Meaning(Variable.OTHER, name[:_LONGEST_NAME] or slug(label) or "other", "", unit)


def measurement(variable: Variable, label: str, default_unit: str | None = None) -> Meaning:
    """The meaning of a column known to hold `variable`, with the unit that its header states or an assumed one."""
    text = header_text(label)
    flow = variable in (Variable.DISCHARGE, Variable.NEIGHBOUR_DISCHARGE)
    found = find_unit(text, [*UNITS[variable], *(_RUNOFF_DEPTHS if flow else ())])
    name = variable.value if variable.is_property else ""
    if variable is Variable.PH:
        return Meaning(variable, name, "pH")
    if variable is Variable.OTHER:
        return _of_its_own(label)
    if variable in (Variable.CONCENTRATION, Variable.ORGANISMS, Variable.LOAD):
        name = _constituent(text, found[1] if found else None)
    meaning = Meaning(variable, name, window_minutes=_rain_window(text) if variable is Variable.RAIN else 0)
    if found is None:
        # A volume for each row is a flow only if the rows are days, which the user confirms.
        volume = "ML/d" if flow and re.search(r"\bML\b", label) and "/" not in label else None
        if variable is Variable.LIGHT and mentions(text, "radiation"):
            default_unit = default_unit or "W/m²"
        return replace(meaning, unit=volume or default_unit or fixed_unit(variable), assumed=True)
    return replace(
        meaning,
        unit=_RUNOFF_DEPTHS.get(found[0], found[0]) if flow else found[0],
        unit_in_file=_as_written(label, found[1][0]),
        scale=unit_multiplier(text[: found[1].start()])[0],
    )


def variable_of_unit(text: str) -> Variable | None:
    """The count or property that a header's unit can only belong to."""
    kinds = (Variable.ORGANISMS, Variable.CONDUCTANCE, Variable.TURBIDITY, Variable.COLOUR)
    return next((kind for kind in kinds if find_unit(text, UNITS[kind])), None)


def _by_name(text: str) -> Variable | None:
    variable = next((variable for concept, variable in _NAMES.items() if mentions(text, concept)), None)
    letter = re.match(r"([prtn]|rr)[ ,.°º(\[]", text)
    if variable is None and letter and find_unit(text[letter.end(1) :], UNITS[_LETTERS[letter[1]]]):
        variable = _LETTERS[letter[1]]
    if variable is Variable.WATER_TEMPERATURE and mentions(text, "air"):
        return Variable.AIR_TEMPERATURE
    if variable is Variable.PRESSURE and mentions(text, "water") and not mentions(text, "air"):
        return Variable.WATER_PRESSURE
    # As a name "ppt" is precipitation, and after one it is parts per thousand.
    return variable or (Variable.RAIN if re.match("ppt(?![a-z])", text) else None)


def _is_ph(text: str) -> bool:
    """It has no unit, and people write many words in the place of one."""
    rest, count = re.subn(r"(?<![a-z])u?p ?h(?![a-z])", " ", text)
    return bool(count) and not slug(without(rest, "ph_unit", "filler", "water"))


def _is_stage(text: str) -> bool:
    """A bare "height" or "elevation" is more often the site's."""
    if not mentions(text, "stage") or (find_unit(text) and not find_unit(text, UNITS[Variable.STAGE])):
        return False
    name = _without_unit(text)
    is_of_site = slug(name) in ("height", "elevation")
    return not is_of_site and not slug(without(name, "stage", "of_the_gauge", "water", "filler", "value", "usual"))


def _is_known_substance(text: str) -> bool:
    """With or without a word for its fraction, as in "Ca_dis"."""
    keys = (constituent_key(each).partition("_as_")[0] for each in (text, without(text, "dissolved")) if slug(each))
    return any(known_key(key) and len(key) > 1 for key in keys)


def _variable(text: str) -> Variable | None:
    if by_unit := variable_of_unit(text):
        return by_unit
    if _is_ph(text):
        return Variable.PH
    if _is_stage(text):
        return Variable.STAGE
    if re.fullmatch(r"[(\[]?(?:°|º|deg\.? ?)[cf][)\]]?", text):
        return Variable.WATER_TEMPERATURE
    if mentions(text, "stage") and find_unit(text, UNITS[Variable.PRESSURE]) and not mentions(text, "other_quantity"):
        return Variable.WATER_PRESSURE  # a pressure logger's "level"
    concentration = find_unit(text, UNITS[Variable.CONCENTRATION])
    name = text[: concentration[1].start()] if concentration else text
    # After another variable's name, "do" is the Portuguese word.
    before, word, after = name.partition(" do ")
    name = f"{before} {after}" if word and (mentions(before, *_NAMES) or known_key(before)) else name
    if mentions(name, "oxygen") and not mentions(name, "demand"):
        if find_unit(text, ["%"]):
            return Variable.OXYGEN_SATURATION
        # Without "%", "DO sat" may be a share or a concentration. Its values decide.
        return None if mentions(text, "saturation") else Variable.DISSOLVED_OXYGEN
    if find_unit(text, ["kg/m²/s", "kg/m²"]) and mentions(text, "rain"):
        return Variable.RAIN
    if mentions(text, "load") or (not concentration and find_unit(text, UNITS[Variable.LOAD])):
        return Variable.LOAD
    if concentration and not mentions(text, "salinity"):
        return Variable.CONCENTRATION
    if mentions(text, "neighbour"):
        return Variable.NEIGHBOUR_DISCHARGE
    if find_unit(text, _VOLUME_RATES):
        return Variable.DISCHARGE
    if variable := _by_name(text):
        return variable
    if find_unit(text, ["%"]) and names(without(_without_unit(text), "filler").strip("()[] ."), "saturation"):
        return Variable.OXYGEN_SATURATION
    return variable_of_key(constituent_key(text).partition("_as_")[0]) if _is_known_substance(text) else None


def _objection(meaning: Meaning, text: str) -> str:
    name = _WINDOW.sub(" ", _without_unit(text))  # "min" is also the minute
    name = without_methods(name) if meaning.name in KNOWN else name
    name = without(name, "ph_unit") if meaning.kind is Variable.PH and "unit" in name else name
    if mentions(name, "no_measurement", "other_quantity") or _ISOTOPE.search(name):
        return "its name is that of a statistic, or of another quantity"
    if meaning.kind is Variable.WATER_TEMPERATURE and mentions(name, "instrument_part"):
        return "it is the temperature of an instrument"
    if meaning.assumed and re.search(r"[(\[](days?|hours?|min(utes)?|years?)[)\]]", text):
        return "its unit does not fit its name"
    if meaning.kind is Variable.DISCHARGE and _DEPTH_OF_A_LONGER_TIME.search(text):
        return "its unit does not fit its name"
    if meaning.kind is Variable.WATER_PRESSURE and mentions(name, "instrument_part"):
        return "it is a pressure inside an instrument"
    if meaning.kind is Variable.DEPTH and mentions(text, "sampling_depth"):
        return "it is a depth in the water, and not that of the river"
    # A unit that we cannot convert must not be replaced by an assumed one.
    if (meaning.assumed and meaning.unit != "ML/d" and has_other_unit(text)) or (
        is_scaled(text) and meaning.scale == 1
    ):
        return "its unit does not fit its name"
    if meaning.assumed and not meaning.name and mentions(name, "elapsed"):
        return "it is a count of days or hours"
    return ""


def named(label: str) -> Meaning:
    """What a header's name alone suggests."""
    variable = _variable(header_text(label))
    return IGNORED if variable is None else measurement(variable, label)


@functools.lru_cache(4096)
def guess(label: str) -> Meaning:
    text = header_text(label)
    if role := _role(text):
        return Meaning(role)
    if (variable := _variable(text)) is None:
        return IGNORED
    meaning = measurement(variable, label)
    return unread(why) if (why := _objection(meaning, text)) else meaning


def subject_of(line: str) -> Meaning:
    """What a line of text is about. Its first clause that names anything outranks what is said in passing."""
    for clause in re.split(r"[;,.] ", line):
        if mentions(header_text(clause), "stage"):
            return IGNORED
        if isinstance((first := guess(clause)).kind, Variable):
            return whole if (whole := guess(line)).kind is first.kind else first
    return guess(line)


def has_other_unit(label: str) -> bool:
    """For a column whose unit is assumed: whether its header states one all the same."""
    text = header_text(label)
    return has_foreign_unit(text) or _has_only_a_unit_in_brackets(text)


def without_remark(label: str) -> str:
    """What is left of "TP flag" or "TP detection limit (mg/L)": the measurement that it speaks of."""
    return without(_without_unit(header_text(label)), "limit", "remark").removesuffix(" cd")
