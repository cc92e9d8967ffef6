"""One browser tab: its work with the steps that led to it, and any files that are waiting for an answer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.io.assembly.sites import has_two_named_sites, rival_sites
from hydrocore.io.demos import DEMOS
from hydrocore.io.options import ReadOptions
from hydrocore.io.question import Question, UnansweredError
from hydrocore.io.reading import read_tables
from hydrocore.io.sources import Upload
from hydrocore.io.tables.table import FileTable
from hydrocore.ui.progress import run_cached
from hydrocore.watershed.network import is_stations_table
from hydrocore.watershed.watershed import Watershed
from hydrocore.workspace.context import Context
from hydrocore.workspace.history import History
from hydrocore.workspace.network_changes import with_watershed
from hydrocore.workspace.project import Project
from hydrocore.workspace.project_file import is_project
from hydrocore.workspace.reading import project_of
from hydrocore.workspace.replacing import Outdated, outdated, with_edits_found_again
from hydrocore.workspace.settings import Settings, every_declaration
from hydrocore.workspace.watershed_reading import plan_of_files
from hydrocore.workspace.work import OpenStation, Work

_DECLARED = every_declaration()


@dataclass(frozen=True, eq=False)
class Pending:
    """Files that made no station, kept so that the user can answer the message. They are no part of the work."""

    project: Project
    message: str
    new_station: bool
    is_question: bool = False  # the files are readable, but may be of another river
    proposal: Question | None = None  # whose answer would make them readable
    outdated: Outdated | None = None  # the corrections that may not hold for them
    own_files: tuple[Upload, ...] = ()  # once they are set aside: those that no open station has
    is_apart: bool = False  # the user has said that they are of a new station

    @classmethod
    def after(cls, refusal: InputError, project: Project, new_station: bool, site: str = "") -> "Pending":
        proposal = refusal.question if isinstance(refusal, UnansweredError) else None
        return cls(project, site + refusal.message, new_station, proposal=proposal)


@dataclass(frozen=True)
class Refusal:
    control: str  # the key of the control beside which it stands
    message: str


def _setting_words(name: str) -> str:
    """A label such as "By" says nothing away from its page."""
    label = _DECLARED[name].label.partition(" (")[0]
    if label in ("From", "To"):
        return "the period"
    return f'"{label}"' if len(label) > 4 else name.replace("_", " ")


@dataclass(eq=False)
class Session:
    history: History = field(default_factory=lambda: History(Work.fresh()))
    pending: Pending | None = None
    set_aside: list[Pending] = field(default_factory=list)  # those that wait while the user does something else
    refusal: Refusal | None = None
    lone_region_table: Upload | None = None  # one of a region's two, until the other comes
    _unopened: tuple[set[str], list[str], list[str]] = field(default_factory=lambda: (set(), [], []))
    shows_overview: bool = False  # a watershed has just been opened
    on_change: Callable[[], None] = lambda: None
    _provisional: tuple[History, str] | None = None  # before a choice that its page has yet to accept, and its control
    _arriving: Sequence[Upload] = ()  # the files that are being read, and are not yet in the work
    _tables: dict[tuple[object, ...], list[FileTable]] = field(default_factory=dict)

    @property
    def work(self) -> Work:
        return self.history.present

    @property
    def loaded(self) -> OpenStation:
        return self.work.shown

    @property
    def settings(self) -> Settings:
        return self.loaded.settings

    @property
    def project(self) -> Project:
        """The files that the Station page is working on."""
        return (self.pending or self.loaded).project

    def _move_to(self, history: History) -> None:
        if history is not self.history:
            self.history = history
            self.on_change()

    def act(self, action: str, make: Callable[[Work], Work], control: str = "") -> bool:
        """Take one step that can be undone, or refuse it beside its control."""
        self.refusal = self._provisional = None
        try:
            self._move_to(self.history.after(action, make(self.work)))
        except InputError as refusal:
            self.refusal = Refusal(control, str(refusal))
        return self.refusal is None

    def change(self, action: str = "", control: str = "", /, **choices: Any) -> None:
        """Change settings. With a `control`, the change is taken back if the page then has no answer."""
        before = self.history
        action = action or f"change {phrases.listing(map(_setting_words, choices), 2)}"
        if self.act(action, lambda work: work.changed(**choices), control) and control and before is not self.history:
            self._provisional = before, control

    def amend(self, work: Work) -> None:
        """A change that follows from the user's last step or from the page, and so is no step of its own."""
        self._move_to(replace(self.history, present=work))

    def settle_choice(self, refusal: InputError | None = None) -> bool:
        """Say whether the page could answer. If not, the choice that was provisional is taken back."""
        choice = self._provisional
        self._provisional = None
        if choice is None or refusal is None:
            return False
        self._move_to(choice[0])
        self.refusal = Refusal(choice[1], f"That was not changed. {refusal}")
        return True

    def put_aside(self) -> None:
        """Files that wait for an answer go only when the user discards them."""
        if self.pending:
            self._set_aside(self.pending)
        self.pending = None

    def _set_aside(self, waiting: Pending) -> None:
        is_own_station = waiting.new_station and not waiting.is_question
        held = () if is_own_station else self.loaded.project.uploads
        if own_files := tuple(upload for upload in waiting.project.uploads if upload not in held):
            is_apart = waiting.is_apart or bool(waiting.project.settings or waiting.project.options.sites)
            self.set_aside.append(replace(waiting, own_files=own_files, is_apart=is_apart and is_own_station))

    def undo(self) -> None:
        self.put_aside()
        self._provisional = None
        self._move_to(self.history.undone())

    def redo(self) -> None:
        self.put_aside()
        self._provisional = None
        self._move_to(self.history.redone())

    def tables_of(self, upload: Upload, options: ReadOptions) -> list[FileTable]:
        key = (
            upload,
            options.layouts_of(upload.name),
            options.encoding,
            *options.columns.items(),
            None,
            *options.units.items(),
        )
        if key not in self._tables:
            held = {*self.work.uploads, *self.project.uploads, *self._arriving} - {upload}
            tables = read_tables(upload, options)
            self._tables = {other: own for other, own in self._tables.items() if other[0] in held} | {key: tables}
        return self._tables[key]

    def tables(self, project: Project) -> list[FileTable]:
        self._arriving = project.uploads
        return [table for upload in project.uploads for table in self.tables_of(upload, project.options)]

    def readable_tables(self, project: Project) -> list[FileTable]:
        try:
            return self.tables(project)
        except InputError:
            return []

    def read(self, project: Project) -> OpenStation:
        return OpenStation.read(project, self.tables(project))

    def load(
        self, project: Project, action: str = "correct the reading", new_station: bool = False, asks: bool = True
    ) -> None:
        """Make a station of these files. If that fails, the work stays as it is."""
        if new_station:
            self._open_all([project])
            return
        try:
            station = self.read(project)
            self.pending = None
        except InputError as refusal:
            self.pending = Pending.after(refusal, project, False)
            return
        before = self.loaded
        new_files = {upload.name for upload in project.uploads if upload not in before.project.uploads}
        if asks and (old := outdated(project, before.as_read, station.as_read, new_files)):
            self.pending = Pending(project, old.question, False, is_question=True, outdated=old)
            return
        station = (
            station.with_edits(with_edits_found_again(project, station.as_read, new_files).edits)
            if new_files
            else station
        )
        self.act(action, lambda work: work.with_reread(station))

    def settle_corrections(self, keep: bool) -> None:
        if (pending := self.pending) and pending.outdated:
            project = pending.project if keep else pending.outdated.dropped_from(pending.project)
            self.load(project, f"read the new values {'with' if keep else 'without'} the old corrections", asks=False)

    def _open_all(self, projects: Sequence[Project]) -> None:
        """As one step. A station that cannot be read stops no other."""
        work = self.work
        refused = []
        for project in projects:
            try:
                work = work.with_new(self.read(project), own_habits=bool(project.settings))
                work = replace(work, attachments=project.attachments or work.attachments)
            except InputError as refusal:
                site = (
                    f"{phrases.listing(project.options.sites)}: " if project.options.sites and len(projects) > 1 else ""
                )
                refused.append(Pending.after(refusal, replace(project, others=()), True, site))
        if new := work.stations[len(self.work.stations) :]:
            self.act(f"open {phrases.listing((each.name for each in new), 2)}", lambda _: work.showing(new[0].number))
        self.pending = refused[0] if refused else None
        for further in refused[1:]:
            self._set_aside(replace(further, is_apart=True))

    def open(self, uploads: Sequence[Upload]) -> None:
        """Open new files beside the stations that are open. One of them may be a saved project."""
        try:
            project = project_of(uploads, ReadOptions())
        except InputError as refusal:
            self.pending = Pending(Project(tuple(uploads)), str(refusal), True)
            return
        if not any(map(is_project, uploads)) and self._is_of_many_sites(project):
            self.open_watershed(project)
        else:
            self._open_all([project, *project.others])

    def _is_of_many_sites(self, project: Project) -> bool:
        """Two labels may be anything, so they are left to a question, unless a lone file calls them sites."""
        if len(project.uploads) > 1 and any(map(is_stations_table, project.uploads)):
            return True
        tables = self.readable_tables(project)
        if len(tables) == 1 and has_two_named_sites(tables[0], tables):
            return True
        return any(len(rival_sites(table, tables)) > 2 for table in tables)

    def open_watershed(self, project: Project) -> None:
        """Every site of these files becomes a station, as one step."""
        self._arriving = project.uploads
        try:
            plan = plan_of_files(project.uploads, replace(project.options, sites=(), name=None), read=self.tables_of)
            work, problems = with_watershed(self.work, plan)
        except InputError as refusal:
            self.pending = Pending(project, str(refusal), True)
            return
        self.act(f"open {phrases.count(len(plan.projects), 'site')}", lambda _: work)
        self.pending = None
        self.shows_overview = True
        self._unopened = set(work.watershed.stations), problems, plan.notes

    def with_unopened(self, watershed: Watershed) -> Watershed:
        """With why some sites are no stations, for as long as the stations are those that were opened."""
        names, problems, notes = self._unopened
        is_same = names == set(watershed.stations)
        return replace(watershed, problems=tuple(problems), notes=tuple(notes)) if is_same else watershed

    def refuse(self, refusal: InputError) -> None:
        self.pending = Pending(self.project, str(refusal), bool(self.pending and self.pending.new_station))

    def follow(self, recipes: Sequence[Upload]) -> None:
        """Read the present files again, with the choices of these recipes."""
        try:
            chosen = project_of([*self.project.uploads, *recipes], ReadOptions()).options
        except InputError as refusal:
            self.refuse(refusal)
            return
        self.reread("follow the recipe", **vars(self.project.options.overruled_by(chosen)))

    def reread(self, action: str = "correct the reading", /, **options: Any) -> None:
        try:
            changed = replace(self.project.options, **options)
        except InputError as refusal:
            self.refuse(refusal)
            return
        self.load(replace(self.project, options=changed), action, bool(self.pending and self.pending.new_station))

    def show(self, choice: int | str) -> None:
        """Turn to one of the open stations by its number, or to a demo by its name."""
        self.put_aside()
        if isinstance(choice, str):
            self.act(f"show the demo {DEMOS[choice].title}", lambda work: work.showing_demo(choice))
        else:
            self.act(f"show {self.work.names.get(choice)}", lambda work: work.showing(choice))

    def close(self, number: int) -> None:
        self.put_aside()
        self.act(f"close {self.work.names.get(number)}", lambda work: work.closed(number))

    def context(self, of: OpenStation | None = None) -> Context:
        return replace(self.work.context(of), runner=run_cached)

    def contexts(self) -> dict[str, Context]:
        return {name: replace(each, runner=run_cached) for name, each in self.work.contexts().items()}


def current() -> Session:
    if "session" not in st.session_state:
        st.session_state["session"] = Session()
    return st.session_state["session"]
