import pandas as pd
import pytest

import hydrocore as hc
from tests.made import file, read


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "is empty"),
        ("date,flow\n", "no rows"),
        ("flow_m3s,tp_mgl\n1.5,0.2\n2.5,0.1\n", "no date column"),
        ("date,colour\n2020-01-01,1\n", "no column of flow"),
        ("date,flow_m3s\n03/04/2011,1\n05/06/2011,2\n", "could be 3 April or 4 March"),
        ("date,flow_m3s\n2020-01-01,1,5\n2020-01-02,2,5\n", "more fields"),
        ("date,runoff mm/d\n2020-01-01,1\n", "needs the catchment area"),
        ('date,flow_m3s\n2020-01-01,"1\n2020-01-02,2\n2020-01-03,2\n2020-01-04,2\n', "quotation mark"),
    ],
)
def test_a_file_that_cannot_be_read_names_the_cause(text, words):
    with pytest.raises(hc.InputError, match=words) as refusal:
        read(text)
    assert "file.csv" in str(refusal.value)


@pytest.mark.parametrize(
    "text",
    [
        "date,tp_mgl\n2020-01-01,<0.05\n2020-01-02,0.2\n",
        "date,remark,tp_mgl\n2020-01-01,<,0.05\n2020-01-02,,0.2\n",
        "date,T-P (mg/L),T-P flag\n2020-01-01,0.05,ND\n2020-01-02,0.2,\n",
        "date,tp_mgl,censored\n2020-01-01,0.05,TRUE\n2020-01-02,0.2,FALSE\n",
        "date,tp_mgl,detection limit\n2020-01-01,ND,0.05\n2020-01-02,0.2,0.05\n",
        "日付,全リン(mg/L)\n2020-01-01,0.05未満\n2020-01-02,0.2\n",
    ],
)
def test_non_detects_are_kept_as_such(text):
    assert read(text).samples("TP").to_numpy().tolist() == [[0.05, True], [0.2, False]]


def test_a_zero_is_a_non_detect_at_the_lowest_value():
    station = read("date,tp_mgl\n2020-01-01,0\n2020-01-02,0.2\n2020-01-03,0.1\n")
    assert station.samples().iloc[0].tolist() == [0.1, True]
    assert "1 zero or ND" in station.notes[0]


def test_duplicates_and_negative_flows_are_dealt_with_and_counted():
    station = read(
        "date,flow_m3s\n2020-01-01,1\n2020-01-01,1\n2020-01-02,2\n2020-01-02,4\n2020-01-03,-5\n2020-01-04,0\n"
    )
    assert station.flow.fillna(-1).tolist() == [1, 3, -1, 0]
    assert all(
        words in " ".join(station.notes) for words in ("1 exact duplicate", "1 repeated date", "1 impossible value")
    )


def test_the_user_can_correct_a_meaning_and_a_unit():
    station = read(
        "date,Wert,X\n2020-01-01,100,50\n", columns={"Wert": "discharge", "X": "tp"}, units={"Wert": "cfs", "X": "ug/L"}
    )
    assert [station.flow.iloc[0], station.samples("tp").iloc[0, 0]] == pytest.approx([2.8316846592, 0.05])


def test_paths_open_files_and_frames_give_the_same_station(tmp_path):
    text = "date,discharge_m3s\n2020-01-01,1.5\n2020-01-02,2.5\n"
    (tmp_path / "flow.csv").write_text(text)
    frame = pd.read_csv(file(text), parse_dates=["date"])
    assert (
        hc.read_station(tmp_path / "flow.csv")
        == read(text)
        == hc.read_station(frame)
        == hc.read_station(frame.set_index("date"))
    )


def test_a_station_cannot_be_changed_through_what_it_hands_out(farmland):
    flow, samples = farmland.flow, farmland.samples("tp")
    flow.iloc[0] = samples.iloc[0, 0] = -1
    assert min(farmland.flow.iloc[0], farmland.samples("tp").iloc[0, 0]) > 0
