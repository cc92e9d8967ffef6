"""The one exception that bad input raises."""

from collections.abc import Collection


class InputError(ValueError):
    """The input cannot be used. The message names the cause, the place and the remedy, and is shown as it is."""


def require_choice(what: str, value: object, choices: Collection[str]) -> None:
    if value not in choices:
        raise InputError(f'There is no {what} "{value}". Choose one of: {", ".join(choices)}.')
