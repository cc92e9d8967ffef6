"""Mending by hand, in the library, the terminal, a project and a report."""

import dataclasses
import io
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hydrocore as hc
from hydrocore.screening import value_findings as suspects
from hydrocore.views.drawing.selection import dated_points, rows_in_time
from hydrocore.views.station.edits import cleaned_file
from hydrocore.views.view import Chart
from tests.made import file, power_law_river, read, sampled
from tests.views.looking import seen

TEXT = "date,discharge_m3s,tp_mgl\n" + "".join(f"2020-01-0{day},{day},{day / 10}\n" for day in range(1, 6))
SPAN = "2020-01-02", "2020-01-04"


@pytest.mark.parametrize(
    ("what", "lower", "upper"),
    [
        (("leave out",), [0.1, 0.5], None),
        (("multiply", 10), [0.1, 2, 3, 4, 0.5], None),
        (("offset", -0.1), [0.1, 0.1, 0.2, 0.3, 0.5], None),
        (("drift", 1), [0.1, 0.2, 0.8, 1.4, 0.5], None),
        (("below limit", 0.6), [0.1, 0, 0, 0, 0.5], [0.1, 0.6, 0.6, 0.6, 0.5]),
        (("below limit",), [0.1, 0, 0, 0, 0.5], [0.1, 0.2, 0.3, 0.4, 0.5]),
        (("above limit", 0.3), [0.1, 0.3, 0.3, 0.3, 0.5], [0.1, np.inf, np.inf, np.inf, 0.5]),
    ],
)
def test_an_edit_changes_its_span_alone_and_leaves_the_first_station_as_it_was(what, lower, upper):
    station = read(TEXT)
    series = station.edited([hc.Edit("Total phosphorus", *SPAN, *what)]).sample_series("tp")
    assert (series.lower.tolist(), series.upper.tolist()) == (pytest.approx(lower), pytest.approx(upper or lower))
    assert station == read(TEXT)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (("tp", *SPAN, "multiply"), "needs a value"),
        (("tp", *SPAN, "multiply", 0), "cannot take 0"),
        (("tp", *SPAN, "halve"), "leave out"),
        (("tp", *SPAN, "offset", -1), "below zero"),
        (("flow", *SPAN, "below limit"), "Only a constituent"),
        (("tp", *SPAN[::-1]), "Swap the two"),
        (("tp", "1999-01-01", "1999-02-01"), "matches no reading"),
    ],
)
def test_an_edit_that_cannot_be_made_says_why(edit, words):
    with pytest.raises(hc.InputError, match=words):
        read(TEXT).edited([hc.Edit(*edit)])


@given(st.sets(st.integers(0, 6), min_size=1, max_size=6))
def test_edits_of_chosen_readings_meet_those_and_no_others(chosen):
    station = read(f"{TEXT}2020-01-02,2,0.9\n2020-01-05,5,0.7\n")
    series, rows = station.sample_series("tp"), np.array(sorted(chosen))
    left = station.edited(hc.Edit.of_rows(series, rows)).sample_series("tp")
    assert left.values.tolist() == np.delete(series.values, rows).tolist()


EDITS = (
    hc.Edit("tp", *SPAN, "multiply", 2, "=dilution"),
    hc.Edit("tp", "2020-01-01", "2020-01-05", parts=[("2020-01-01", "2020-01-01"), ("2020-01-05", "2020-01-05")]),
    hc.Edit("tp", "2020-01-03", "2020-01-03", "below limit"),
)


def test_edits_are_saved_in_a_project_and_listed_in_its_report(tmp_path):
    station = read(TEXT).edited(EDITS)
    opened = hc.read_station(hc.save_project(station, tmp_path / "river.hydrocore"))
    assert opened.edits == EDITS
    assert opened.digest == station.digest != read(TEXT).digest
    report = hc.write_report(opened, tmp_path / "report.html").read_text("utf-8")
    assert "multiply by 2" in report
    assert "=dilution" in report
    assert "2 readings or stretches were corrected" in report


def test_the_cleaned_record_has_the_raw_value_and_a_flag_and_reads_back():
    station = read(TEXT).edited(EDITS)
    table = pd.read_csv(io.BytesIO(cleaned_file(station)), dtype=str).fillna("")
    assert table["tp (mg/L)"].tolist() == ["", "0.4", "<0.6", "0.8", ""]
    assert table["tp raw"].tolist() == ["0.1", "0.2", "0.3", "0.4", "0.5"]
    assert table["tp flag"][:2].tolist() == ["leave out", "multiply by 2 (=dilution)"]
    back = hc.read_station(file(cleaned_file(station)))
    assert back.sampled_days("tp").equals(station.sampled_days("tp"))
    assert back.flow.equals(station.flow)


def test_the_terminal_writes_the_cleaned_record_but_never_over_its_input(run, tmp_path):
    river = power_law_river()
    river.loc["2003-01-01":"2003-06-30", "tp_mgl"] *= 1000
    river.to_csv(source := tmp_path / "river.csv")
    assert run("screen --cleaned", tmp_path / "out.csv", source).code == 0
    assert pd.read_csv(tmp_path / "out.csv")["tp (mg/L)"].tolist() == pytest.approx(power_law_river()["tp_mgl"])
    assert "own files" in run("screen --cleaned", source, source).err


@pytest.mark.parametrize("log_axes", [True, False])
def test_a_selection_takes_the_samples_that_a_crowded_plot_does_not_draw(log_axes):
    curve = hc.fit_rating_curve(sampled(power_law_river(years=12), 1))
    figure = next(each for each in seen(curve, log_axes=log_axes).main if isinstance(each, Chart)).draw()
    flow, load = curve.samples["discharge_m3s"], curve.samples["load_kg"]
    box = {"x": [2, 4], "y": [100, 50]}
    inside = set(flow.index[flow.between(2, 4) & load.between(50, 100)].strftime("%Y-%m-%d"))
    assert set(dated_points(figure, {"points": [], "box": [box]})) == inside
    assert len(inside) > 600
    # The edge of a triangle is straight on the screen.
    below = load < (50 * flow / 2 if log_axes else 50 + 25 * (flow - 2))
    corner = dated_points(figure, {"points": [], "lasso": [{"x": [2, 4, 4], "y": [50, 50, 100]}]})
    assert set(corner) == inside & set(flow.index[below].strftime("%Y-%m-%d"))


def test_a_box_or_a_click_on_a_series_chooses_by_time_and_value():
    series = read(f"{TEXT}2020-01-02,2,0.9\n").sample_series("tp")
    box = {"x": ["2020-01-04 06:00:00.5", "2020-01-01 12:00"], "y": [0.5, 0.15]}
    assert series.values[rows_in_time(series.times, series.values, {"box": [box]})].tolist() == [0.2, 0.3, 0.4]
    click = {"points": [{"x": "2020-01-02", "y": 0.9}]}
    assert series.values[rows_in_time(series.times, series.values, click)].tolist() == [0.9]


def test_two_threads_that_screen_one_station_share_the_work_and_its_effects(monkeypatch):
    station = dataclasses.replace(hc.demo_station("valley"))
    check = suspects._found
    checked = []
    second = []

    def slowly(series, own):
        if series.name == "tp":
            checked.append(series)
        if series.name == "tp" and not second:
            second.append(other.submit(hc.screen, station, "tp"))
            wait(second, timeout=1)  # long enough for it to overtake, if it could
        return check(series, own)

    monkeypatch.setattr(suspects, "_found", slowly)
    with ThreadPoolExecutor(1) as other:
        screenings = [hc.screen(station, "tp"), second[0].result()]
    assert len(checked) == 1
    for screening in screenings:
        assert screening.findings.query("series == 'tp' and kind == 'spike'")["effect"].lt(0).tolist() == [True]
