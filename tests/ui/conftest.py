"""Pages driven through Streamlit's AppTest, which is far quicker than a browser but draws nothing."""

import re

import pytest
from streamlit.testing.v1 import AppTest

from hydrocore.home import dashboard_folder
from hydrocore.io.sources import Upload
from hydrocore.ui import warm_up
from hydrocore.ui.frame import PAGES


class Dashboard:
    def __init__(self):
        self.app = AppTest.from_file(dashboard_folder() / "app.py", default_timeout=120)
        self.settle()

    def drop(self, **files):
        """As `upload`, but through the page's first uploader."""
        self.app.get("file_uploader")[0].set_value(
            [(f"{name}.csv", text.encode(), "text/csv") for name, text in files.items()]
        )
        return self.settle()

    def undo(self):
        self.app.button("Undo").click()
        return self.settle()

    def settle(self):
        self.app.run()
        assert not self.app.exception, self.app.exception[0].stack_trace
        return self

    @property
    def session(self):
        return self.app.session_state["session"]

    def go(self, title):
        self.app.switch_page(PAGES[title].script)
        return self.settle()

    def upload(self, **files):
        """Each keyword is a file's name without ".csv", and its text."""
        self.session.open([Upload(f"{name}.csv", text.encode()) for name, text in files.items()])
        return self.settle()

    def control(self, label):
        kinds = (
            "selectbox",
            "button_group",
            "number_input",
            "text_input",
            "date_input",
            "toggle",
            "multiselect",
            "button",
        )
        return next(each for kind in kinds for each in self.app.get(kind) if plain(each.label) == label)

    def choose(self, label, value):
        self.control(label).set_value(value)
        return self.settle()

    def press(self, label):
        self.control(label).click()
        return self.settle()

    def tab(self, title):
        page, shown = self.app.title[0].value, [tab.label for tab in self.app.tabs]
        self.app.session_state[f"tabs-{page}"] = title if title in shown else "More"
        if title not in shown:
            self.app.session_state[f"more-{page}"] = title
        self.settle()
        assert self.app.tabs[shown.index(title) if title in shown else -1].children, f"{title} did not open"
        return self

    @property
    def tabs(self):
        shown = [tab.label for tab in self.app.tabs]
        return [*shown[:-1], *self.tab("More").control("More").options] if "More" in shown else shown

    @property
    def text(self):
        kinds = ("markdown", "caption", "warning", "error", "info")
        parts = [each.value for kind in kinds for each in self.app.get(kind)]
        return plain(" ".join([*parts, *(each.label for each in [*self.app.get("expandable"), *self.app.expander])]))

    @property
    def headline(self):
        return next((plain(each.value[6:]) for each in self.app.markdown if each.value.startswith("##### ")), "")


def plain(markdown):
    return re.sub(r"\\(.)", r"\1", markdown).replace("\u2060", "")


@pytest.fixture
def dashboard(monkeypatch):
    monkeypatch.setattr(warm_up, "start", lambda: None)
    return Dashboard()
