"""Following docs/architecture.md, in a copy of the package, adds an estimator everywhere."""

import re
import shutil
import subprocess
import sys

import pytest

from hydrocore.home import dashboard_folder

ROOT = dashboard_folder()
USE = """
import hydrocore as hc
from hydrocore.cli.application import application
from typer.testing import CliRunner

station = hc.demo_station("flashy")
assert "plain-mean" in "".join(CliRunner().invoke(application, ["loads", "--help"]).output.split())
assert "plain-mean" in hc.compare_methods(station, "tp", end="2020-12-31").scores.index
settings = dict(method="plain-mean", analyses=["loads", "compare"], end="2020-12-31", appendix=True)
hc.write_report(station, "report.html", **settings)
"""


@pytest.mark.exhaustive
def test_one_file_and_one_line_add_an_estimator_to_the_help_the_comparison_and_the_report(tmp_path):
    for folder in ("hydrocore", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    section = (ROOT / "docs/architecture.md").read_text("utf-8").partition("## Adding an estimator")[2]
    estimators = tmp_path / "hydrocore/loads/estimators"
    (estimators / "plain_mean.py").write_text(re.search("```python\n(.*?)```", section, re.DOTALL)[1], "utf-8")
    table = (estimators / "__init__.py").read_text("utf-8")
    line = '    "plain-mean": "plain_mean",\n'
    (estimators / "__init__.py").write_text(table.replace("}\nESTIMATORS", line + "}\nESTIMATORS"), "utf-8")

    subprocess.run([sys.executable, "-c", USE], cwd=tmp_path, check=True)

    report = (tmp_path / "report.html").read_text("utf-8")
    assert '"name":"Plain mean"' in report, "the Compare chart lacks the new method"
    assert "Every day takes the mean of the samples." in report
