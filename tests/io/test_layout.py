"""Files that need the user's help, and recipes that keep it."""

import codecs

import pandas as pd
import pytest

import hydrocore as hc
from hydrocore.io.sources import Upload
from hydrocore.views.tables import as_csv_file
from tests.made import power_law_river

ODD = "# export\n" + "".join(f"7~{day:02}2021{month:02}~{day * 100}~L/s\n" for month in (1, 2) for day in (1, 2, 3))
LAYOUT = hc.Layout(separator="~", header_row=0, date_columns=("2",), date_format="DDYYYYMM", unit_column="4")
FLAGS = "--separator ~ --header-row 0 --date-column 2 --date-format DDYYYYMM --unit-column 4"
FLOWS = {pd.Timestamp(2021, month, day): day / 10 for month in (1, 2) for day in (1, 2, 3)}


def odd(name="odd.txt", text=ODD):
    return Upload(name, text.encode())


def test_python_and_the_terminal_say_the_same(run, tmp_path):
    with pytest.raises(hc.InputError):
        hc.read_station(odd())
    assert hc.read_station(odd(), layout=LAYOUT).flow.dropna().to_dict() == pytest.approx(FLOWS)
    (tmp_path / "odd.txt").write_text(ODD)
    assert run(f"inspect --csv {FLAGS}", tmp_path / "odd.txt").table["mean"].tolist() == pytest.approx([0.2, 7])


def test_rows_are_counted_as_the_lines_of_the_file():
    text = "date,Q (m3/s)\n2000-01-01,5\n\nday,TP (mg/L)\n2021-01-01,9\n2021-01-02,1\n2021-01-03,3\n"
    station = hc.read_station(odd(text=text), layout=hc.Layout(header_row=4, first_row=6))
    assert [(series.name, series.values.tolist()) for series in station.series] == [("tp", [1, 3])]


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"header_row": 99}, "lines 2 to 7"),
        ({"date_columns": ["when"]}, 'no column "when"'),
        ({"date_format": "YYYY-MM-DD"}, "do not have the format"),
        ({"separator": "two"}, "one character"),
        ({"header_row": 3, "first_row": 2}, "comes after"),
    ],
)
def test_a_layout_that_does_not_fit_says_why(choices, words):
    with pytest.raises(hc.InputError, match=words):
        hc.read_station(odd(), layout=hc.Layout(**{**vars(LAYOUT), **choices}))


def test_a_recipe_reads_another_file_and_leaves_a_tidy_one_alone(tmp_path):
    recipe = hc.save_recipe(hc.read_station(odd(), layout=LAYOUT), tmp_path / "agency.json")
    samples = odd("samples.csv", "date,tp_mgl\n2022-01-01,0.5\n")
    station = hc.read_station(odd("next.txt", ODD.replace("2021", "2022")), samples, recipe=recipe)
    assert station.flow["2022-02-03"] == pytest.approx(0.3)
    assert station.constituents == ("tp",)
    again = hc.read_station(hc.save_project(station, tmp_path / "saved.hydrocore"))
    assert again.flow.equals(station.flow)
    with pytest.raises(hc.InputError, match="not a recipe"):
        hc.read_station(samples, recipe=samples)


@pytest.mark.exhaustive
def test_a_batch_follows_a_recipe(run, tmp_path):
    river, folder = power_law_river(years=2), tmp_path / "rivers/one"
    folder.mkdir(parents=True)
    river["discharge_m3s"].to_csv(folder / "flow.txt", header=False, date_format="%j.%Y")
    river["tp_mgl"].iloc[::14].to_csv(folder / "samples.csv")
    choices = [
        "--header-row",
        "0",
        "--date-format",
        "DDD.YYYY",
        "--column",
        "column 2=discharge",
        "--unit",
        "column 2=m3/s",
    ]
    assert run("recipe", folder / "flow.txt", *choices, "-o", tmp_path / "r.json").code == 0
    assert run("batch --workers 1", folder.parent, "-o", tmp_path / "out", "--recipe", tmp_path / "r.json").code == 0
    truth = (river["discharge_m3s"] * river["tp_mgl"] * 86.4).sum() / 2
    assert pd.read_csv(tmp_path / "out/summary.csv")["load_kg"][0] == pytest.approx(truth, rel=0.15)


def test_a_download_with_japanese_names_tells_excel_its_encoding():
    assert as_csv_file(pd.DataFrame({"地点": ["利根川"]})) == codecs.BOM_UTF8 + "地点\n利根川\n".encode()
