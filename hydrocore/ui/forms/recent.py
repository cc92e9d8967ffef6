"""This browser's recent work: opening it, deleting it, and starting again."""

import datetime as dt

import streamlit as st

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.ui import controls, keeping, session
from hydrocore.ui.session import Refusal
from hydrocore.ui.text import literal


def _open(name: str | None) -> None:
    keeping.open_work(keeping.ticket().browser, name)


def _delete(name: str) -> None:
    try:
        keeping.store().delete(keeping.ticket().browser, name)
    except InputError as refusal:
        session.current().refusal = Refusal("recent", str(refusal))
        return
    if name == keeping.ticket().name:
        _open(None)


def listing() -> None:
    claim = keeping.ticket()
    for entry in (each for each in keeping.store().recent(claim.browser) if each.titles):
        with st.container(horizontal=True, vertical_alignment="center"):
            used = f"{dt.datetime.fromtimestamp(entry.used):%Y-%m-%d %H:%M}"
            when = "open in this tab" if entry.name == claim.name else f"last used {used}"
            st.markdown(f"{literal(phrases.listing(entry.titles, 3))} :gray[{when}]", width="stretch")
            st.button(
                "Open", f"open-{entry.name}", on_click=_open, args=(entry.name,), disabled=entry.name == claim.name
            )
            with st.popover("Delete", key=f"deleting-{entry.name}"):
                st.caption("This cannot be undone. Your own files and saved projects stay where they are.")
                st.button(
                    "Delete this work", f"delete-{entry.name}", on_click=_delete, args=(entry.name,), type="primary"
                )
    controls.refusal("recent")


def tab() -> None:
    st.caption(keeping.promise())
    listing()
    if session.current().work.has_own_files:
        st.button("Start new work", on_click=_open, args=(None,), help="This work stays in the list.")


def stop_if_lost() -> None:
    """The demo's numbers must never appear where the user's own were."""
    if why := st.session_state["lost"]:
        st.title("Work not found", anchor=False)
        st.info(literal(f"The work at this address is not here. {why}"), icon=":material/history:")
        listing()
        st.button("Start again", on_click=_open, args=(None,), type="primary")
        st.stop()
