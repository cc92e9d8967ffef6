"""Where a browser's work is found again: on the shelf, and in memory with the steps that led to it."""

import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

import cachetools

from hydrocore.errors import InputError
from hydrocore.workspace.history import History
from hydrocore.workspace.shelf import Shelf, Shelved
from hydrocore.workspace.work import Work

KEPT_IN_MEMORY_HOURS = 12
MOST_IN_MEMORY, MOST_MEMORY_BYTES = 500, 1500 * 2**20
OF_DEMOS = "demo"  # the name of work that has no file of the user's. It needs no address

Key = tuple[str, str]  # the browser's secret, and the work's name in the address


@dataclass(frozen=True)
class Held:
    history: History
    page: str
    used: float
    size_bytes: int
    replaceable: bool  # whether it is on the shelf too, or has nothing of the user's


@dataclass
class Ticket:
    """A tab's claim on its work. It lapses when another tab changes that work, and the tab then gets a new name."""

    browser: str
    name: str = OF_DEMOS
    revision: int = 0
    kept: tuple[Work, str] | None = None  # the work and the page that the shelf has
    warning: str = ""


class Store:
    def __init__(self, shelf: Shelf | None, clock: Callable[[], float] = time.time) -> None:
        self.shelf, self._clock, self._lock = shelf, clock, threading.Lock()
        self._held: dict[Key, Held] = {}
        self._revisions: cachetools.LRUCache[Key, int] = cachetools.LRUCache(100_000)

    def recent(self, browser: str) -> list[Shelved]:
        """The latest first."""
        with self._lock:
            self._forget_old()
            held = {name: each for (secret, name), each in self._held.items() if secret == browser}
        entries = {entry.name: entry for entry in (self.shelf.recent(browser) if self.shelf else ())}
        for name, each in held.items():
            entries[name] = Shelved(name, each.history.present.titles, each.page, each.used, frozenset())
        return sorted(entries.values(), key=lambda entry: entry.used, reverse=True)

    def find(self, browser: str, name: str) -> tuple[History, Ticket] | None:
        """Work that is there but cannot be opened raises InputError."""
        with self._lock:
            self._forget_old()
            held, revision = self._held.get((browser, name)), self._revisions.get((browser, name), 0)
        work = held.history.present if held else self.shelf and self.shelf.load(browser, name)
        if not work:
            return None
        return held.history if held else History(work), Ticket(browser, name, revision, (work, ""))

    def keep(self, ticket: Ticket, history: History, page: str) -> None:
        """What cannot be kept leaves a warning on the ticket."""
        work = history.present
        changed = ticket.kept is None or ticket.kept[0] is not work
        with self._lock:
            revision = self._revisions.get((ticket.browser, ticket.name), ticket.revision)
            if work.has_own_files if ticket.name == OF_DEMOS else revision != ticket.revision:
                ticket.name, ticket.revision, changed = secrets.token_hex(4), 0, True
            ticket.revision += changed
            self._revisions[key := (ticket.browser, ticket.name)] = ticket.revision
        untouched = work.unchosen and not (history.past or history.future or work.has_own_files)
        if self.shelf and not untouched and (changed or ticket.kept != (work, page) or ticket.warning):
            try:
                self.shelf.save(*key, work, page)
                ticket.warning = ""
            except InputError as refusal:
                ticket.warning = f"Your work is not kept on disk, so a restart would lose it. {refusal}"
        ticket.kept, shelved = (work, page), bool(self.shelf) and not ticket.warning
        held = Held(history, page, self._clock(), history.size_bytes, shelved or not work.has_own_files)
        if not self._hold(key, held) and not held.replaceable:
            ticket.warning = "The server is full, so a refresh would lose your work."
        elif not self.shelf:
            ticket.warning = ""

    def delete(self, browser: str, name: str) -> None:
        if self.shelf:
            self.shelf.delete(browser, name)
        with self._lock:
            self._held.pop((browser, name), None)

    def _forget_old(self) -> None:
        oldest = self._clock() - 3600 * KEPT_IN_MEMORY_HOURS
        self._held = {key: each for key, each in self._held.items() if each.used >= oldest}

    def _hold(self, key: Key, new: Held) -> bool:
        """Only what can be replaced gives way, the oldest first, and only if the new work then fits."""
        with self._lock:
            self._forget_old()
            self._held.pop(key, None)
            others = dict(self._held)
            spare = [other for other, each in others.items() if each.replaceable]
            size = new.size_bytes + sum(each.size_bytes for each in others.values())
            while len(others) >= MOST_IN_MEMORY or size > MOST_MEMORY_BYTES:
                if not spare:
                    return False
                size -= others.pop(spare.pop(0)).size_bytes
            self._held = others | {key: new}
            return True
