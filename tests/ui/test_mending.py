"""Findings and edits on the Screening page."""

import pytest

from tests.made import power_law_river


@pytest.fixture
def screening(dashboard):
    river = power_law_river(years=6).assign(tp_mgl=lambda table: table["tp_mgl"].iloc[::14])
    river.loc["2004-10-01":, "tp_mgl"] *= 8
    river.iloc[[300, 700], 0] *= 100
    return dashboard.upload(river=river.to_csv()).go("Screening")


def edits(dashboard):
    return [(edit.series, edit.words) for edit in dashboard.session.loaded.station.edits]


def test_findings_are_accepted_by_kind_and_each_edit_is_taken_back_alone(screening):
    assert screening.headline.startswith("3 findings") and edits(screening) == []
    screening.choose("Finding", "All 2 of the kind: spike").press("Accept")
    assert screening.headline.startswith("1 finding") and edits(screening) == [("discharge_m3s", "leave out")] * 2
    assert "Reason: spike" in screening.tab("Edits").text
    assert screening.press("Take back").headline.startswith("2 findings")
    assert [edit.start for edit in screening.session.loaded.station.edits] == ["2002-09-01"]


def test_a_step_can_be_given_a_wall_or_be_confirmed(screening):
    assert screening.press("Set a wall in the trend").session.settings.wall == "2004-10-09"
    assert screening.press("It is real").headline.startswith("2 findings")
    assert edits(screening) == [("tp", "confirm as real")]


def test_a_typed_span_is_multiplied_once(screening):
    screening.tab("Mend by hand").choose("Series", "Total phosphorus").choose("From", "2004-10-01")
    assert "No reading lies in that span" in screening.text
    assert "is not a date" in screening.choose("To", "soon").text
    screening.choose("To", "2006-09-30").choose("Edit", "multiply").choose("Factor", 0.125)
    assert screening.press("Apply to 52 readings").headline.startswith("2 findings")
    assert edits(screening) == [("tp", "multiply by 0.125")] and screening.control("Apply").disabled
