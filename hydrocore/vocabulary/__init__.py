"""The words of every language that we read, from words.toml, as patterns that match whole words."""

import functools
import re
import tomllib
import unicodedata
from importlib.resources import files
from typing import Any

# Chinese, Japanese and Korean are written without spaces, so only these letters can continue a word.
_LETTER = "[a-zа-я]"
_UNDECOMPOSED = str.maketrans({"ø": "o", "æ": "ae", "ł": "l", "đ": "d", "’": "'"})


@functools.cache
def _languages() -> list[dict[str, Any]]:
    return list(tomllib.loads(files(__name__).joinpath("words.toml").read_text(encoding="utf-8")).values())


def _split(text: str) -> list[str]:
    return [entry.strip() for entry in text.split(",")]


def plain(text: str) -> str:
    """Text without differences of case, width or composition."""
    return unicodedata.normalize("NFKC", text).casefold().strip()


def folded(text: str) -> str:
    """Plain text without accents, which people often leave out."""
    if text.isascii():
        return text.lower().strip()
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", plain(text)))
    return unicodedata.normalize("NFC", bare).translate(_UNDECOMPOSED)


@functools.cache
def entries(*concepts: str) -> tuple[str, ...]:
    """As written, and the longest first."""
    found = {
        entry for words in _languages() for concept in concepts if concept in words for entry in _split(words[concept])
    }
    return tuple(sorted(found, key=lambda entry: (-len(entry), entry)))


@functools.cache
def _cores(*concepts: str) -> list[tuple[str, str]]:
    """Each folded entry, after its longest run of fixed letters."""
    return [(max(re.split("[ *]", entry), key=len), entry) for entry in map(folded, entries(*concepts))]


@functools.cache
def _compiled(*found: str) -> re.Pattern[str]:
    edge = f"(?:(?<!{_LETTER})|(?!{_LETTER}))"
    patterns = (re.escape(entry).replace(r"\ ", r"[\s._-]*").replace(r"\*", f"{_LETTER}*") for entry in found)
    return re.compile(f"{edge}(?:{'|'.join(patterns) or '(?!)'}){edge}")


def _pattern(text: str, concepts: tuple[str, ...]) -> re.Pattern[str]:
    """Of only the entries that folded `text` could hold. To compile them all would slow every command."""
    return _compiled(*(entry for core, entry in _cores(*concepts) if core in text))


def mentions(text: str, *concepts: str) -> bool:
    return _pattern(text := folded(text), concepts).search(text) is not None


def names(text: str, *concepts: str) -> bool:
    """Whether the text is such a word and nothing else."""
    return _pattern(text := folded(text), concepts).fullmatch(text) is not None


def without(text: str, *concepts: str) -> str:
    """The text less these words. It keeps its accents if it has none of them."""
    return _pattern(bare := folded(text), concepts).sub(" ", bare) if mentions(text, *concepts) else text


@functools.cache
def _month_stems() -> list[tuple[str, int]]:
    lists = (_split(words["months"]) for words in _languages() if "months" in words)
    stems = {folded(stem): number for months in lists for number, stem in enumerate(months, start=1)}
    return sorted((stems | {"mrt": 3}).items(), key=lambda item: -len(item[0]))


def month_number(word: str) -> int | None:
    text = folded(word)
    return next((number for stem, number in _month_stems() if text.startswith(stem)), None)


@functools.cache
def _unit_words() -> list[tuple[re.Pattern[str], str]]:
    tables = (words.get("units", {}) for words in _languages())
    pairs = [(word, symbol) for table in tables for symbol, text in table.items() for word in _split(text)]
    edge = "(?:(?<![а-я])|(?![а-я]))"
    return [
        (re.compile(f"{edge}{re.escape(word)}{edge}" + ("(?![a-z])" if word[-1].isascii() else "")), symbol)
        for word, symbol in sorted(pairs, key=lambda pair: -len(pair[0]))
    ]


def in_symbols(text: str) -> str:
    """Plain text with units such as мг/л and 毫克/升 in their international symbols."""
    if text.isascii() and "/" not in text:
        return text
    for pattern, symbol in _unit_words():
        text = pattern.sub(symbol, text)
    return text


_BETWEEN_WORDS = re.compile(r"[\W_]+")


@functools.cache
def _public_names() -> tuple[re.Pattern[str], dict[str, str]]:
    lists = tomllib.loads(files(__name__).joinpath("public_names.toml").read_text(encoding="utf-8"))
    ours = {name: words for listed in lists.values() for words, names in listed.items() for name in names}
    spelled = (
        _BETWEEN_WORDS.pattern.join(map(re.escape, name.split())) for name in sorted(ours, key=len, reverse=True)
    )
    return re.compile(f"(?:{'|'.join(spelled)})(?![a-z_])", re.IGNORECASE | re.ASCII), ours


def in_our_words(header: str) -> str:
    """The header, with plain words for a name from the lists of CF, WQX or the USGS that it begins with."""
    pattern, ours = _public_names()
    found = pattern.match(header)
    if found is None:
        return header
    rest = header[found.end() :]
    has_open_bracket = found[0].count("(") > found[0].count(")")
    return ours[_BETWEEN_WORDS.sub(" ", found[0]).lower()] + (rest.removeprefix(")") if has_open_bracket else rest)


@functools.cache
def _telling_words() -> frozenset[str]:
    texts = (text for words in _languages() for text in words.values() if isinstance(text, str))
    words = {plain(word).strip("*") for text in texts for entry in _split(text) for word in entry.split()}
    return frozenset(word for word in words if not word.isascii() and len(word) > (1 if word > "\u3000" else 2))


def familiarity(text: str) -> int:
    """How many of our words that need more than ASCII the text holds. A wrong encoding leaves none of them whole."""
    text = plain(text)
    return sum(word in text for word in _telling_words())
