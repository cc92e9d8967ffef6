"""The little that a page must do inside the browser."""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

from hydrocore.views.drawing.scripts import plot_script

_KEYBOARD = Path(__file__).with_name("keyboard.js").read_text("utf-8")
_TENDING = """
export default function ({ data, setTriggerValue }) {
  watchPlots();
  const held = document.cookie.match(`(?:^|; )${data.cookie}=([0-9a-f]{32})(?:;|$)`)?.[1];
  const secure = location.protocol === "https:" ? "; Secure" : "";
  document.cookie = `${data.cookie}=${held ?? data.secret}; path=/; max-age=31536000; SameSite=Strict${secure}`;
  if (held && held !== data.secret) setTriggerValue("held", held);
  // The second click of a double click could land on a button that the first has brought in its place.
  window.oneClick ??= (event) => {
    const button = event.target.closest?.("[data-testid=stButton], [data-testid=stFormSubmitButton]");
    if (event.detail > 1 && button && !button.closest(".st-key-steps")) event.stopPropagation();
  };
  document.addEventListener("click", window.oneClick, true);
  helpKeyboard();
}"""
_STRETCH = """
export default function ({ parentElement, setTriggerValue }) {
  parentElement.querySelector("button").onclick = () => {
    const range = [...document.querySelectorAll(".st-key-main .js-plotly-plot")].at(-1)?.layout.xaxis.range;
    if (range) setTriggerValue("picked", range.map((end) => String(end).slice(0, 16)));
  };
}"""
_BUTTON_STYLE = """
button { font: inherit; color: var(--st-primary-color); background: none; border: 1px solid; border-radius: 8px;
  padding: 4px 12px; margin-left: 8px; cursor: pointer; }
span { opacity: 0.7; font-size: 0.875rem; }"""


def tend(cookie: str, secret: str, on_other_secret: Callable[[object], None]) -> None:
    """Add the plots' zoom and menus, help for the keyboard, and a cookie. A browser's own cookie is never replaced."""
    component = st.components.v2.component("tending", js=plot_script() + _KEYBOARD + _TENDING)
    with st.container(key="unseen"):
        component(
            data={"cookie": cookie, "secret": secret},
            key="tending",
            on_held_change=lambda: on_other_secret(st.session_state["tending"].get("held")),
        )


def stretch_button(on_pick: Callable[[str, str], None]) -> None:
    """Streamlit does not report a zoom, so this button reads the main plot's first and last moment."""
    html = (
        "<span>Drag across the plot to zoom in, and double-click to zoom out.</span><button>Load of the days in "
        "view</button>"
    )
    component = st.components.v2.component("stretch", html=html, css=_BUTTON_STYLE, js=_STRETCH)

    def picked() -> None:
        match st.session_state["stretch"].get("picked"):
            case [str(first), str(last)]:
                on_pick(first, last)

    component(key="stretch", on_picked_change=picked)
