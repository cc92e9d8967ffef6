"""Following docs/architecture.md, in a copy of the package, adds an analysis everywhere."""

import re
import shutil
import subprocess
import sys

import pytest

from hydrocore.home import dashboard_folder

ROOT = dashboard_folder()
USE = """
import pathlib
import hydrocore as hc
from hydrocore.analyses.flashiness.method import flashiness
from hydrocore.cli.application import application
from hydrocore.ui import warm_up
from streamlit.testing.v1 import AppTest
from typer.testing import CliRunner

station = hc.demo_station("flashy")
result = flashiness(station)
answer = hc.describe(result).partition("\\n")[0]
assert answer.startswith("The flow changes by") and answer in result._repr_html_()

report = hc.write_report(station, "report.html", method="rating").read_text("utf-8")
assert answer in report and "Richards–Baker index" in report.partition('id="methods"')[2]
assert answer in CliRunner().invoke(application, ["show", "data/flashy/daily.csv", "-a", "flashiness"]).output

warm_up.start = lambda: None
page = AppTest.from_file(pathlib.Path("app.py").resolve(), default_timeout=120).run()
assert "Flashiness" in [link.proto.label for link in page.get("page_link")]
page.switch_page("pages/Flashiness.py").session_state["tabs-Flashiness"] = "Python"
page.run().number_input[0].set_value(3)
page.session_state["tabs-Flashiness"] = "Python"
assert "flashiness(station, days=3)" in page.run().code[0].value
exec(page.code[0].value, {})
"""
USE_OF_CONTROL = """
import json, pathlib
import hydrocore as hc
from hydrocore.ui import warm_up
from streamlit.testing.v1 import AppTest

warm_up.start = lambda: None
page = AppTest.from_file(pathlib.Path("app.py").resolve(), default_timeout=120).run()
page.switch_page("pages/LQ_curve.py").run()
assert "95% confidence" in page.get("plotly_chart")[0].proto.spec
next(each for each in page.toggle if each.label == "Confidence band").set_value(False).run()
assert "95% confidence" not in page.get("plotly_chart")[0].proto.spec
saved = hc.save_project(hc.demo_station("flashy"), "river.hydrocore", curve_band=False)
assert hc.open_project(saved).settings["curve_band"] is False
"""


def recipe(title, language, folder):
    """The files that a section of the manual changes, in a fresh copy of the package."""
    for each in ("hydrocore", "data", "pages"):
        shutil.copytree(ROOT / each, folder / each)
    shutil.copy(ROOT / "app.py", folder)
    section = (ROOT / "docs/architecture.md").read_text("utf-8").partition(f"## {title}")[2].partition("\n## ")[0]
    return {folder / name: code for name, code in re.findall(rf"```{language}\n# (\S+)\n(.*?)```", section, re.DOTALL)}


@pytest.mark.exhaustive
def test_one_folder_and_one_page_add_an_analysis_to_the_report_the_terminal_and_the_dashboard(tmp_path):
    files = recipe("Adding an analysis", "py", tmp_path)
    assert {path.parent.name for path in files} == {"flashiness", "pages"}
    for path, code in files.items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(code, "utf-8")
    subprocess.run([sys.executable, "-c", USE], cwd=tmp_path, check=True)


@pytest.mark.exhaustive
def test_two_files_add_a_control(tmp_path):
    changes = recipe("Adding a control", "diff", tmp_path)
    assert len(changes) == 2
    for path, diff in changes.items():
        lines = diff.splitlines(keepends=True)
        before = "".join(line[1:] for line in lines if line[0] != "+")
        after = "".join(line[1:] for line in lines if line[0] != "-")
        path.write_text(path.read_text("utf-8").replace(before, after), "utf-8")
    subprocess.run([sys.executable, "-c", USE_OF_CONTROL], cwd=tmp_path, check=True)
