"""Work on disk. docs/dashboard.md gives the layout of the folder.

Each browser has a folder of its own. A file is written once, under its checksum, so that keeping a changed setting
costs only one small record.
"""

import contextlib
import functools
import hashlib
import json
import os
import re
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import platformdirs

from hydrocore.errors import InputError
from hydrocore.home import WORK_FOLDER_VARIABLE
from hydrocore.io.writing import DRAFT, replace_whole
from hydrocore.records.units import SECONDS_A_DAY
from hydrocore.workspace import project_file
from hydrocore.workspace.project import Project
from hydrocore.workspace.settings import Settings
from hydrocore.workspace.work import OpenStation, Work

OFF = "off"
KEPT_DAYS = 90
MOST_A_BROWSER, MOST_BROWSER_BYTES, MOST_BYTES = 20, 2**30, 10 * 2**30
_FORMAT = "hydrocore-work"
_OWNER_ONLY_FOLDER, _OWNER_ONLY_FILE = 0o700, 0o600
_CHECKSUM = re.compile(r"[0-9a-f]{64}")


def chosen_folder() -> Path | None:
    chosen = os.environ.get(WORK_FOLDER_VARIABLE, "").strip()
    if chosen.lower() == OFF:
        return None
    return Path(chosen).expanduser() if chosen else platformdirs.user_data_path("hydrocore", appauthor=False) / "work"


@dataclass(frozen=True)
class Shelved:
    """One entry of a browser's recent work."""

    name: str
    titles: tuple[str, ...]
    page: str
    used: float  # seconds since 1970
    files: frozenset[str]


def _record(work: Work, page: str) -> dict[str, Any]:
    def entry(project: Project, settings: Settings, **more: Any) -> dict[str, Any]:
        described = project_file.described(replace(project, settings=vars(settings)), lambda upload: upload.sha256)
        return {**described, **more}

    # A demo's files come with the program.
    demo = work.demo and entry(replace(work.demo.project, uploads=()), work.demo.settings, name=work.demo.demo)
    return {
        "format": _FORMAT,
        "version": project_file.VERSION,
        "titles": work.titles,
        "page": page,
        "stations": [entry(each.project, each.settings, number=each.number) for each in work.stations],
        "shown": work.shown_number,
        "demo": demo,
        "unchosen": work.unchosen,
        "attached": entry(Project((), attachments=work.attachments), Settings()) | {"settings": {}},
    }


def _work(record: dict[str, Any], read: Callable[[str], bytes]) -> Work:
    if record["format"] != _FORMAT or record["version"] > project_file.VERSION:
        raise InputError("It was kept by a newer Hydrocore. Upgrade Hydrocore to open it.")

    def project(entry: dict[str, Any]) -> Project:
        return project_file.from_description(entry | {"version": record["version"]}, read, "It")

    stations = tuple(replace(OpenStation.read(project(each)), number=each["number"]) for each in record["stations"])
    demo = None
    if entry := record["demo"]:
        files = OpenStation.of_demo(entry["name"]).project.uploads
        demo = replace(OpenStation.read(replace(project(entry), uploads=files)), demo=entry["name"])
    if demo is None and record["shown"] not in [each.number for each in stations]:
        raise ValueError("it shows no station")
    return Work(stations, record["shown"], demo, project(record["attached"]).attachments, record["unchosen"])


def _size_bytes(folder: Path) -> int:
    total = 0
    for path in folder.rglob("*"):
        with suppress(OSError):  # another browser's file may go while we count
            total += path.stat().st_size
    return total


class Shelf:
    """No browser's work is ever removed to make room for another's."""

    def __init__(self, folder: Path, clock: Callable[[], float] = time.time) -> None:
        self.folder, self._clock = folder, clock
        self._locks = [threading.RLock() for _ in range(16)]

    def _place(self, browser: str) -> Path:
        """Named for a hash, so that a list of the folders gives no one a cookie."""
        return self.folder / hashlib.sha256(browser.encode()).hexdigest()[:32]

    def _lock(self, place: Path) -> threading.RLock:
        return self._locks[hash(place.name) % len(self._locks)]

    def _entries(self, place: Path) -> list[Shelved]:
        entries = []
        for path in place.glob("*.json"):
            with suppress(*project_file.DAMAGE):
                record = json.loads(path.read_bytes())
                files = (file["sha256"] for each in (*record["stations"], record["attached"]) for file in each["files"])
                entries.append(
                    Shelved(path.stem, tuple(record["titles"]), record["page"], path.stat().st_mtime, frozenset(files))
                )
        return sorted(entries, key=lambda entry: entry.used, reverse=True)

    def recent(self, browser: str) -> list[Shelved]:
        """The latest first."""
        with suppress(OSError):
            self._expire(self._place(browser))
            return self._entries(self._place(browser))
        return []

    def load(self, browser: str, name: str) -> Work | None:
        place = self._place(browser)

        def read(member: str) -> bytes:
            if not _CHECKSUM.fullmatch(member):
                raise ValueError("it names a file outside its folder")
            return (place / member).read_bytes()

        try:
            with self._lock(place):
                self._expire(place)
                if not (path := place / f"{name}.json").exists():
                    return None
                return _work(json.loads(path.read_bytes()), functools.cache(read))
        except InputError:
            raise
        except project_file.DAMAGE:
            raise InputError("Its files on disk are damaged, or cannot be read.") from None

    def save(self, browser: str, name: str, work: Work, page: str) -> None:
        """The files are written before the record that names them, so a kill leaves the last whole work."""
        place, record = self._place(browser), project_file.as_json(_record(work, page))
        path = place / f"{name}.json"
        try:
            with self._lock(place):
                new = {each.sha256: each.data for each in work.uploads if not (place / each.sha256).exists()}
                if grows := bool(new) or not path.exists():
                    self._make_room(place, name, work, sum(map(len, new.values())) + len(record))
                for checksum, data in new.items():
                    replace_whole(place / checksum, data, _OWNER_ONLY_FILE)
                replace_whole(path, record, _OWNER_ONLY_FILE)
                os.utime(path, (self._clock(),) * 2)
                if grows:
                    self._remove_unused(place)
        except OSError as problem:
            raise InputError(f"The folder for work cannot be written: {problem.strerror}.") from None

    def delete(self, browser: str, name: str) -> None:
        place = self._place(browser)
        try:
            with self._lock(place):
                (place / f"{name}.json").unlink(missing_ok=True)
                self._remove_unused(place)
        except OSError as problem:
            raise InputError(f"The work cannot be deleted: {problem.strerror}. Try again later.") from None

    def _make_room(self, place: Path, name: str, work: Work, added_bytes: int) -> None:
        """This browser's oldest work gives way, but only once it is sure that the new work will fit."""
        sizes = {upload.sha256: len(upload.data) for upload in work.uploads}
        if sum(sizes.values()) > MOST_BROWSER_BYTES:
            raise InputError(f"Its files pass the limit of {MOST_BROWSER_BYTES / 2**30:g} GB for one browser.")
        for folder in (self.folder, place):
            folder.mkdir(_OWNER_ONLY_FOLDER, parents=True, exist_ok=True)
        for other in self.folder.iterdir():
            # A folder that is busy is in use, and waiting for it could deadlock.
            if (
                other != place
                and re.fullmatch(r"[0-9a-f]{32}", other.name)
                and self._lock(other).acquire(blocking=False)
            ):
                with contextlib.ExitStack() as stack, suppress(OSError):
                    stack.callback(self._lock(other).release)
                    self._expire(other)
                    other.rmdir()  # only if it is empty
        if _size_bytes(self.folder) + added_bytes > MOST_BYTES:
            raise InputError(
                "The server's folder for work is full. Delete some of your recent work on the Station page."
            )
        others = [entry for entry in self._entries(place) if entry.name != name]
        for count, entry in enumerate(others, start=1):
            sizes |= {file: (place / file).stat().st_size for file in entry.files if (place / file).exists()}
            if count >= MOST_A_BROWSER or sum(sizes.values()) > MOST_BROWSER_BYTES:
                (place / f"{entry.name}.json").unlink()

    def _expire(self, place: Path) -> None:
        with self._lock(place):
            old = [
                path
                for path in place.glob("*.json")
                if self._clock() - path.stat().st_mtime > KEPT_DAYS * SECONDS_A_DAY
            ]
            for path in old:
                path.unlink()
            if old:
                self._remove_unused(place)

    def _remove_unused(self, place: Path) -> None:
        """Files that no record names, and drafts that a kill has left. Nothing goes while a record is unreadable."""
        entries = self._entries(place)
        if len(entries) < len(list(place.glob("*.json"))):
            return
        used = {file for entry in entries for file in entry.files}
        for path in place.glob("*"):
            if path.suffix == DRAFT or (_CHECKSUM.fullmatch(path.name) and path.name not in used):
                path.unlink()
