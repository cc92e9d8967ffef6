"""What surrounds every page: the navigation, the choices that hold everywhere, and the answer to missing input."""

import calendar
import itertools
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum
from functools import partial
from typing import Any, NoReturn, cast

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hydrocore.analyses.catalogue import ANALYSES
from hydrocore.analyses.registry import Page
from hydrocore.errors import InputError
from hydrocore.io.demos import DEMOS
from hydrocore.io.question import UnansweredError
from hydrocore.records.periods import parse_year_start
from hydrocore.records.station import Station
from hydrocore.records.units import Variable
from hydrocore.stats.compiled import cache_warnings
from hydrocore.ui import buttons, controls, in_browser, keeping, recent, saving, session, warm_up
from hydrocore.ui.station import answering
from hydrocore.ui.text import literal
from hydrocore.workspace.context import Context
from hydrocore.workspace.settings import Settings
from hydrocore.workspace.work import FIRST_DEMO, choices_by_constituent

GROUPS = ("Data", "Loads", "Watershed", "Oxygen", "Share")
_PAGES = [
    Page(10, "Data", "Station", "app.py", "water"),
    Page(10, "Share", "Report", "pages/Report.py", "description"),
    *(analysis.page for analysis in ANALYSES.values() if analysis.page),
]
PAGES = {page.title: page for page in sorted(_PAGES, key=lambda page: (GROUPS.index(page.group), page.place))}
_FOLDABLE = ("gauge", "effect", "budget", "storms", "compare", "metabolism")
_STYLE = """<style>
[data-testid="stMainBlockContainer"] {padding: 0.8rem min(2.5rem, 4vw) 4rem; max-width: 1500px}
[data-testid="stMainBlockContainer"] > [data-testid="stVerticalBlock"] {gap: 0.6rem}
[data-testid="stHeader"] {background: transparent; height: 2.6rem; min-height: 0}
[data-testid="stHeader"], [data-testid="stToolbar"] {pointer-events: none}
[data-testid="stHeader"] :is(button, [data-testid="stStatusWidget"]) {pointer-events: auto}
[data-testid="stSidebarHeader"] {height: 1.6rem; margin: 0.3rem 0 -1.6rem}
[data-testid="stSidebarUserContent"] {padding-bottom: 1rem}
[data-testid="stSidebarUserContent"] > div > [data-testid="stVerticalBlock"] {gap: 0.3rem}
[data-testid="stSidebar"] h3 {padding: 0.2rem 0 0.5rem; width: fit-content}
[data-testid="stSidebar"] [data-testid="stWidgetLabel"] {min-height: 1.1rem; margin-bottom: 0}
[data-testid="stSidebar"] [data-testid="stWidgetLabel"] p {font-size: 0.8rem; line-height: 1.1rem}
.st-key-steps button {min-height: 1.5rem; justify-content: flex-start}
.st-key-steps button > div {justify-content: flex-start; min-width: 0}
.st-key-Undo {min-width: 0 !important}
.st-key-steps p {font-size: 0.85rem; white-space: nowrap; overflow: hidden; text-overflow: ellipsis}
.st-key-Redo [data-testid="stMarkdownContainer"] {position: absolute; width: 1px; height: 1px; overflow: hidden}
.st-key-pages [data-testid="stPageLink-NavLink"] {margin: 0; padding-block: 0}
.st-key-pages [data-testid="stPageLink-NavLink"] * {line-height: 1.3rem}
.st-key-pages [data-testid="stElementContainer"], .st-key-pages [data-testid="stPageLink"] * {margin-block: 0}
.st-key-other-pages button {min-height: 1.4rem; padding-left: 0.5rem}
.st-key-pages a:focus-visible {outline: 2px solid currentColor; outline-offset: -2px}
.st-key-pages [data-testid="stCaptionContainer"] p {margin: 0; font-size: 0.75rem}
.st-key-pages [data-testid="stCaptionContainer"] {margin: 0}
[data-testid="stMain"] h1 {font-size: 1.6rem; padding: 0 0 1rem; line-height: 1.1}
[data-testid="stMain"] h5 {font-weight: 500; line-height: 1.3; padding-bottom: 0.9rem}
[data-testid="stAlertContainer"] {padding: 0.4rem 0.8rem}
[data-testid="stLayoutWrapper"]:has(> [class*=st-key-unseen], > .st-key-notices:empty) {position: absolute}
.st-key-heading {padding-right: 1.5rem; gap: 0.4rem 1rem}
.st-key-figures {gap: 0.5rem min(4rem, 6vw)}
.st-key-figures [data-testid="stMetricValue"] {line-height: 1.25; padding: 0}
:is(.st-key-cautions, .st-key-notes) summary {padding-block: 0.2rem; min-height: 0}
:is(.st-key-cautions, .st-key-notes) summary * {white-space: normal}
.st-key-cautions [data-testid="stAlertContainer"] {color: inherit; padding-block: 0.2rem}
.st-key-cautions [data-testid="stAlertContainer"] p {font-size: 0.875rem}
.st-key-cautions :is(summary, [data-testid="stAlertContainer"]) {background: rgba(255, 200, 0, 0.14)}
[data-testid="stDataFrame"] [data-testid="stElementToolbar"] {right: 9rem}
[data-testid="stTable"] {font-size: 0.8rem}
[data-testid="stTable"] :is(td, th) {padding: 0.15rem 0.5rem}
[data-testid="stTable"] p {font-size: 0.85rem}
[data-testid="stElementContainer"]:has([data-testid="stPlotlyChart"]) {overflow: visible; margin-bottom: 6px}
@media (max-width: 640px) {
  [data-testid="stMainBlockContainer"] {padding-top: 2.8rem}
  [data-testid="stHeader"] {position: absolute; backdrop-filter: blur(12px)}
  [data-testid="stElementToolbar"] {display: none}
}
</style>"""
# A drop of water. For an emoji, Streamlit would load its whole list of them before the first page.
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">'
    '<path d="M8 0.5 3.4 7.6a5.5 5.5 0 1 0 9.2 0z" fill="#1F82C0"/></svg>'
)
SYNTHETIC_BADGE = ":violet-badge[:material/science: Synthetic demo data]"

_toolbar: ContextVar[DeltaGenerator] = ContextVar("toolbar")
_subtitle: ContextVar[DeltaGenerator] = ContextVar("subtitle")


class Need(Enum):
    """An input that a page cannot do without: its variables, and its words."""

    FLOW = ((Variable.DISCHARGE,), "a record of flow")
    SAMPLES = (
        tuple(variable for variable in Variable if variable.is_constituent and variable is not Variable.OTHER),
        "samples of a constituent",
    )
    SERIES = (tuple(variable for variable in Variable if variable.is_constituent), "samples to test")
    OXYGEN = (
        (Variable.DISSOLVED_OXYGEN, Variable.OXYGEN_SATURATION),
        "a logger's record of dissolved oxygen",
    )

    def met_by(self, station: Station) -> bool:
        return any(station.of(variable) for variable in self.value[0])


def _station_choice() -> None:
    state = session.current()
    # Kept work may show one of the library's other demos.
    demos = {name: f"{DEMOS[name].title} (demo)" for name in (FIRST_DEMO, state.loaded.demo) if name}
    options: dict[Any, str] = {**state.work.names, **demos}
    st.session_state["station-choice"] = state.loaded.demo or state.loaded.number
    st.selectbox(
        "Station",
        list(options),
        format_func=options.__getitem__,
        key="station-choice",
        on_change=buttons.later(lambda: state.show(st.session_state["station-choice"])),
    )


def _steps() -> None:
    state = session.current()
    with st.container(horizontal=True, gap=None, key="steps", wrap=False):
        for verb, steps, take in (("Undo", state.history.past, state.undo), ("Redo", state.history.future, state.redo)):
            label = literal(f"{verb}: {steps[-1][0]}" if steps else verb)
            icon = f":material/{verb.lower()}:"
            width = cast(Any, "stretch" if verb == "Undo" else "content")
            hint = label if steps else None
            buttons.repeating_button(
                label, verb, take, help=hint, type="tertiary", icon=icon, disabled=not steps, width=width
            )


def _year_starts(chosen: str) -> dict[str, str]:
    starts = sorted({*(f"{month:02}-01" for month in range(1, 13)), "03-16", chosen})
    return {
        start: f"{parse_year_start(start)[1]} {calendar.month_name[parse_year_start(start)[0]]}" for start in starts
    }


def _link(page: Page) -> None:
    icon = f":material/{page.icon}:"
    st.page_link(page.script, label=page.title, icon=icon, query_params=keeping.address(), width="stretch")


def _navigation(context: Context) -> None:
    """A page that the open records cannot serve is folded away, unless it is open."""
    idle = [
        each.page
        for name, each in ANALYSES.items()
        if each.page and name in _FOLDABLE and each.page.title != st.session_state["page"] and not each.applies(context)
    ]
    with st.container(gap=None, key="pages"):
        for group, pages in itertools.groupby(
            (each for each in PAGES.values() if each not in idle), lambda page: page.group
        ):
            st.caption(group)
            for each in pages:
                _link(each)
        if idle:
            with st.popover("Other pages", type="tertiary", key="other-pages"):
                st.caption("The open records lack what these need.")
                for each in idle:
                    _link(each)


def _sidebar(context: Context, about_station: bool) -> None:
    with st.sidebar:
        st.markdown("### Hydrocore", anchors=False)
        _steps()
        _station_choice()
        if about_station and (held := (*context.station.constituents, *context.station.others)):
            controls.choose("constituent", controls.constituents(held), width="stretch", provisional=False)
        _navigation(context)
        starts = _year_starts(context.settings.year_start)
        controls.choose("year_start", starts, width="stretch", provisional=False)
        controls.switch("units")
        if session.current().work.has_own_files:
            saving.save_button("save-from-sidebar", width="stretch")
            st.caption("Save a project to keep your work." if keeping.ticket().warning else keeping.promise())


def _heading(title: str, station: Station | None) -> None:
    row = st.container(horizontal=True, vertical_alignment="bottom", key="heading")
    _subtitle.set(titles := row.container(gap=None, width="content"))
    with titles:
        st.title(title, anchor=False, width="content")
        if station is not None:
            badge = f" {SYNTHETIC_BADGE}" if station.site.synthetic else ""
            st.markdown(f":gray[{literal(station.site.name)}]{badge}", width="content")
    _toolbar.set(row)


def toolbar() -> DeltaGenerator:
    """The place beside the title, for the controls that shape the whole page."""
    return _toolbar.get()


def subtitle() -> DeltaGenerator:
    """The place under the title, for a page that is not about the station."""
    return _subtitle.get()


def demo_button() -> None:
    label = f"Try it on a demo: {DEMOS[FIRST_DEMO].title}"
    buttons.button(label, "try-demo", partial(session.current().show, FIRST_DEMO), type="primary")


def _end_run() -> None:
    buttons.forget_undrawn()
    in_browser.end_run()


def stop() -> NoReturn:
    """End the page here."""
    _end_run()
    st.stop()


def _offer_demo(lacking: list[Need], station: Station) -> None:
    words = " and ".join(need.value[1] for need in lacking)
    st.info(literal(f"This page needs {words}, which {station.site.name} lacks. Add the file on the Station page."))
    demo_button()


def _explain(refusal: InputError) -> None:
    """The control that caused it may stand in a tab that is now gone, so there is always a way back."""
    state = session.current()
    if isinstance(refusal, UnansweredError) and not state.loaded.demo:
        answering.form(refusal.question, stands_for_answer=True)
        return
    st.error(literal(refusal), icon=":material/error:")
    kept = ("constituent", "units", "year_start", "survey", *choices_by_constituent())
    plain = Settings().changed(**{name: state.settings[name] for name in kept})
    if state.settings != plain:
        buttons.button(
            "Use the default settings",
            "default-settings",
            lambda: state.change("use the default settings", **plain.flat),
            help="Your units, targets and survey stay, and you can undo this.",
        )


@contextmanager
def page(title: str, *needs: Need, about_station: bool = True) -> Iterator[Context]:
    """Frame a page, which may be the first that a visitor opens. Bad input inside it becomes a message."""
    st.set_page_config(f"{title} · Hydrocore", _ICON, "wide", initial_sidebar_state=250)
    st.html(_STYLE)
    st.session_state["page"] = title
    buttons.act()
    with warm_up.rehearsal:
        wanted = keeping.resume(title)
    if wanted != title and wanted in PAGES:
        st.switch_page(PAGES[wanted].script, query_params=keeping.address())
    keeping.tend(title)
    if recent.say_if_lost():
        stop()
    state = session.current()
    if state.work.has_own_files:
        warm_up.give_way()
    context = state.context()
    _sidebar(context, about_station)
    _heading(title, context.station if about_station else None)
    notices = st.container(key="notices")
    for warning in filter(None, [keeping.ticket().warning, *cache_warnings]):
        notices.warning(literal(warning), icon=":material/hard_drive:")
    with notices:
        recent.say_if_stale()
    if lacking := [need for need in needs if not need.met_by(context.station)]:
        _offer_demo(lacking, context.station)
        stop()
    try:
        yield context
    except InputError as refusal:
        # A choice is not to blame for a page that had no answer before it.
        if state.settle_choice(refusal if st.session_state.get("answered") == title else None):
            st.rerun()
        st.session_state["answered"] = None
        _explain(refusal)
    else:
        state.settle_choice()
        st.session_state["answered"] = title
    if state.refusal:
        with notices:
            controls.refusal(state.refusal.control)
    _end_run()
    warm_up.start()
