"""Following docs/architecture.md, in a copy of the package, adds an analysis everywhere."""

import re
import shutil
import subprocess
import sys

from hydrocore.home import dashboard_folder

ROOT = dashboard_folder()
USE = """
import pathlib
import hydrocore as hc
from hydrocore.cli.application import application
from hydrocore.ui import warm_up
from streamlit.testing.v1 import AppTest
from typer.testing import CliRunner

station = hc.demo_station("flashy")
result = hc.flashiness(station)
answer = hc.describe(result).partition("\\n")[0]
assert answer.startswith("The flow changes by") and answer in result._repr_html_()

report = hc.write_report(station, "report.html", method="rating").read_text("utf-8")
assert answer in report and "Richards–Baker index" in report.partition('id="methods"')[2]
assert answer in CliRunner().invoke(application, ["show", "data/flashy/daily.csv", "-a", "flashiness"]).output

warm_up.start = lambda: None
page = AppTest.from_file(pathlib.Path("app.py").resolve(), default_timeout=120).run()
assert "Flashiness" in [link.proto.label for link in page.get("page_link")]
page.switch_page("pages/Flashiness.py").session_state["tabs-Flashiness"] = "Python"
assert "hc.flashiness(station)" in page.run().code[0].value
"""


def test_four_files_add_an_analysis_to_the_library_the_report_the_terminal_and_the_dashboard(tmp_path):
    for folder in ("hydrocore", "data", "pages"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "app.py", tmp_path)
    section = (
        (ROOT / "docs/architecture.md").read_text("utf-8").partition("## Adding an analysis")[2].partition("\n## ")[0]
    )
    files = dict(re.findall(r"```py\n# (\S+)\n(.*?)```", section, re.DOTALL))
    assert len(files) == 4
    for name, code in files.items():
        with (tmp_path / name).open("a", encoding="utf-8") as file:
            file.write(code)
    subprocess.run([sys.executable, "-c", USE], cwd=tmp_path, check=True)
