"""The dashboard's speed in Chromium, on the demo, Maumee and a year of oxygen. `demo` times only the first.

`users` gives its memory. `first COMMIT` times the first page beside that of a commit.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil
from playwright.sync_api import sync_playwright

from benchmarks.checkouts import COMMAND_OF_CHECKOUT, checkouts, inside
from benchmarks.measure import COMMAND, report, seconds, shared
from benchmarks.oxygen import logger_record
from hydrocore.home import WORK_FOLDER_VARIABLE
from hydrocore.ui.frame import PAGES
from tests.browser.chromium import launch
from tests.browser.driver import Visitor, serve

QUIET_MS = 500
_WATCH = """() => {
    window.sawProgress = false;
    window.endedAt = 0;
    const look = () => { window.sawProgress ||= !!document.querySelector('[data-testid=stProgress]'); };
    new MutationObserver(look).observe(document.body, {childList: true, subtree: true});
    const ended = () => { window.endedAt = performance.now(); };
    new MutationObserver(ended).observe(document.body, {subtree: true, attributeFilter: ['data-test-script-state']});
    document.addEventListener('click', () => { window.clickedAt = performance.now(); }, true);
}"""
_WATCH_ZOOM = """() => {
    const drawn = () => requestAnimationFrame(() => { window.drawnAt = performance.now(); });
    [...document.querySelectorAll('.st-key-main .js-plotly-plot')].at(-1).on('plotly_afterplot', drawn);
    document.addEventListener('mouseup', () => { window.releasedAt = performance.now(); }, true);
}"""
CHOPTANK = ("peers/choptank-flow.csv", "peers/choptank-samples.csv")
STATION_PAGES = (
    "Screening",
    "L–Q curve",
    "Daily loads",
    "Trends and targets",
    "Supply model",
    "Compare methods",
    "Region",
    "Report",
)


def timed(visitor: Any, what: str, target: float, action: Callable[[], object]) -> None:
    """From the action's last click until the script has ended and every plot has been drawn."""
    visitor.page.evaluate("window.sawProgress = false")
    action()
    took, barred = visitor.page.evaluate("[(Math.max(busyAt, endedAt) - clickedAt) / 1000, window.sawProgress]")
    report(what, took, "s", f"target {target}" + ", or a progress bar: shown" * barred)
    visitor.settle(QUIET_MS)


def cold_start(browser: Any, checkout: Path) -> float:
    visitor: Any = Visitor(browser, "")
    visitor.page.wait_for_timeout(2000)  # the user's browser is already running
    start = time.perf_counter()
    with serve(COMMAND_OF_CHECKOUT, **inside(checkout)) as server:
        visitor.page.goto(server.address)
        visitor.settle(QUIET_MS)
        took = time.perf_counter() - start - QUIET_MS / 1000
        visitor.page.context.close()
    return took


def first_page(browser: Any, scratch: Path) -> None:
    versions = checkouts(sys.argv[2:], scratch)
    turns = [[cold_start(browser, each) for each in versions.values()] for _ in range(9)]
    for name, took in zip(versions, np.median(turns, axis=0), strict=True):
        report(f"First page from starting the server, median of 9. {name}", took, "s")


def speeds(browser: Any, scratch: Path) -> None:
    with serve() as server:
        visitor: Any = Visitor(browser, server.address).open()
        visitor.page.evaluate(_WATCH)
        visitor.upload(shared("rivers/maumee.csv")).settle(4000)
        for title in STATION_PAGES:
            timed(visitor, f"Maumee: {title}", 2, partial(visitor.go, title))
        visitor.go("L–Q curve")
        timed(visitor, "Maumee: L–Q curve as concentration", 0.3, lambda: visitor.press("Concentration"))
        visitor.go("Daily loads")
        timed(visitor, "Maumee: totals by calendar year", 0.3, lambda: visitor.press("Calendar year"))
        timed(visitor, "Maumee: totals as concentration", 0.3, lambda: visitor.press("Flow-weighted"))
        timed(visitor, "Maumee: daily loads in US units", 0.3, lambda: visitor.press("US"))
        for first, last in (("1990-01-01", "2010-01-01"), ("1997-01-01", "1999-01-01")):
            visitor.page.evaluate(_WATCH_ZOOM)
            took = visitor.zoom(first, last).page.evaluate("(window.drawnAt - window.releasedAt) / 1000")
            report(f"Maumee: a zoom to {first[:4]}–{last[:4]}", took, "s", "target 0.3")

        visitor = Visitor(browser, server.address).open().upload(*map(shared, CHOPTANK)).settle(2000)
        visitor.page.evaluate(_WATCH)
        timed(visitor, "Choptank: Trends and targets", 2, partial(visitor.go, "Trends and targets"))

        facts = "# latitude: 45\n# longitude: 0\n# elevation_m: 100\n"
        (scratch / "logger.csv").write_text(facts + logger_record(1).to_csv(), "utf-8")
        visitor = Visitor(browser, server.address).open().upload(scratch / "logger.csv")
        visitor.page.evaluate(_WATCH)
        for title in ("Screening", "Oxygen", "Metabolism", "Report"):
            timed(visitor, f"A year of oxygen: {title}", 2, partial(visitor.go, title))
        visitor.go("Oxygen")
        timed(visitor, "A year of oxygen: another window", 0.3, lambda: visitor.choose("Window from", "2011-03-05"))


def demo(browser: Any, _: Path) -> None:
    """The demo is worked out while its first page is read, so it matters how soon the visitor moves on."""
    for reading_s in (10, 0):
        with serve() as server:
            visitor: Any = Visitor(browser, server.address).open()
            visitor.page.wait_for_timeout(1000 * reading_s)
            visitor.page.evaluate(_WATCH)
            for title in list(PAGES)[1:]:
                timed(visitor, f"Demo, after {reading_s} s: {title}", 1.5, partial(visitor.go, title))
            visitor.page.context.close()


def overview(browser: Any, _: Path) -> None:
    with serve() as server:
        visitor: Any = Visitor(browser, server.address).open().upload(shared("rivers/maumee.csv")).settle(4000)
        visitor.page.get_by_test_id("stSidebar").get_by_role("link", name="Overview").click()
        start, rows = time.perf_counter(), visitor.page.locator("[data-testid=stMain] [data-testid=stTable] tbody tr")
        for row in range(6):
            rows.nth(row).wait_for()
            report(f"Maumee: row {row + 1} of the Overview", time.perf_counter() - start, "s")


def ten_users(browser: Any, scratch: Path) -> None:
    """Each has three copies of Maumee of its own, and all ask for the same pages at once."""
    maumee = pd.read_csv(shared("rivers/maumee.csv"))
    with serve() as server:
        visitors: list[Any] = [Visitor(browser, server.address).open() for _ in range(10)]
        for number in range(30):
            visitor, path = visitors[number // 3], scratch / f"{number}.csv"
            maumee.assign(tp_mgl=maumee["tp_mgl"] * (1 + number / 10)).to_csv(path, index=False)
            if number % 3:
                visitor.go("Daily loads").go("Station").choose("Further files", "Start a new station")
            visitor.upload(path)
        process, peak = psutil.Process(server.pid), 0
        for title in ("Screening", "L–Q curve", "Daily loads", "Report"):
            for visitor in visitors:
                visitor.page.get_by_test_id("stSidebar").get_by_role("link", name=title).click()
            while process.cpu_percent(0.5) > 10:
                peak = max(peak, process.memory_info().rss)
            headlines = {visitor.settle().headline for visitor in visitors}
        report("Ten users with three stations each: different headlines", len(headlines), "")
        report("Ten users with three stations each: the server's peak memory", peak / 2**20, "MB", "target 2,500")


if __name__ == "__main__":
    os.environ[WORK_FOLDER_VARIABLE] = (kept := tempfile.TemporaryDirectory()).name
    report(
        "hydrocore --help", seconds(lambda: subprocess.run([COMMAND, "--help"], capture_output=True)), "s", "target 0.5"
    )
    chosen: dict[str, list[Callable[[Any, Path], None]]] = {"users": [ten_users], "demo": [demo], "first": [first_page]}
    for measure in chosen[sys.argv[1]] if sys.argv[1:] else [first_page, demo, speeds, overview]:
        with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
            measure(launch(playwright), Path(folder))
