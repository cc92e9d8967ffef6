"""`help()` is the reference manual, and the code keeps its layout."""

import collections
import dataclasses
import doctest
import importlib
import inspect
import pkgutil
import re
import shutil
import typing
from pathlib import Path

import pandas as pd
import pytest

import hydrocore as hc
from hydrocore.loads.estimators import DEFAULT_METHOD
from hydrocore.records.periods import DEFAULT_YEAR_START
from hydrocore.supply.models import DEFAULT_MODEL
from hydrocore.workspace.settings import Settings, every_declaration

FUNCTIONS = [name for name in hc.__all__ if not inspect.isclass(getattr(hc, name))]
RETURNED = {inspect.signature(getattr(hc, name)).return_annotation for name in FUNCTIONS}
CLASSES = sorted({hc.Edit, *filter(dataclasses.is_dataclass, RETURNED)}, key=lambda kind: kind.__name__)
PACKAGE = Path(hc.__file__).parent


def entries(documented, section):
    text = inspect.getdoc(documented).partition(f"{section}\n{'-' * len(section)}\n")[2].partition("\n\n")[0]
    return {name.lstrip("*") for line in re.findall(r"(?m)^(\S.*)\n    \S", text) for name in line.split(", ")}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_documents_each_parameter_and_its_result(name):
    function = getattr(hc, name)
    assert entries(function, "Parameters") == set(inspect.signature(function).parameters)
    assert entries(function, "Returns")


@pytest.mark.parametrize("result", CLASSES)
def test_a_result_documents_each_attribute(result):
    assert entries(result, "Attributes") == {name for name in typing.get_type_hints(result) if name[0] != "_"}


def test_the_help_of_a_writer_lists_every_setting():
    assert entries(hc.save_project, "Other Parameters") == set(every_declaration())


def test_the_settings_start_at_the_librarys_defaults():
    settings = Settings()
    assert (settings["method"], settings.year_start) == (DEFAULT_METHOD, DEFAULT_YEAR_START)
    assert settings["supply_model"] == DEFAULT_MODEL


def test_no_two_classes_share_a_name():
    names = [
        name for path in PACKAGE.rglob("*.py") for name in re.findall(r"(?m)^class ([A-Z]\w+)", path.read_text("utf-8"))
    ]
    assert [name for name, count in collections.Counter(names).items() if count > 1] == []


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_has_an_example_that_runs(name, tmp_path, monkeypatch):
    shutil.copytree(PACKAGE.parent / "data", tmp_path / "data", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(
        inspect.getdoc(getattr(hc, name)), {"hc": hc, "pd": pd}, name, None, 0
    )
    assert any(f"hc.{name}(" in line.source for line in example.examples)
    assert doctest.DocTestRunner().run(example).failed == 0


def test_no_class_has_over_forty_fields():
    names = (module.name for module in pkgutil.walk_packages([str(PACKAGE)], "hydrocore."))
    modules = (importlib.import_module(name) for name in names if not name.endswith("__main__"))
    classes = {each for module in modules for each in vars(module).values() if dataclasses.is_dataclass(each)}
    assert [each for each in classes if len(dataclasses.fields(each)) > 40] == []


@pytest.mark.parametrize(
    ("module", "paper", "numbers"),
    [
        ("loads/lq_equations.py", "Kawara", range(1, 7)),
        ("supply/*.py", "Asahi", range(1, 9)),
        ("oxygen/*.py", "Matsuo", range(16, 29)),
        ("*/*_equations.py", "Yoshida", range(1, 41)),
    ],
)
def test_each_equation_of_a_paper_is_cited_by_its_number(module, paper, numbers):
    text = " ".join(path.read_text("utf-8") for path in PACKAGE.glob(module))
    cited = set(map(int, re.findall(rf"{paper}, equation (\d+)", text)))
    assert set(numbers) <= cited
