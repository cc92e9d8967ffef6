"""Flags, made from the declarations of settings and of reading options."""

import inspect
import typing
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hydrocore.declarations import Declaration
from hydrocore.errors import InputError

if TYPE_CHECKING:
    from hydrocore.workspace.context import Context


def flag(*names: str, says: str, shows: str | None = None) -> Any:
    return typer.Option(*names, help=says, metavar=shows, show_default=False)


Csv = Annotated[bool, flag("--csv", says="Print plain CSV with every digit.")]
NoCovariates = Annotated[bool, flag("--no-covariates", says="Use flow alone, and no sensor.")]
Recipe = Annotated[Path | None, flag("--recipe", says="Saved choices for reading the files.", shows="FILE")]
METHOD_OPTIONS = {"correction": "rating", "curve_form": "rating", "loadest_model": "loadest"}


def without_covariates(context: "Context", given: dict[str, Any]) -> "Context":
    if "covariates" in given:
        raise InputError("--covariate and --no-covariates contradict each other. Leave one out.")
    return context.changed(covariates=())


class Flags:
    """The flags of some choices. Those without one are passed over."""

    def __init__(self, group: str, declared: Mapping[str, Declaration]) -> None:
        # A setting and a reading option may have the same name, so a parameter's name says which it is.
        self._declared = {f"{group}_{name}": (name, each) for name, each in declared.items() if each.flag}

    @cached_property
    def parameters(self) -> list[inspect.Parameter]:
        found = []
        for parameter, (_, declaration) in self._declared.items():
            container = typing.get_origin(declaration.plain_kind)
            usual = "NAME=VALUE" if container is Mapping else "YYYY-MM-DD" if declaration.is_day else None
            option = flag(*declaration.flag.split(), says=declaration.help, shows=declaration.metavar or usual)
            annotation = Annotated[(list[str] if container else declaration.plain_kind) | None, option]  # type: ignore[valid-type]
            found.append(
                inspect.Parameter(parameter, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
            )
        return found

    def help_texts(self) -> dict[str, str]:
        """By parameter. These list a method's choices from its own table, and so import it."""
        return {
            parameter: declaration.description() + (" Repeatable." if typing.get_origin(declaration.plain_kind) else "")
            for parameter, (_, declaration) in self._declared.items()
        }

    def take(self, arguments: dict[str, Any]) -> dict[str, Any]:
        """Remove these flags from a command's arguments, and give the values of those that were used, by field."""
        given = {}
        for parameter, (name, declaration) in self._declared.items():
            value = arguments.pop(parameter)
            kind = declaration.plain_kind
            unset_switch = kind is bool and "/" not in declaration.flag and not value
            if value in (None, "", []) or unset_switch:
                continue
            if typing.get_origin(kind) is Mapping:
                value = _pairs(declaration.flag, value, typing.get_args(kind)[1])
            elif isinstance(value, list) and typing.get_args(kind)[0] is float:
                value = _numbers(declaration.flag, value)
            given[name] = tuple(value) if isinstance(value, list) else value
        return given


def _numbers(name: str, written: list[str]) -> list[float]:
    try:
        return [float(text) for text in written]
    except ValueError:
        raise InputError(f"{name} takes one number. For several, repeat the flag.") from None


def _pairs(name: str, written: list[str], kind: type) -> dict[str, Any]:
    pairs = {}
    for text in written:
        key, equals, value = text.rpartition("=")
        if not equals:
            raise InputError(f'{name} "{text}" has no "=". Write it as {name} "NAME=VALUE".')
        try:
            parts = tuple(part.strip() for part in value.split("-" if name == "--difference" else "+"))
            pairs[key.strip()] = parts if typing.get_origin(kind) is tuple else kind(value.strip())
        except ValueError:
            raise InputError(f'{name} takes a number after the "=", as in its --help.') from None
    return pairs


def with_method_of_option(given: dict[str, Any]) -> dict[str, Any]:
    """A flag that belongs to one method chooses that method, unless another is named."""
    owners = {owner for name, owner in METHOD_OPTIONS.items() if name in given}
    return {"method": owners.pop(), **given} if len(owners) == 1 else given
