"""Leaving readings out, and taking them back."""

from collections.abc import Iterable

import streamlit as st

from hydrocore import phrases
from hydrocore.records.exclusion import Exclusion
from hydrocore.records.station import Station
from hydrocore.screening.report import Screening
from hydrocore.ui import session
from hydrocore.views.station.contents import series_labels


def add(exclusions: Iterable[Exclusion]) -> None:
    session.current().act(
        "leave readings out", lambda work: work.with_exclusions([*work.shown.project.exclusions, *exclusions])
    )


def leave_out_samples(constituent: str, days: list[str]) -> None:
    add(Exclusion(constituent, day, day) for day in days)


def undo_button(series: str | None = None) -> None:
    """Offer to take back the exclusions of one series, or all."""
    state = session.current()
    made = state.loaded.project.exclusions
    others = [exclusion for exclusion in made if series not in (None, exclusion.series)]
    if len(others) < len(made):

        def take_back() -> None:
            state.act("take exclusions back", lambda work: work.with_exclusions(others))

        label = f"Undo {phrases.count(len(made) - len(others), 'exclusion')}"
        st.button(
            label,
            on_click=take_back,
            icon=":material/undo:",
        )


def suspect_controls(screening: Screening, station: Station) -> None:
    labels = series_labels(station)

    def words(exclusion: Exclusion) -> str:
        days = dict.fromkeys(
            moment.replace("T00:00:00", "").replace("T", " ") for moment in (exclusion.start, exclusion.end)
        )
        return f"{labels.get(exclusion.series, exclusion.series)}, {' to '.join(days)}"

    with st.container(horizontal=True, vertical_alignment="bottom"):
        if suspects := screening.exclusions:
            chosen = st.multiselect(
                "Suspect values to exclude", suspects[:500], format_func=words, placeholder="All of them", width=420
            )
            st.button("Exclude", on_click=add, args=(chosen or suspects,), type="primary")
        undo_button()
