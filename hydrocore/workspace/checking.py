"""Settings from a control, a caller or a file, held to what the pages can choose."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from hydrocore import phrases
from hydrocore.errors import InputError, require_choice
from hydrocore.records.cautions import SMALL_IMPACT, Caution
from hydrocore.records.periods import parse_day, parse_span, parse_year_start
from hydrocore.records.seasons import Season
from hydrocore.workspace.project_file import validated
from hydrocore.workspace.settings import Settings, every_declaration


def _tidied(name: str, value: Any) -> Any:
    """Days, the start of the year and the season are each written in one way."""
    declared = every_declaration()[name]
    if name == "months" and not isinstance(value, str):
        season = Season.of(value)
        return f"{season.first}-{season.last}" if season else ""
    has_empty_entry = isinstance(value, Mapping) and None in value.values()
    if has_empty_entry or (value is None and declared.default is not None):
        raise InputError(f'"{declared.label}" cannot be empty. Give it a value.')
    if name == "year_start":
        return "{:02}-{:02}".format(*parse_year_start(value))
    if value and declared.is_day:
        return f"{parse_day(value, name, declared.is_last_day):%Y-%m-%d}"
    return value


def _checked(name: str, value: Any) -> Any:
    require_choice("setting", name, every_declaration())
    declared = every_declaration()[name]
    if type(value) is type(declared.default) and value == declared.default:
        return value
    by_name: Any = dict[str, declared.kind]  # type: ignore[name-defined]
    chosen = validated(by_name, {name: _tidied(name, value)}, "The setting")[name]
    declared.check(chosen)
    if declared.choices and chosen is not None:
        what = name.replace("analyses", "analysis").replace("_", " ")
        for each in chosen if isinstance(chosen, tuple) else [chosen]:
            require_choice(what, each, declared.options)
    return chosen


def checked_settings(stored: Mapping[str, Any]) -> Settings:
    settings = Settings().changed(**{name: _checked(name, value) for name, value in stored.items()})
    for choices in settings.of_other_constituents.values():
        checked_settings(choices)
    parse_span(settings.start, settings.end)
    parse_span(*settings.shown_ends)
    return settings


def usable_settings(stored: Mapping[str, Any]) -> tuple[dict[str, Any], list[Caution]]:
    """Those of a saved project that are valid, and a note on each of the others."""
    with suppress(InputError):
        checked_settings(stored)
        return dict(stored), []
    usable = dict[str, Any]()
    notes = []
    for name, value in stored.items():
        try:
            checked_settings(usable | {name: value})
            usable[name] = value
        except InputError as refusal:
            text = f"The saved setting {phrases.quoted(name)} is not valid, so its default is used. {refusal}"
            notes.append(Caution("invalid-setting", text, SMALL_IMPACT))
    return usable, notes
