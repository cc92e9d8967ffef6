"""What Hydrocore offers to programs, as data.

At a release, `python -m tests.release.interface > tests/release/VERSION.json` records it.
"""

import contextlib
import inspect
import io
import json
import sys
from unittest import mock

import pandas as pd
import typer

import hydrocore as hc
from hydrocore import cli
from hydrocore.cli.application import application
from hydrocore.home import dashboard_folder
from hydrocore.workspace.settings import Settings
from tests.release.results import RESULTS, attributes, files_of

# One line for each table that --csv prints. "@farmland" stands for the files of that demo or case.
CSV_LINES = (
    "inspect @farmland",
    "screen @farmland",
    "screen @farmland --show readiness",
    "screen @flashy -c tp --show lognormal",
    "rating @flashy -c tp",
    "loads @flashy -c tp --method rating",
    "fill @flashy",
    "compare @farmland -c tp --start 2020-10-01",
    "trend @farmland -c tp",
    "design @flashy -c tp --method rating",
    "supply @flashy -c tp --end 2021-09-30",
    "oxygen @oxygen",
    "regional @region -c tp",
    "loads @farmland --all-constituents --method rating",
    "loads @ecoli --method rating",
    "rating @ecoli",
    "trend @ecoli",
    "trend @conductance",
    *(f"trend @farmland -c tp --show {table}" for table in ("change", "parts", "months", "kendall", "flow")),
    "target @farmland --method rating --target-load tp=9000",
    "target @farmland --method rating --standard tp=0.1",
    "target @ecoli --method rating --target-mean ecoli=200",
    "advise @farmland -c tp",
    *(f"metabolism @oxygen --show {table}" for table in ("days", "seasons", "k600", "low-oxygen", "spells")),
)


def parameters(function):
    """Each parameter's name, kind and default, in order."""

    def default(value):
        if value is inspect.Parameter.empty:
            return "required"
        return repr(list(value) if isinstance(value, range | tuple) else value)

    return [[p.name, p.kind.name, default(p.default)] for p in inspect.signature(function).parameters.values()]


def functions():
    found = {name: parameters(getattr(hc, name)) for name in hc.__all__ if name != "InputError"}
    methods = {
        f"Station.{name}": getattr(hc.Station, name) for name in ("samples", "sampled_days", "inventory", "without")
    }
    return found | {name: parameters(method) for name, method in methods.items()}


def result_parts(name):
    """A result's attributes: the columns of each table, and the parameters of each method."""
    described = {}
    for attribute, value in attributes(RESULTS[name]()).items():
        described[attribute] = parameters(value) if inspect.ismethod(value) else None
        if isinstance(value, pd.DataFrame):
            described[attribute] = [str(column) for column in value.columns if not isinstance(column, float)]
    return described


def settings():
    """Their defaults, by the names under which the writers take them and projects store them."""
    return {name: repr(default) for name, default in vars(Settings()).items()}


def flags():
    """By command and flag: whether it takes a value, and whether it may be repeated."""
    group = typer.main.get_command(application)
    return {
        name: {
            spelling: {"switch": bool(option.is_flag), "repeatable": bool(option.multiple)}
            for option in command.params
            for spelling in (*option.opts, *option.secondary_opts)
            if spelling.startswith("-")
        }
        for name, command in {"": group, **group.commands}.items()
    }


def demo_words(line):
    """A command line's words, with each "@name" replaced by the files of that demo or synthetic case."""
    return [str(each) for word in line.split() for each in (files_of(word[1:]) if word[0] == "@" else [word])]


def csv_columns(line):
    printed = io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["hydrocore", *demo_words(line), "--csv"]),
        contextlib.redirect_stdout(printed),
        contextlib.suppress(SystemExit),
    ):
        cli.main()
    return printed.getvalue().partition("\n")[0].split(",")


def addresses():
    return ["", *sorted(script.stem for script in (dashboard_folder() / "pages").glob("*.py"))]


if __name__ == "__main__":
    offered = {
        "functions": functions(),
        "flags": flags(),
        "csv_columns": {line: csv_columns(line) for line in CSV_LINES},
        "results": {name: result_parts(name) for name in RESULTS},
        "settings": settings(),
        "addresses": addresses(),
    }
    # A line for each entry keeps the file short enough to read.
    parts = [
        f' "{part}": {json.dumps(entries)}'
        if isinstance(entries, list)
        else f' "{part}": {{\n' + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items()) + "\n }"
        for part, entries in offered.items()
    ]
    print("{\n" + ",\n".join(parts) + "\n}")
