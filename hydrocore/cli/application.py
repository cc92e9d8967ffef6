"""The `hydrocore` command, and the flags that all its subcommands share."""

import contextlib
import copy
import inspect
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

from hydrocore import __version__, compiling, phrases, workers
from hydrocore.cli.flags import Flags, Recipe, flag
from hydrocore.declarations import Declaration, declarations
from hydrocore.errors import InputError
from hydrocore.io.options import Layout, ReadOptions
from hydrocore.workspace.settings import every_declaration

if TYPE_CHECKING:
    from hydrocore.workspace.context import Context

application = typer.Typer(
    help="Pollutant loads, their uncertainty, and oxygen diagnostics for a river station.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"hydrocore {__version__}")
        raise typer.Exit


@application.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def for_arguments(arguments: list[str]) -> typer.Typer:
    """The application with only the command that is named, since building all their flags takes a tenth of a second."""
    named = [each for each in application.registered_commands if arguments[:1] == [each.name]]
    narrowed = copy.copy(application)
    narrowed.registered_commands = named or application.registered_commands
    return narrowed


Drawing = tuple[Any, ...]  # a View, and any blocks to print in place of its first table
Command = Callable[..., Drawing | None]
_READING_FLAGS = {
    "options": Flags("options", declarations(ReadOptions)),
    "layout": Flags("layout", declarations(Layout)),
}


def _refuse_repeats(given: list[Any]) -> None:
    """Of a flag that takes one value, only the last would count."""
    for parameter, count in Counter(given).items():
        if count > 1 and not (parameter.multiple or parameter.is_flag):
            raise InputError(f"{parameter.opts[0]} is given {count} times, and takes one value. Give it once.")


def _register(function: Command, own: list[inspect.Parameter], run: Command, flags: dict[str, Flags]) -> None:
    """`run` is called with the `own` parameters, and with each group of flags as a dictionary under its key."""

    class WithDeclaredHelp(TyperCommand):
        def format_help(self, *arguments: Any) -> None:
            texts = {name: text for group in flags.values() for name, text in group.help_texts().items()}
            for parameter in self.params:
                if parameter.name in texts:
                    vars(parameter)["help"] = texts[parameter.name]
            super().format_help(*arguments)

        def parse_args(self, context: Any, arguments: list[str]) -> list[str]:
            _refuse_repeats(self.make_parser(context).parse_args(list(arguments))[2])
            return super().parse_args(context, arguments)

    def call(**arguments: Any) -> None:
        given = {key: group.take(arguments) for key, group in flags.items()}
        run(**given, **arguments)

    parameters = [each.replace(kind=inspect.Parameter.KEYWORD_ONLY) for each in own]
    parameters += [parameter for group in flags.values() for parameter in group.parameters]
    vars(call)["__signature__"] = inspect.Signature(parameters)
    call.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    application.command(function.__name__, cls=WithDeclaredHelp, help=function.__doc__)(call)


def _setting_flags(settings: Iterable[str | type]) -> Flags:
    """Each is a stored name, or a whole group of choices."""
    declared: dict[str, Declaration] = {}
    for each in settings:
        declared |= {each: every_declaration()[each]} if isinstance(each, str) else declarations(each)
    return Flags("settings", declared)


def command(*settings: str | type, reading: tuple[str, ...] = ()) -> Callable[[Command], Command]:
    """A command with flags for these settings and reading options. It gets those as `given` and `options`."""

    def register(function: Command) -> Command:
        flags = {"given": _setting_flags(settings)}
        if reading:
            flags["options"] = Flags("options", {name: declarations(ReadOptions)[name] for name in reading})
        own = [each for each in inspect.signature(function).parameters.values() if each.name not in flags]
        _register(function, own, function, flags)
        return function

    return register


def _station_context(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE…", help="The station's files, or a project.", show_default=False)
    ],
    neighbour: Annotated[Path | None, flag(says="A nearby gauge's flow, to help fill gaps.", shows="FILE")] = None,
    recipe: Recipe = None,
    layout: dict[str, Any] | None = None,
    **options: Any,
) -> "Context":
    from hydrocore.cli import terminal
    from hydrocore.io.reading import load_all
    from hydrocore.workspace.opening import origin_of, station_context
    from hydrocore.workspace.reading import read_uploads
    from hydrocore.workspace.recipe import as_upload

    uploads = load_all([*files, *([neighbour] if neighbour else [])])
    neighbours = tuple(upload.name for upload in uploads[len(files) :])
    reading = ReadOptions(**options, neighbours=neighbours, layouts=(Layout(**layout),) if layout else ())
    station = read_uploads([*uploads, *([as_upload(recipe)] if recipe else [])], reading)
    if others := [other.options.name for other in origin_of(station).others]:
        note = f"This is {station.site.name}. The project also holds {phrases.listing(others)}. Choose one with --site."
        terminal.warn([note], "Note")
    return station_context(station)


def station_command(*settings: str | type, worker: str | None = None) -> Callable[[Command], Command]:
    """A command that takes a station's files, every reading option, and flags for these settings.

    It gets the Context that they describe. With a parameter `given`, it also learns which flags were used. What it
    returns is drawn in the terminal. `worker` names a module that takes some of its tasks to other cores.
    """

    def register(function: Command) -> Command:
        wanted = inspect.signature(function).parameters

        def run(
            files: list[Path],
            neighbour: Path | None,
            recipe: Path | None,
            given: dict,
            options: dict,
            layout: dict,
            **own: Any,
        ) -> None:
            with workers.at_work(worker) if worker else contextlib.nullcontext() as started:
                if started:
                    compiling.leave_wrtds_to(started.ready)
                context = _station_context(files, neighbour, recipe, layout, **options).changed(**given)
                drawing = function(context, **own, **({"given": given} if "given" in wanted else {}))
            if drawing is not None:
                from hydrocore.cli import terminal

                view, *blocks = drawing
                terminal.warn_of_reading(context.station)
                terminal.draw(view, context, own.get("csv", False), *blocks)

        files, neighbour, recipe, *_ = inspect.signature(_station_context).parameters.values()
        own = [each for each in wanted.values() if each.name not in ("context", "given")]
        _register(
            function,
            [files, *own, neighbour, recipe],
            run,
            {"given": _setting_flags(settings), **_READING_FLAGS},
        )
        return function

    return register
