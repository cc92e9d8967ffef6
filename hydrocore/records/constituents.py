"""The constituents that we know, so that "T-P", "total phosphorus" and "全リン" are one thing."""

import functools
import re
from collections.abc import Mapping
from dataclasses import dataclass

from hydrocore import phrases, vocabulary
from hydrocore.errors import InputError
from hydrocore.records.units import Variable
from hydrocore.vocabulary import plain

PHOSPHORUS_G_MOL = 30.974
NITROGEN_G_MOL = 14.007
CARBON_G_MOL = 12.011


@dataclass(frozen=True)
class Constituent:
    label: str
    molar_mass: float | None = None
    typical_mgl: float | None = None  # in rivers, to the order of magnitude
    charge: int | None = None  # of an ion


def _p(label: str) -> Constituent:
    return Constituent(label, PHOSPHORUS_G_MOL, 0.1)


def _n(label: str, charge: int | None = None) -> Constituent:
    return Constituent(label, NITROGEN_G_MOL, 1.0, charge)


# The vocabulary holds the other spellings, under these keys.
KNOWN = {
    "tp": _p("total phosphorus"),
    "tdp": _p("total dissolved phosphorus"),
    "srp": _p("soluble reactive phosphorus"),
    "pp": _p("particulate phosphorus"),
    "po4": Constituent("phosphate"),
    "tn": _n("total nitrogen"),
    "tdn": _n("total dissolved nitrogen"),
    "din": _n("dissolved inorganic nitrogen"),
    "no3": _n("nitrate", charge=1),
    "no2": _n("nitrite", charge=1),
    "no23": _n("nitrate plus nitrite", charge=1),
    "nh4": _n("ammonium", charge=1),
    "tkn": _n("Kjeldahl nitrogen"),
    "ss": Constituent("suspended solids"),
    "ssc": Constituent("suspended sediment"),
    "tds": Constituent("dissolved solids"),
    "cod": Constituent("COD"),
    "codmn": Constituent("permanganate COD"),
    "codcr": Constituent("dichromate COD"),
    "bod": Constituent("BOD"),
    "toc": Constituent("total organic carbon", CARBON_G_MOL),
    "doc": Constituent("dissolved organic carbon", CARBON_G_MOL),
    "poc": Constituent("particulate organic carbon", CARBON_G_MOL),
    "cl": Constituent("chloride", 35.453, charge=1),
    "so4": Constituent("sulfate", 96.06, charge=2),
    "sio2": Constituent("silica", 60.084),
    "ca": Constituent("calcium", 40.078, charge=2),
    "mg": Constituent("magnesium", 24.305, charge=2),
    "na": Constituent("sodium", 22.990, charge=1),
    "k": Constituent("potassium", 39.098, charge=1),
    "fe": Constituent("iron", 55.845),
    "zn": Constituent("zinc", 65.38),
    "cu": Constituent("copper", 63.546),
    "chla": Constituent("chlorophyll a"),
    "atrazine": Constituent("atrazine"),
    "ecoli": Constituent("E. coli"),
    "fecal_coliform": Constituent("faecal coliforms"),
    "total_coliform": Constituent("total coliforms"),
    "enterococci": Constituent("enterococci"),
    "conductance": Constituent("conductance"),
    "turbidity": Constituent("turbidity"),
    "ph": Constituent("pH"),
    "colour": Constituent("colour"),
    "concentration": Constituent("an unnamed substance"),
}
_IN_SOLUTION = ("no3", "no2", "no23", "nh4", "srp", "cl", "so4")  # which a filter does not hold back
# What a word for a fraction makes of a substance. With any other substance it makes a constituent of its own.
_FRACTIONS = {
    "total": {key: key for key in ("tp", "tn", "tdp", "tdn", "tkn", "ss", "toc", *_IN_SOLUTION)},
    "dissolved": {"tp": "tdp", "tn": "tdn", "toc": "doc"} | {key: key for key in _IN_SOLUTION},
    "particulate": {"tp": "pp", "toc": "poc"},
}

_BASIS = re.compile(
    r"(?<![a-z])(?:as[\s_]*|(?:als|en|come|como|som)[\s_]+)(n|p|c|po4|no3|no2|nh4|nh3|caco3|nitrogen|phosphorus|nitrate|nitrite)(?![a-z\d])"
)
_STRAY_UNIT = re.compile(r"(?<=\w)[ _](?:[mu]g|um)[\s_()]*$")
_ELEMENTS = {"n", "p", "c", "nitrogen", "phosphorus"}
# For each ion, the molar mass of the element that it stands for, and its own.
_ION_MASSES = {
    "no3": (NITROGEN_G_MOL, 62.004),
    "no2": (NITROGEN_G_MOL, 46.005),
    "nh4": (NITROGEN_G_MOL, 18.039),
    "nh3": (NITROGEN_G_MOL, 17.031),
    "po4": (PHOSPHORUS_G_MOL, 94.971),
}
_IONS = {"nitrate": "no3", "nitrite": "no2"}


@functools.lru_cache(2**14)
def _letters(text: str) -> str:
    return re.sub(r"[\W_]+", "", vocabulary.folded(text))


_BY_SPELLING = {
    _letters(spelling): key for key, known in KNOWN.items() for spelling in (key, known.label, *vocabulary.entries(key))
}


def _spelled(text: str) -> str | None:
    """A word for the fraction may stand on either side of the substance, or be joined to it."""
    letters = _letters(text)
    if letters in _BY_SPELLING:
        return _BY_SPELLING[letters]
    for fraction, keys in _FRACTIONS.items():
        for word in map(_letters, vocabulary.entries(fraction)):
            for rest in (letters.removeprefix(word), letters.removesuffix(word)):
                if key := keys.get(_BY_SPELLING.get(rest, "")):
                    return key
    return None


def grams_in(key: str, amount: str) -> float | None:
    """The "molar mass" or the "equivalent mass" of a constituent, where we know it."""
    known = KNOWN.get(key)
    if known is None or known.molar_mass is None:
        return None
    if amount == "molar mass":
        return known.molar_mass
    return known.molar_mass / known.charge if known.charge else None


def slug(text: str) -> str:
    return re.sub(r"[\W_]+", "_", plain(text)).strip("_")


def without_methods(name: str) -> str:
    """STORET's names add the laboratory's method in a clause of its own."""
    first, *clauses = name.split(",")
    return ",".join([first, *(each for each in clauses if not vocabulary.mentions(each, "laboratory_method"))])


@functools.lru_cache(2**14)
def known_key(name: str) -> str | None:
    """The key of a constituent that we know, from its name alone or with a gloss in brackets."""
    name = plain(name)
    bare = vocabulary.without(without_methods(name), "filler")
    clauses = bare.split(",")
    inverted = " ".join(reversed(clauses))  # as in "Nitrogen, ammonia"
    turned = " ".join([*clauses[1:2], clauses[0], *clauses[2:]])  # as in "Nitrogen, ammonia, total"
    for spelling in (name, bare, inverted, turned, _STRAY_UNIT.sub("", bare)):
        if key := _spelled(spelling):
            return key
    # "TP (total phosphorus)" is tp, but "phosphorus (bed sediment)" is not.
    glossed = {_spelled(part) for part in re.split(r"[()\[\]]", bare) if _letters(part)}
    return glossed.pop() if len(glossed) == 1 else None


def constituent_key(name: str) -> str:
    """The name under which a Station holds a constituent. A mass given as the ion keeps that in its name."""
    text = plain(name)
    basis = _BASIS.search(text)
    rest = _BASIS.sub(" ", text) if basis else text
    key = known_key(rest) or slug(rest) or slug(text) or "concentration"
    if basis is None:
        return key
    if basis[1] in _ELEMENTS:
        return "srp" if key == "po4" else key
    return f"{'po4' if key == 'srp' else key}_as_{_IONS.get(basis[1], basis[1])}"


def variable_of_key(key: str) -> Variable:
    if key in ("ecoli", "fecal_coliform", "total_coliform", "enterococci"):
        return Variable.ORGANISMS
    return Variable(key) if key in ("conductance", "turbidity", "ph", "colour") else Variable.CONCENTRATION


def element_basis(key: str) -> tuple[str, float]:
    """The key of the same substance as its element, and the factor to that basis: ("no3", 0.226) for "no3_as_no3"."""
    name, _, ion = key.partition("_as_")
    name = "srp" if name == "po4" and ion else name
    element_g_mol, ion_g_mol = _ION_MASSES.get(ion, (None, 1.0))
    if element_g_mol is None or name not in KNOWN or KNOWN[name].molar_mass != element_g_mol:
        return key, 1.0
    return name, element_g_mol / ion_g_mol


def constituent_label(key: str) -> str:
    if key.startswith("neighbour_"):
        return f"{constituent_label(key.removeprefix('neighbour_'))} at the nearby station"
    name, _, ion = key.partition("_as_")
    label = KNOWN[name].label if name in KNOWN else name.replace("_", " ")
    return f"{label} as {ion.upper()}" if ion else label


def spellings_of(name: str) -> tuple[str, ...]:
    """The keys that a name may stand for, the most literal first."""
    without_unit = re.sub("(?i)_(mgl|uscm|fnu|ntu)$", "", name)
    return name, slug(name), constituent_key(vocabulary.in_our_words(without_unit))


def of_constituent(by_name: Mapping[str, float], key: str) -> float | None:
    """A constituent's entry, which a saved project may hold under another spelling."""
    return by_name.get(key, next((value for name, value in by_name.items() if key in spellings_of(name)), None))


def pick_constituent(name: str | None, held: tuple[str, ...], holder: str) -> str:
    """The held key that a name means in any usual spelling, or the only one."""
    if name is None and len(held) == 1:
        return held[0]
    for key in () if name is None else spellings_of(name):
        if key in held:
            return key
    problem = "several constituents" if name is None else f"no constituent {phrases.quoted(name)}"
    raise InputError(f"{holder} has {problem}. Choose one of: {phrases.listing(held, 30)}.")
