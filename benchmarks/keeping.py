"""What checking a choice and keeping the work on disk add to a control, with three 45-year stations open."""

import statistics
import tempfile
import time
from pathlib import Path

from benchmarks.measure import report, seconds, shared
from hydrocore.io.sources import Upload
from hydrocore.workspace.history import History
from hydrocore.workspace.project import Project
from hydrocore.workspace.shelf import Shelf
from hydrocore.workspace.store import Store, Ticket
from hydrocore.workspace.work import OpenStation, Work

if __name__ == "__main__":
    maumee, work = shared("rivers/maumee.csv").read_bytes(), Work.fresh()
    for number in range(3):
        upload = Upload(f"{number}.csv", f"# name: River {number}\n".encode() + maumee)
        work = work.with_new(OpenStation.read(Project((upload,))))
    with tempfile.TemporaryDirectory() as folder:
        store, ticket, history = Store(Shelf(Path(folder))), Ticket("browser"), History(work)
        report("Keeping three new stations", 1000 * seconds(lambda: store.keep(ticket, history, "Station"), 1), "ms")
        times = []
        for step in range(200):
            start = time.perf_counter()
            history = history.after("change", history.present.changed(units=("us", "metric")[step % 2]))
            # Once for the action, and once as the page is drawn.
            store.keep(ticket, history, "Daily loads")
            store.keep(ticket, history, "Daily loads")
            times.append(1000 * (time.perf_counter() - start))
        report("A control: checked and kept, median of 200", statistics.median(times), "ms", "target 30")
        report("A control: the 99th percentile", statistics.quantiles(times, n=100)[98], "ms")
        restart = seconds(lambda: Store(Shelf(Path(folder))).find("browser", ticket.name))
        report("Opening the three again after a restart", restart, "s")
