"""Numbers, counts and lists as they read in a sentence."""

import math
from collections.abc import Iterable, Mapping
from typing import Any


def figure(value: float, digits: int = 3) -> str:
    """`value` to three significant digits, with an exponent only where plain digits would be unreadable."""
    if not math.isfinite(value):
        return "–"
    if value == 0:
        return "0"
    rounded = float(f"{value:.{digits}g}")
    if not 1e-4 <= abs(rounded) < 1e10:
        return f"{rounded:.{digits - 1}e}"
    return f"{rounded:,.{max(digits - 1 - math.floor(math.log10(abs(rounded))), 0)}f}"


def percent(share: float, signed: bool = False) -> str:
    if not math.isfinite(share):
        return "–"
    places = 1 if 0 < abs(share) < 0.0995 else 0
    return f"{100 * share:{'+' if signed else ''},.{places}f}%".replace("-", "−")


def count(number: Any, noun: str, plural: str | None = None) -> str:
    return f"{int(number):,} {noun if number == 1 else plural or noun + 's'}"


def listing(items: Iterable[object], most: int = 6) -> str:
    words = [str(item) for item in items]
    if len(words) > most + 1:  # "and 1 more" would take the place of what it hides
        words = [*words[:most], f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def day(moment: Any) -> str:
    return str(moment)[:10]


def period(ends: Mapping[str, Any]) -> str:
    """Of a start, an end, or both."""
    return " ".join(f"{word} {ends[end]}" for end, word in (("start", "from"), ("end", "to")) if end in ends)


def quoted(text: object, most: int = 60) -> str:
    """A user's text, short enough for a message and free of control characters."""
    plain = "".join(letter if letter.isprintable() else " " for letter in str(text)[: most + 1])
    return f'"{plain[:most]}…"' if len(plain) > most else f'"{plain}"'


def capitalised(words: str) -> str:
    """Unlike `str.capitalize`, this leaves the other letters alone, and pH too."""
    return words if words.startswith("pH") else words[:1].upper() + words[1:]


def during(months: str) -> str:
    """Such as "from March to July", or "in August"."""
    return f"from {months}" if " to " in months else f"in {months}"
