"""Random actions with every control of every page. The controls are found on the page, so new ones are tried too."""

import datetime as dt
import itertools
import random
from typing import ClassVar

import cachetools
import hypothesis
import pytest
from hypothesis import strategies
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test
from streamlit.testing.v1.element_tree import Widget

from hydrocore.errors import InputError
from hydrocore.io.demos import DEMOS, demo_files
from hydrocore.io.sources import Upload
from hydrocore.records.station import Station
from hydrocore.ui import session, warm_up
from hydrocore.ui.frame import PAGES
from hydrocore.ui.station import uploads
from hydrocore.workspace import project_file
from tests.made import HOSTILE, power_law_river
from tests.oxygen.made import stream
from tests.ui.conftest import Dashboard, plain
from tests.watershed.networks import stations, steady

# Hypothesis mixes the constants of whatever is imported into its integers, so those would differ from run to run.
SEEDS = strategies.tuples(*[strategies.booleans()] * 24)
_TABLES = cachetools.LRUCache(100)
NUMBERS = [None, None, 0, 1, 2, 3, 7, -1, 0.5, 36, 1e-9, 1e9, 1e300]
TEXTS = ["", "", " ", "0", "450", "2001-2002", "tn", "+01:00", "DD.MM.YYYY", HOSTILE, "x" * 300]


def station_file(name, seed):
    river = power_law_river(seed, years=3)
    river = river.assign(rain_mm=5 * river["discharge_m3s"].diff().clip(lower=0).fillna(0))
    river = river.assign(no3_mgl=(1 / river["tp_mgl"]).iloc[::21], tp_mgl=river["tp_mgl"].iloc[::21])
    river.iloc[200:220, 0], river.iloc[500, 0] = None, 900
    return Upload(
        f"{name}.csv", f"# area_km2: 150\n# latitude: 40\n# longitude: -105\n{river.round(4).to_csv()}".encode()
    )


LOGGER = Upload("logger.csv", f"# timezone: -07:00\n{stream(5.0, '2003-06-01').iloc[::6].round(3).to_csv()}".encode())
DROPS = [
    [station_file("Alder", 0)],
    [station_file("Alder", 1)],
    [station_file("Birch", 2), LOGGER],
    [LOGGER],
    [Upload("empty.csv", b"")],
    [Upload("gauge.csv", b"date,flow\n03/04/2011,100\n05/04/2011,100\n")],
    [Upload("noise.hydrocore", bytes(range(256)))],
    demo_files("region"),
    [Upload("sites.csv", steady(years=1).to_csv().encode()), Upload("stations.csv", stations().to_csv().encode())],
]


def use(control, chance):
    """Give a control an empty, an extreme, an ordinary or its present value."""
    kind = control.type
    if kind in ("button", "download_button"):
        control.click()
    elif kind in ("toggle", "checkbox"):
        control.set_value(chance.random() < 0.5)
    elif kind == "number_input":
        # A box with a default cannot be emptied.
        number = chance.choice(
            [each for each in (*NUMBERS, control.value) if each is not None or not control.proto.HasField("default")]
        )
        if number is not None:
            whole = control.proto.data_type == control.proto.INT
            number = min(
                max(number, control.min if control.proto.has_min else -1e300),
                control.max if control.proto.has_max else 1e300,
            )
            number = int(min(number, 2**53 - 1)) if whole else float(number)
        control.set_value(number)
    elif kind in ("text_input", "text_area"):
        control.set_value(chance.choice([*TEXTS, control.value]))
    elif kind == "date_input":
        inside = control.min + dt.timedelta(days=chance.randint(0, (control.max - control.min).days))
        control.set_value(chance.choice([None, control.min, control.max, inside, inside]))
    elif kind == "date_time_input":
        control.set_value(control.min + chance.random() * (control.max - control.min))
    elif kind == "file_uploader":
        files = [(each.name, each.data, "text/csv") for each in chance.choice(DROPS)]
        control.set_value(files if control.proto.multiple_files else files[0])
    elif kind in ("selectbox", "multiselect", "button_group", "radio"):
        # The browser sends the words of an option, whatever value they stand for.
        count = chance.choice([0, 1, 2, 7, len(control.options)]) if kind == "multiselect" else 1
        words = chance.sample(control.options, min(count, len(control.options)))
        meaning = control.root.session_state._state._new_widget_state.widget_metadata[control.id].deserializer
        control.set_value(meaning(words if kind in ("multiselect", "button_group") else next(iter(words), None)))
    else:
        pytest.fail(f"this test does not know how to use a {kind}")


def contents(work):
    return [
        (each.station, each.name, each.project.uploads, each.project.edits, each.settings) for each in work.own_first
    ]


class Slips(RuleBasedStateMachine):
    steps: ClassVar[list[str]] = []
    analysed: ClassVar[list[object]] = []

    @initialize(seed=SEEDS)
    def arrive(self, seed):
        self.page, self.tabs, self.checked = Dashboard(), {}, None
        self.counter = itertools.count(len(self.steps))
        self.page.session.open(DROPS[2])
        self.go(random.Random(str(seed)).choice(list(PAGES)))

    def go(self, title):
        self.title, self.tabs = title, {}
        self.page.go(title)

    def run(self):
        """AppTest forgets which tab is open."""
        for key, title in self.tabs.items():
            self.page.app.session_state[key] = title
        self.analysed.clear()
        self.page.settle()

    @rule(seed=SEEDS)
    def act(self, seed):
        app, chance = self.page.app, random.Random(f"{seed} {next(self.counter)}")
        draw, titles = chance.random(), [tab.label for tab in app.tabs]
        if draw < 0.06:
            self.go(chance.choice(list(PAGES)))
        elif draw < 0.3 and titles:
            self.tabs = {f"tabs-{self.title}": chance.choice(titles)}
            self.run()
        in_main = chance.random() < 0.88
        controls = [
            each for each in (app.main if in_main else app.sidebar) if isinstance(each, Widget) and not each.disabled
        ]
        controls = [each for each in controls if each.type != "download_button"] or [app.selectbox("station-choice")]
        control, state, had_answer = chance.choice(controls), self.page.session, bool(self.page.headline)
        before = state.history
        use(control, chance)
        if form := [each for each in app.button if each.form_id and each.form_id == control.form_id]:
            (control if control in form else form[0]).click()
        self.steps.append(f"{self.title} {self.tabs}: {plain(control.label)} = {control._value!r:.80}")
        hypothesis.note(self.steps[-1])
        self.run()

        assert app.sidebar.selectbox("station-choice"), "the page has lost its frame"
        assert app.button("Undo"), "the page has lost its frame"
        if had_answer and in_main and str(control.key).startswith("setting-"):
            assert self.page.headline, "a choice has left the page without its answer and its controls"
        if self.page.session is state:
            self.check_undo(state, before, control.key)
        self.check_saving(self.page.session.work)
        self.check_no_demo(self.page.session.work, before.present)

    def check_undo(self, state, before, key):
        after = state.history
        if key in ("Undo", "Redo"):
            expected = (before.past if key == "Undo" else before.future)[-1][1]
            # A page drops a choice that its menu no longer offers.
            assert [each[:4] for each in contents(after.present)] == [each[:4] for each in contents(expected)]
        elif after.present != before.present:
            assert after.past is not before.past, "the work has changed with no step to undo"
            assert after.undone().present == before.present
            assert after.undone().redone().present == after.present
            assert plain(self.page.app.button("Undo").label).removeprefix("Undo: ") == after.past[-1][0] != ""

    def check_saving(self, work):
        if work is not self.checked and work.stations:
            (opened := session.Session()).open([Upload("saved", project_file.pack(work.saved()))])
            assert opened.pending is None
            assert (contents(opened.work), opened.work.attachments) == (contents(work), work.attachments)
        self.checked = work

    def check_no_demo(self, work, earlier):
        if work.demo is None and self.title != "Region":
            # A button acts once its boxes are drawn, so the user's stations may first be analysed as they were.
            held = [*work.stations, *(earlier.stations if earlier.demo is None else ())]
            own = [station for each in held for station in (each.station, each.as_read)]
            assert all(subject in own for subject in self.analysed if isinstance(subject, Station))
            assert not [demo.title for demo in DEMOS.values() if demo.title in self.page.text]
        elif self.title != "Region" or "region" not in work.attachments:
            assert "Synthetic demo data" in self.page.text or not self.page.headline


def take_steps(count, seed, monkeypatch):
    def no_network(*arguments, **options):
        raise InputError("The USGS cannot be reached.")

    def watched(call, subject, run=session.run_cached):
        Slips.analysed.append(subject)
        return run(call, subject)

    # Each step opens the saved work afresh, and the same bytes with the same options always give the same tables.
    remembered = cachetools.cached(_TABLES, lambda upload, options: (upload, repr(options)))
    monkeypatch.setattr(session, "read_tables", remembered(session.read_tables))
    monkeypatch.setattr(warm_up, "start", lambda: None)
    monkeypatch.setattr(uploads, "fetch_files", no_network)
    monkeypatch.setattr(session, "run_cached", watched)
    monkeypatch.setattr(Slips, "steps", [])
    settings = hypothesis.settings(
        max_examples=3, stateful_step_count=25, phases=[hypothesis.Phase.generate], derandomize=False
    )
    for round_number in itertools.count():
        run_state_machine_as_test(hypothesis.seed(1000 * seed + round_number)(lambda: Slips()), settings=settings)
        if len(Slips.steps) >= count:
            return


@pytest.mark.exhaustive
def test_a_few_random_actions_lose_nothing(monkeypatch):
    take_steps(40, 0, monkeypatch)


@pytest.mark.exhaustive
@pytest.mark.parametrize("seed", range(1, 9))
def test_two_thousand_random_actions_lose_nothing(seed, monkeypatch):
    take_steps(250, seed, monkeypatch)
