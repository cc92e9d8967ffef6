"""The buttons that hand out files."""

from collections.abc import Callable
from typing import Any, Literal

import streamlit as st

from hydrocore import phrases
from hydrocore.ui import session
from hydrocore.ui.text import literal
from hydrocore.views.tables import file_name
from hydrocore.workspace import project_file


def download(
    label: str,
    make: Callable[[], bytes],
    name: str,
    kind: Literal["primary", "secondary", "tertiary"] = "secondary",
    **more: Any,
) -> None:
    """The file is made only when it is asked for."""
    more.setdefault("icon", ":material/download:")
    st.download_button(label, make, name, on_click="ignore", type=kind, **more)


def save_button(key: str, **more: Any) -> None:
    work = session.current().work
    name = file_name((work.own_first or [work.shown])[0].name) + project_file.SUFFIX
    held = phrases.listing(work.names.values(), 3) or "The demo"
    explanation = f"{held}, with your edits and choices, in one file. Drop it on the Station page to go on."
    more |= {"key": key, "icon": ":material/save:", "help": literal(explanation)}
    download("Save project", lambda: project_file.pack(work.saved()), name, **more)
