"""Leaving readings out, and taking them back."""

from collections.abc import Iterable

import streamlit as st

from hydrocore import phrases
from hydrocore.station import Exclusion
from hydrocore.ui import session


def add(exclusions: Iterable[Exclusion]) -> None:
    state = session.current()
    state.set_exclusions([*state.loaded.project.exclusions, *exclusions])


def leave_out_samples(constituent: str, days: list[str]) -> None:
    add(Exclusion(constituent, day, day) for day in days)


def undo_button(series: str | None = None) -> None:
    """Offer to take back the exclusions of one series, or all."""
    state = session.current()
    made = state.loaded.project.exclusions
    others = [exclusion for exclusion in made if series not in (None, exclusion.series)]
    if len(others) < len(made):
        label = f"Undo {phrases.count(len(made) - len(others), 'exclusion')}"
        st.button(label, on_click=state.set_exclusions, args=(others,), icon=":material/undo:")
