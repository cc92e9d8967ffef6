import os
import subprocess
import sys

import pytest

import hydrocore as hc
from tests.browser.driver import COMMAND


@pytest.mark.parametrize(
    ("line", "columns"),
    [
        ("inspect @farmland", "variable name unit_in_file count censored first last mean"),
        ("screen @farmland", "kind series start end count message"),
        ("fill @farmland --method yoshida --evapotranspiration 450", "date discharge_m3s source"),
        ("supply @flashy -c ss --model case1 --fit-until 2022-09-30", "date load_kg store_kg"),
        ("oxygen @oxygen --days 3", "start valid failed k2 k2_20 k600"),
        ("rating @farmland -c T-P", "correction a b s2 factor total_kg"),
        ("loads @farmland -c tp --by month", "period days load_kg low_kg high_kg"),
    ],
)
def test_each_command_prints_its_fixed_columns_and_a_readable_table(run, line, columns):
    assert set(columns.split()) <= set(run(f"{line} --csv").table)
    readable = run(line)
    assert readable.code == 0
    assert "_kg" not in readable.out


def test_loads_prints_what_the_library_gives(run, farmland):
    printed = run("loads @farmland -c no3 --method rating --correction duan --year-start 4 --csv").table
    totals = hc.estimate_loads(farmland, "no3", "rating", correction="duan", year_start=4).totals()
    assert printed["high_kg"].to_numpy() == pytest.approx(totals["high_kg"].to_numpy())


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("loads @farmland", "several constituents"),
        ("loads @farmland -c tp --by week", 'no period "week"'),
        ("loads @farmland -c tp --method guess", 'no method "guess"'),
        ("loads @farmland -c tp --area -3", "area cannot be -3"),
        ("rating @farmland -c tp --start 3/4/2015", "is not a date"),
        ("inspect absent.csv", "does not exist"),
        ("inspect @farmland --unit cfs", 'no "="'),
    ],
)
def test_bad_input_exits_2_with_one_message(run, line, words):
    code, out, err = run(line)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert words in err


def test_output_survives_an_ascii_locale(tmp_path):
    (tmp_path / "flow.csv").write_bytes("日付,流量(m³/s)\n2020-01-01,1\n".encode())
    environment = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = subprocess.run(
        [*COMMAND, "inspect", tmp_path / "flow.csv"], env=environment, capture_output=True, check=True
    )
    assert "流量" in done.stdout.decode()


def test_help_does_not_wait_for_the_numerical_libraries():
    code = "import sys, hydrocore.cli; print({'pandas', 'numpy', 'streamlit'} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip()
        == "set()"
    )
