"""The ways people write units."""

import re
from collections.abc import Iterable

from hydrocore import vocabulary
from hydrocore.vocabulary import plain


def _per(top: str, bottom: str) -> str:
    """ "m3/s", "m3s", "m3 s-1" and "m3 per s" alike."""
    return rf"(?:{top})\s*(?:/|per|[.·*])?\s*(?:{bottom})(?:\s*\^?-1)?"


_SECOND = "seconds?|secs?|s|秒"
_MINUTE = "minutes?|min"
_HOUR = "hours?|hr|h|時"
_DAY = "days?|d|日"
_M3 = r"m\s?[\^*]*3|cubic\s*met(?:er|re)s?"
_FT3 = r"ft\s?[\^*]*3|cubic\s*f(?:ee|oo)t|cu\.?\s*ft\.?"
_PER_M3 = rf"{_M3}|m\^?-3"
_LITRE = "lit(?:er|re)s?|l"
_PER_LITRE = rf"{_LITRE}|dm3"
_ELEMENT = r"(?:[- .(]?(?:po4|no3|nh4|no2|so4|sio2|si|caco3|o2|cl|n|p|c|o)\)?){0,2}"
_KM2 = r"\s*/?\s*km\^?-?2"
_DEGREES = r"(?:°|º|˚|deg(?:rees?)?\.?|\?|\ufffd|o)?\s*"
_LAST = r"(?=\s*(?:$|[)\](#,]|avg|mean))"  # a lone letter is a unit only where no word follows: "of" is not °F
_MICRO = r"[μu]|mc|micro"

# Longer units come before those they begin with.
_SPELLINGS = {
    "kg/m²/s": r"kg[ /]m-?2[ /]s(?:-1)?",
    "kg/m²": r"kg[ /]m-?2(?![ /][a-z])",
    "CFU/100 mL": _per("cfu|col(?:onies|s)?|counts?|no|#|個|ufc|kbe", "100 ?ml"),
    "MPN/100 mL": _per("mpn|nmp|npp", "100 ?ml"),
    "CFU/mL": _per("cfu|mpn|個|ufc|kbe", "ml"),
    "CFU/L": _per("cfu|mpn|個|ufc|kbe", _LITRE),
    "µS/cm": _per(f"(?:{_MICRO})(?:s|siemens|mhos?)", "cm|centimet(?:er|re)") + "|[μu]mhos?",
    "mS/cm": _per("ms|mmhos?", "cm") + "|ds/m",
    "mS/m": "ms ?/ ?m|ms m-1",
    "S/m": "s/m",
    "FNU": "fnu|formazin nephelometric units",
    "NTU": "ntr?u|unt|nephelometric turbidity units",
    "FTU": "ftu|fau|jtu",
    "PCU": "pcu|hazen|pt-co",
    "m³/s/km²": _per(_M3, _SECOND) + _KM2,
    "L/s/km²": _per(_LITRE, _SECOND) + _KM2,
    "µmol/m²/s": rf"(?:{_MICRO})(?:mol|e)[a-z ]*[/ .]?m\^?-?2\S*(?: s\S*)?|(?:{_MICRO})mol/s/m\^?2",
    "m³/s": _per(_M3, _SECOND) + "|cms|cumecs?",
    "ft³/s": _per(_FT3, _SECOND) + "|cfs|cusecs?",
    "m³/min": _per(_M3, _MINUTE),
    "m³/h": _per(_M3, _HOUR),
    "m³/d": _per(_M3, _DAY),
    "ML/d": _per("ml|megalit(?:er|re)s?", _DAY),
    "Mgal/d": _per("mgal|million gallons", _DAY) + "|mgd",
    "acre-ft/d": _per(r"ac(?:re)?s?[-. ]*f(?:ee|oo)?t(?: a)?|af", _DAY) + "|afd",
    "hm³/d": _per("hm3", _DAY),
    "ft³/d": _per(_FT3, _DAY) + "|cfd",
    "gal/d": _per("gal(?:lons)?", _DAY) + "|gpd",
    "gal/min": _per("gal(?:lons)?", _MINUTE) + "|gpm",
    "L/min": _per(_LITRE, _MINUTE),
    "L/s": _per(_PER_LITRE, _SECOND) + "|lps",
    "mL/s": r"ml\s*[/ ]\s*(?:seconds?|secs?|s)(?:-1)?",
    # These two need their stroke, since "LH" and "LD" are also the codes of sites and of limits.
    "L/h": rf"(?:{_LITRE})\s*(?:/|per)\s*(?:{_HOUR})",
    "L/d": rf"(?:{_LITRE})\s*(?:/|per)\s*(?:{_DAY})",
    "µeq/L": _per(f"(?:{_MICRO})eq(?:uiv(?:alents)?)?", _PER_LITRE),
    "meq/L": _per("(?:m|milli)eq(?:uiv(?:alents)?)?|mval|mekv", _PER_LITRE),
    "µmol/L": _per(f"(?:{_MICRO})mol{_ELEMENT}", _PER_LITRE) + "|" + _per("mmol", _PER_M3) + "|[μu]m",
    "mmol/L": _per(f"mmol{_ELEMENT}", _PER_LITRE),
    "µg/L": _per(f"(?:{_MICRO})g(?:rams?)?{_ELEMENT}", _PER_LITRE) + "|" + _per("mg", _PER_M3) + "|ppb|ng/ml",
    "mg/L": _per(f"(?:mg|milligrams?){_ELEMENT}", _PER_LITRE) + "|" + _per("g", _PER_M3) + "|ppm|[μu]g/ml",
    "ng/L": _per("ng|nanograms?", _PER_LITRE),
    "g/L": _per("g|grams?", _PER_LITRE) + "|" + _per("kg", _PER_M3),
    "kg/s": _per("kg", "seconds?|sec") + "|kg/s|kg s-?1?",
    "kg/d": _per(f"(?:kg|kilograms?){_ELEMENT}", _DAY) + "|kg",
    "t/d": _per("tonnes?|metric tons?", _DAY) + r"|t\s*[/ ]\s*(?:day|d|日)|tonnes?",
    "short tons/d": _per("(?:short )?tons?", _DAY) + "|tons",
    "lb/d": _per("lbs?|pounds?", _DAY) + "|lbs?",
    "g/d": r"g\s*[/ ]\s*(?:day|d|日)",
    "g/s": r"g\s*[/ ]\s*(?:sec|s)",
    "cmH₂O": r"cm\s*h2o",
    "mmHg": r"mm\s*/?hg|millimeters of mercury",
    "inHg": r"in\s*hg|inches of mercury",
    "mm/d": _per("mm|millimet(?:er|re)s?", _DAY),
    "mm/week": _per("mm", "week|wk"),
    "mm/h": _per("mm", _HOUR),
    "in/d": _per("in|inch(?:es)?", _DAY),
    "in/h": r"in(?:ch(?:es)?)?(?:\s*/\s*|\s+)(?:hr|h)|inch(?:es)? per hour",  # "in hours" is no unit
    "W/m²": _per("w|watts?", r"m\^?-?2|square meter"),
    "lum/ft²": r"lum/ft\^?2",
    "lux": "lux|lx",
    "hPa": "hpa|mbar|mb|millibars?",
    "kPa": "kpa",
    "Pa": "pa",
    "psi": "psia?",
    "atm": "atm",
    "psu": "psu|ppt|pss|parts per thousand|‰",
    "%": "%|pct|percent",
    "°C": _DEGREES + "(?:celsius|centigrade|cel|c)",
    "°F": rf"{_DEGREES}fahrenheit|(?:°|º|˚|deg(?:rees?)?\.?)\s*f|{_DEGREES}f{_LAST}",
    "K": f"kelvin|k{_LAST}",
    "mm": "mm|millimet(?:er|re)s?",
    "cm": "cm|centimet(?:er|re)s?",
    "ft": "ft|feet",
    "in": r"inch(?:es)?|in(?!\s+\w)",
    "m": "met(?:er|re)s?|m",
}
# A unit must stand alone, and not be the start of a longer one such as kg/d/km².
_PATTERNS = {
    symbol: re.compile(rf"(?<![a-z/])(?:{spelling})(?![a-z\d]|\s*/\s*[a-z])") for symbol, spelling in _SPELLINGS.items()
}
_FOREIGN = re.compile(
    r"[a-z\d)]/\s?[a-z\d(]|(?<![a-z])(?:ntu|fnu|rfu|cfu|mpn|[mμu]eq|volts?|mv|percent|code|count|af|acre|[hk]?m3|dam3|ml|kcfs|per)"
    r"(?![a-z])|%"
)
# What a wrong code page, or none, makes of "µ". Taken for no prefix, it would be a million times too much.
# R puts a point in its place, after the two for " (", and R's package janitor spells µg/L as m_g_l.
_DAMAGED_MICRO = re.compile(
    r"(?<![^(\[\s,_])(?:î1⁄4|[^\x00-\x7fμ]{1,2}|[âã]μ|\?{1,2})(?=g ?[/.]? ?l|s/cm|mol ?/)"
    r"|(?<=[a-z\d]\.\.)\.(?=g\.l|s\.cm|mol\.l)|(?<=_)[mu]_(?=g_l|mol_l)"
)
_SCALED = re.compile(
    r"(?<![a-z\d.])(?:x\s*)?(?:1,?000+|10\^-?\d|10-?[36]|0\.0*1|1/10+)(?![\d.])|[x×*]\s*10|/\s*10(?!0 ?ml)|"
    r"thousands?|millions?|tenths?|千|万"
)
_MULTIPLIER_WORDS = {"thousand": 1e3, "million": 1e6, "tenth": 0.1, "千": 1e3, "万": 1e4, "百万": 1e6}
_MULTIPLIER = re.compile(
    r"(?:[x×]\s*|(?<![a-z\d.,/]))(10\^?([36])|1(?:,?000)+|0\.0*1|(?:thousand|million|tenth)s?|千|百?万)(?: of)?\s*$"
)


def unit_text(text: str) -> str:
    text = _DAMAGED_MICRO.sub("μ", _symbols(text))
    return (
        re.sub("[{}]", " ", text)
        .replace(" /", "/")
        .replace("%sat", "% sat")
        .replace("kcfs", "1000 cfs")
        .replace("_", " ")
        .replace("−", "-")
        .replace("∕", "/")
        .replace("⁄", "/")
    )


def _symbols(text: str) -> str:
    return vocabulary.in_symbols(plain(text).replace("∕", "/").replace("â°", "°").replace("â3", "3"))


def has_damaged_micro(text: str) -> bool:
    return _DAMAGED_MICRO.search(_symbols(text)) is not None


def find_unit(text: str, symbols: Iterable[str] = _SPELLINGS) -> tuple[str, re.Match[str]] | None:
    """The first of these units that `text`, as `unit_text` gives it, spells."""
    wanted = set(symbols)
    for symbol, pattern in _PATTERNS.items():
        if symbol in wanted and (found := pattern.search(text)):
            return symbol, found
    return None


def has_foreign_unit(text: str) -> bool:
    return _FOREIGN.search(text) is not None


def unit_multiplier(before: str) -> tuple[float, str]:
    """The multiplier that stands just before a unit, as in "1000 m³/d", and the text before that."""
    found = _MULTIPLIER.search(before)
    if found is None:
        return 1.0, before
    word = found[1].replace(",", "")
    value = _MULTIPLIER_WORDS.get(word.removesuffix("s")) or (10.0 ** int(found[2]) if found[2] else float(word))
    return value, before[: found.start()]


def is_scaled(text: str) -> bool:
    """Whether a header gives its unit a multiplier, as "1000 m³/d" does."""
    return _SCALED.search(text) is not None


def is_unit(cell: str) -> bool:
    text = unit_text(cell).strip("()[] ")
    found = find_unit(text)
    named = re.match(r"[^/(\[]+[(\[]|[\d.,<>]+ ?%", text)
    return (found is not None and found[1].start() == 0) or (len(text) < 14 and has_foreign_unit(text) and not named)
