"""Work on disk and in memory."""

import errno
import os
import stat
import subprocess
import sys

import pytest

from hydrocore.errors import InputError
from hydrocore.home import WORK_FOLDER_VARIABLE
from hydrocore.io.sources import Upload
from hydrocore.records.edits import Edit
from hydrocore.workspace import shelf, store
from hydrocore.workspace.history import History
from hydrocore.workspace.project import GAUGED, Project
from hydrocore.workspace.shelf import Shelf
from hydrocore.workspace.store import Store, Ticket
from hydrocore.workspace.work import OpenStation, Work
from tests.made import power_law_river

DAY_S = 86_400


def river(seed):
    return Upload(f"river{seed}.csv", power_law_river(seed, years=1).to_csv().encode())


def work_of(*seeds):
    work = Work.fresh()
    for seed in seeds:
        work = work.with_new(OpenStation.read(Project((river(seed),))))
    return work


def kept(keeper, browser, work, page="Station"):
    keeper.keep(ticket := Ticket(browser), History(work), page)
    return ticket


def stored_names(folder):
    return {path.name for path in folder.glob("*/*") if path.parent.name != "locks"}


def found(keeper, ticket):
    return (both := keeper.find(ticket.browser, ticket.name)) and both[0].present


@pytest.mark.parametrize("demo", [None, "flashy"])
def test_a_restart_brings_back_the_stations_edits_settings_and_page_for_that_browser_alone(tmp_path, demo):
    work = work_of(0, 1).with_edits([Edit("tp", "2001-01-01", "2001-01-31")]).changed(method="beale")
    work = work.showing(1).changed(units="us", target_kg={"tp": 5.0}).attached(GAUGED, [river(2)])
    work = work.showing_demo(demo).changed(method="rating") if demo else work
    ticket, restarted = kept(Store(Shelf(tmp_path)), "owner", work, "Report"), Store(Shelf(tmp_path))
    assert found(restarted, ticket) == work
    assert found(restarted, ticket).stations[1].station == work.stations[1].station
    assert [(entry.titles[:2], entry.page) for entry in restarted.recent("owner")] == [(("river0", "river1"), "Report")]
    assert restarted.find("stranger", ticket.name) is None
    assert restarted.recent("stranger") == []


@pytest.mark.skipif(os.name != "posix", reason="Windows gives the data folder its own permissions")
def test_only_the_owner_can_read_the_work_and_no_name_gives_the_cookie_away(tmp_path):
    kept(Store(Shelf(tmp_path / "work")), "owner", work_of(0))
    paths = [tmp_path / "work", *(tmp_path / "work").rglob("*")]
    assert not any(stat.S_IMODE(path.stat().st_mode) & 0o077 or "owner" in path.name for path in paths)


def test_a_visit_to_the_demos_writes_nothing(tmp_path):
    kept(Store(Shelf(tmp_path)), "visitor", Work.fresh())
    assert list(tmp_path.iterdir()) == []


def test_of_two_tabs_with_one_address_neither_loses_its_work(tmp_path):
    keeper = Store(Shelf(tmp_path))
    first = kept(keeper, "owner", work_of(0))
    _, second = keeper.find("owner", first.name)
    changed(keeper, first, method="beale")
    changed(keeper, second, method="rating")
    assert [found(Store(Shelf(tmp_path)), each).shown.settings["method"] for each in (first, second)] == [
        "beale",
        "rating",
    ]


@pytest.mark.parametrize(
    ("on_disk", "lifetime_s"), [(True, shelf.KEPT_DAYS * DAY_S), (False, 3600 * store.KEPT_IN_MEMORY_HOURS)]
)
def test_work_expires_after_its_last_use_and_its_files_go(tmp_path, on_disk, lifetime_s):
    now = [1e9]
    keeper = Store(Shelf(tmp_path, lambda: now[0]) if on_disk else None, lambda: now[0])
    ticket = kept(keeper, "owner", work_of(0))
    now[0] += lifetime_s - 1
    assert found(keeper, ticket)
    now[0] += 2
    other = kept(keeper, "other", work_of(1))
    assert len(stored_names(tmp_path)) == 2 * on_disk
    assert found(keeper, ticket) is None
    assert found(keeper, other)


def test_deleting_removes_the_files_that_no_other_work_needs(tmp_path):
    keeper = Store(Shelf(tmp_path))
    both, one = kept(keeper, "owner", work_of(0, 1)), kept(keeper, "owner", work_of(0))
    keeper.delete("owner", both.name)
    assert stored_names(tmp_path) == {f"{one.name}.json", river(0).sha256}
    assert found(keeper, both) is None


def test_a_browsers_oldest_work_gives_way_to_its_own_newer_work(tmp_path, monkeypatch):
    monkeypatch.setattr(shelf, "MOST_BROWSER_BYTES", 2.5 * len(river(0).data))
    tickets = [kept(Store(Shelf(tmp_path)), "owner", work_of(seed)) for seed in range(3)]
    too_large = kept(Store(Shelf(tmp_path)), "owner", work_of(3, 4, 5))
    assert [bool(found(Store(Shelf(tmp_path)), each)) for each in (*tickets, too_large)] == [False, True, True, False]
    assert "pass the limit" in too_large.warning


@pytest.mark.parametrize("on_disk", [True, False])
def test_one_users_large_upload_pushes_out_no_ones_work(tmp_path, monkeypatch, on_disk):
    small, large = work_of(0), work_of(1, 2, 3)
    monkeypatch.setattr(shelf, "MOST_BYTES", 3.6 * len(river(0).data) + 8000)
    monkeypatch.setattr(store, "MOST_MEMORY_BYTES", 3.5 * History(small).size_bytes)
    keeper = Store(Shelf(tmp_path) if on_disk else None)
    owner, newcomer = kept(keeper, "owner", small), kept(keeper, "newcomer", large)
    assert found(keeper, owner) == small
    assert not owner.warning
    assert "full" in newcomer.warning


def test_a_full_disk_gives_a_warning_keeps_the_last_whole_work_and_is_tried_again(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    keeper = Store(Shelf(tmp_path))
    ticket, history = kept(keeper, "owner", work := work_of(0)), History(work.changed(method="beale"))
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        keeper.keep(ticket, history, "Station")
    assert "No space left" in ticket.warning
    assert found(keeper, ticket) == history.present
    assert found(Store(Shelf(tmp_path)), ticket) == work
    assert not list(tmp_path.glob("*/.*"))
    keeper.keep(ticket, history, "Station")
    assert not ticket.warning
    assert found(Store(Shelf(tmp_path)), ticket) == history.present


@pytest.mark.parametrize("pattern", ["*/*.json", "*/" + "?" * 64])
def test_damaged_work_is_said_to_be_so(tmp_path, pattern):
    ticket = kept(Store(Shelf(tmp_path)), "owner", work_of(0))
    next(tmp_path.glob(pattern)).write_text("{")
    with pytest.raises(InputError, match="damaged"):
        found(Store(Shelf(tmp_path)), ticket)


def test_the_folder_can_be_moved_or_switched_off(monkeypatch, tmp_path):
    for chosen, folder in (("off", None), (str(tmp_path), tmp_path)):
        monkeypatch.setenv(WORK_FOLDER_VARIABLE, chosen)
        assert shelf.chosen_folder() == folder
    monkeypatch.delenv(WORK_FOLDER_VARIABLE)
    assert shelf.chosen_folder().parts[-2:] == ("hydrocore", "work")


def test_a_full_disk_does_not_stop_a_compiled_model(tmp_path):
    code = """
import errno, numba.core.caching, numpy
def full(*arguments): raise OSError(errno.ENOSPC, "No space left on device")
numba.core.caching.IndexDataCacheFile.save = full
from hydrocore.stats.bridge import bridge
print(len(bridge(numpy.sin(numpy.arange(50.0)), numpy.zeros(50)).mean))
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, text=True, check=True)
    assert done.stdout == "50\n"
    assert done.stderr.count("cannot be kept on disk (No space left on device)") == 1


def changed(keeper, ticket, **choices):
    history = ticket.seen.after("change", ticket.seen.present.changed(**choices))
    keeper.keep(ticket, history, "Station")
    return history.present


@pytest.mark.parametrize("is_other_server", [False, True])
def test_turning_a_page_in_a_stale_tab_changes_nothing(tmp_path, is_other_server):
    keeper = Store(Shelf(tmp_path))
    other = Store(Shelf(tmp_path)) if is_other_server else keeper
    stale = kept(keeper, "owner", work_of(0, 1))
    _, ticket = other.find("owner", stale.name)
    newer = changed(other, ticket, method="beale")
    keeper.keep(stale, stale.seen, "Report")
    keeper.keep(stale, stale.seen.after("show", stale.seen.present.showing(1)), "Report")
    assert stale.staleness is store.Staleness.CHANGED
    assert [entry.name for entry in keeper.recent("owner")] == [ticket.name]
    assert found(keeper, stale) == newer


def test_looking_at_older_work_does_not_make_it_the_latest(tmp_path):
    keeper = Store(Shelf(tmp_path))
    older = kept(keeper, "owner", work_of(0))
    newer = kept(keeper, "owner", work_of(1))
    keeper.keep(older, older.seen, "Report")
    for each in (keeper, Store(Shelf(tmp_path))):
        assert [(entry.name, entry.page) for entry in each.recent("owner")] == [
            (newer.name, "Station"),
            (older.name, "Report"),
        ]


@pytest.mark.parametrize("on_disk", [True, False])
def test_deleted_work_comes_back_only_with_a_change(tmp_path, on_disk):
    keeper = Store(Shelf(tmp_path) if on_disk else None)
    ticket = kept(keeper, "owner", work_of(0))
    (Store(Shelf(tmp_path)) if on_disk else keeper).delete("owner", ticket.name)
    keeper.keep(ticket, ticket.seen, "Report")
    assert ticket.staleness is store.Staleness.DELETED
    assert keeper.recent("owner") == []
    assert changed(keeper, ticket, method="beale") == found(keeper, ticket)


def test_dropping_a_file_again_replaces_its_damaged_copy(tmp_path):
    keeper = Store(Shelf(tmp_path))
    old = kept(keeper, "owner", work := work_of(0))
    stored = next(tmp_path.glob(f"*/{river(0).sha256}"))
    stored.write_bytes(stored.read_bytes()[::-1])
    new = kept(keeper, "owner", work)
    assert [found(Store(Shelf(tmp_path)), each) for each in (old, new)] == [work, work]


def test_a_damaged_record_is_listed_and_an_open_tab_writes_it_again(tmp_path):
    keeper = Store(Shelf(tmp_path))
    ticket = kept(keeper, "owner", work := work_of(0))
    next(tmp_path.glob("*/*.json")).write_text("")
    assert [entry.is_damaged for entry in Store(Shelf(tmp_path)).recent("owner")] == [True]
    keeper.keep(ticket, ticket.seen, "Station")
    assert found(Store(Shelf(tmp_path)), ticket) == work


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.exhaustive
def test_an_empty_file_in_the_cache_of_compiled_models_is_made_again(tmp_path, pattern):
    code = "from numpy import arange; from hydrocore.stats.bridge import bridge; bridge(arange(9.0), 0 * arange(9.0))"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", code], env=environment, check=True)
    damaged = next(tmp_path.rglob(pattern))
    damaged.write_bytes(b"")
    subprocess.run([sys.executable, "-c", code], env=environment, check=True)
    assert damaged.stat().st_size > 0


@pytest.mark.exhaustive
def test_the_demo_compiles_nothing_after_the_models_are_prepared(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}

    def compiled_after(code):
        subprocess.run([sys.executable, "-c", code], env=environment, check=True)
        return sorted(path.name for path in tmp_path.rglob("*.nbc"))

    prepared = compiled_after("from hydrocore import compiling; [each.wait() for each in compiling.begin()]")
    walk = "from hydrocore import compiling; assert not compiling.begin()\n"
    walk += "from hydrocore.ui import warm_up; list(warm_up.demo_steps())"
    assert prepared
    assert compiled_after(walk) == prepared
