"""The dashboard's speed in Chromium, on Maumee and on a year of 5-minute oxygen; with `users`, its memory."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import psutil
from playwright.sync_api import sync_playwright

from benchmarks.measure import COMMAND, report, seconds, shared
from benchmarks.oxygen import logger_record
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
STATION_PAGES = ("Screening", "L–Q curve", "Daily loads", "Supply model", "Compare methods", "Region", "Report")


def timed(visitor: Any, what: str, target: float, action: Callable[[], object]) -> None:
    """From the action's last click until the script has ended and every plot has been drawn."""
    visitor.page.evaluate("window.sawProgress = false")
    action()
    took, barred = visitor.page.evaluate("[(Math.max(busyAt, endedAt) - clickedAt) / 1000, window.sawProgress]")
    report(what, took, "s", f"target {target}" + ", or a progress bar: shown" * barred)
    visitor.settle(QUIET_MS)


def cold_start(browser: Any) -> float:
    visitor: Any = Visitor(browser, "")
    visitor.page.wait_for_timeout(2000)  # the user's browser is already running
    start = time.perf_counter()
    with serve() as server:
        visitor.page.goto(server.address)
        visitor.settle(QUIET_MS)
        took = time.perf_counter() - start - QUIET_MS / 1000
        visitor.page.context.close()
    return took


def speeds(browser: Any, scratch: Path) -> None:
    starts = sorted(cold_start(browser) for _ in range(5))
    report("First page from starting the server: median of 5", starts[2], "s", f"target 5; slowest {starts[-1]:.1f}")
    with serve() as server:
        visitor: Any = Visitor(browser, server.address).open()
        visitor.page.evaluate(_WATCH)
        visitor.upload(shared("rivers/maumee.csv")).settle(4000)
        for title in STATION_PAGES:
            timed(visitor, f"Maumee: {title}", 2, partial(visitor.go, title))
        visitor.go("L–Q curve")
        timed(visitor, "Maumee: L–Q curve as concentration", 0.5, lambda: visitor.press("Concentration"))
        timed(visitor, "Maumee: L–Q curve by season", 0.5, lambda: visitor.choose("Colour by", "Season"))
        visitor.go("Daily loads")
        timed(visitor, "Maumee: totals by calendar year", 0.5, lambda: visitor.press("Calendar year"))
        timed(visitor, "Maumee: daily loads in US units", 0.5, lambda: visitor.press("US"))

        facts = "# latitude: 45\n# longitude: 0\n# elevation_m: 100\n"
        (scratch / "logger.csv").write_text(facts + logger_record(1).to_csv(), "utf-8")
        visitor = Visitor(browser, server.address).open().upload(scratch / "logger.csv")
        visitor.page.evaluate(_WATCH)
        for title in ("Screening", "Oxygen", "Report"):
            timed(visitor, f"A year of oxygen: {title}", 2, partial(visitor.go, title))
        visitor.go("Oxygen")
        label = "Open a window, or click one above"
        timed(visitor, "A year of oxygen: another window", 0.5, lambda: visitor.choose(label, "2011-03-05"))


def ten_users(browser: Any, scratch: Path) -> None:
    """Each has its own copy of Maumee, and all ask for the same pages at once."""
    maumee = pd.read_csv(shared("rivers/maumee.csv"))
    with serve() as server:
        visitors: list[Any] = [Visitor(browser, server.address).open() for _ in range(10)]
        for number, visitor in enumerate(visitors):
            maumee.assign(tp_mgl=maumee["tp_mgl"] * (1 + number)).to_csv(scratch / f"{number}.csv", index=False)
            visitor.upload(scratch / f"{number}.csv")
        process, peak = psutil.Process(server.pid), 0
        for title in ("Screening", "L–Q curve", "Daily loads", "Report"):
            for visitor in visitors:
                visitor.page.get_by_test_id("stSidebar").get_by_role("link", name=title).click()
            while process.cpu_percent(0.5) > 10:
                peak = max(peak, process.memory_info().rss)
            headlines = {visitor.settle().headline for visitor in visitors}
        report("Ten users with 45 years each: different headlines", len(headlines), "")
        report("Ten users with 45 years each: the server's peak memory", peak / 2**20, "MB", "target 2,000")


if __name__ == "__main__":
    report(
        "hydrocore --help", seconds(lambda: subprocess.run([COMMAND, "--help"], capture_output=True)), "s", "target 0.5"
    )
    for measure in (ten_users,) if "users" in sys.argv else (speeds,):
        with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
            measure(launch(playwright), Path(folder))
