"""How often the intervals of gains hold the truth, and how long a watershed takes in the browser."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
from playwright.sync_api import sync_playwright

import hydrocore as hc
from benchmarks.measure import report, shared
from benchmarks.scorers import wide
from tests.browser.chromium import launch
from tests.browser.driver import Visitor, serve
from tests.watershed import networks


def _held(watershed: object, true: pd.Series, error: float) -> list[bool]:
    reaches = hc.load_budget(watershed, gauge_error_pct=error).reaches.loc[true.index]  # type: ignore[arg-type]
    return list(true.between(reaches["gain_low_kg"], reaches["gain_high_kg"]))


def simulated(count: int) -> Iterator[dict[str, list[bool]]]:
    for seed in range(count):
        rows, true = networks.simulated(seed, same_days=bool(seed % 2))
        exact = hc.read_watershed(rows, stations=networks.stations())
        errors = np.random.default_rng(seed).lognormal(0, np.log(1.08) / 1.645, len(true))
        gauged = rows.assign(
            discharge_m3s=rows["discharge_m3s"] * rows["site"].map(dict(zip(true.index, errors, strict=True)))
        )
        erring = hc.read_watershed(gauged, stations=networks.stations())
        yield {"exact gauges": _held(exact, true, 0), "gauges that err by 8%": _held(erring, true, 8)}


def kankakee(draws: int) -> Iterator[dict[str, list[bool]]]:
    """The nitrate that the reach between Davis and Dunns Bridge gains in each year that both sensors ran."""
    rivers = {
        name: pd.read_csv(shared(f"rivers/kankakee_{name}.csv"), index_col=0, parse_dates=True)
        for name in ("davis", "dunns")
    }
    both = rivers["davis"]["no3_mgl"].dropna().index.intersection(rivers["dunns"]["no3_mgl"].dropna().index)
    days, table = (
        pd.date_range(both[0], both[-1], name="date"),
        pd.DataFrame({"station": list(rivers), "downstream": ["dunns", None]}),
    )
    flow, dense = (
        pd.DataFrame({name: wide.bridged(own[column].dropna(), days) for name, own in rivers.items()})
        for column in ("discharge_m3s", "no3_mgl")
    )
    true = (86.4 * flow * dense).diff(axis=1)["dunns"].groupby(wide.water_year(days)).sum()
    true = true[pd.Series(days.isin(both)).groupby(wide.water_year(days)).sum() > 270]
    for draw in range(draws):
        pool, rows = pd.Series(both, both).groupby(both.to_period("M")), {}
        for number, name in enumerate(rivers):
            taken = pool.sample(random_state=draw + 100 * number * (draw % 2)).index
            rows[name] = pd.DataFrame({"discharge_m3s": flow[name], "no3_mgl": dense.loc[taken, name]}).rename_axis(
                "date"
            )
        watershed = hc.read_watershed(pd.concat(rows, names=["site"]).reset_index(), stations=table)
        years = {
            error: hc.load_budget(watershed, gauge_error_pct=error).by_year().loc["dunns"].loc[true.index]
            for error in (0, 8)
        }
        yield {
            f"a gauge error of {error}%": list(true.between(own["gain_low_kg"], own["gain_high_kg"]))
            for error, own in years.items()
        }


def many_sites(folder: Path, count: int) -> list[Path]:
    """Ten years of daily flow and monthly samples at each."""
    parts = (
        networks.simulated(seed, 10)[0].assign(site=lambda rows, n=seed: rows["site"] + f" {n}")
        for seed in range(count // 4)
    )
    rows = pd.concat(parts)
    rows.drop(columns="tp_mgl").to_csv(folder / "flow.csv", index=False, float_format="%.4g")
    rows.drop(columns="discharge_m3s").dropna().to_csv(folder / "samples.csv", index=False, float_format="%.3g")
    return [folder / "flow.csv", folder / "samples.csv"]


def in_browser(name: str, files: list[Path], with_budget: bool) -> None:
    with serve() as server, sync_playwright() as playwright:
        visitor = Visitor(launch(playwright), server.address).open().go("Daily loads").go("Station")
        visitor.page.wait_for_timeout(8000)  # the server warms up
        start = time.perf_counter()
        visitor.page.locator("input[type=file]").first.set_input_files(files)
        visitor.page.locator(".boxlayer path").first.wait_for(state="attached", timeout=120_000)
        report(f"{name}: from the upload to the box plots", time.perf_counter() - start, "s")
        if with_budget:
            start = time.perf_counter()
            visitor.page.get_by_role("link", name="Budget").click()
            visitor.page.get_by_text("At the outlet").wait_for(timeout=120_000)
            report(f"{name}: from there to the budget", time.perf_counter() - start, "s")
        else:
            visitor.page.wait_for_timeout(20_000)
        processes = [process := psutil.Process(server.pid), *process.children(recursive=True)]
        report(f"{name}: the server's memory", sum(each.memory_info().rss for each in processes) / 2**20, "MB")


if __name__ == "__main__":
    sprague = shared("watershed")
    in_browser("The Sprague", [sprague / "samples.csv", sprague / "stations.csv", *sprague.glob("1*.txt")], True)
    with tempfile.TemporaryDirectory() as scratch:
        in_browser("200 stations", many_sites(Path(scratch), 200), False)
    for title, cases in (("Simulated networks", simulated(16)), ("The Kankakee", kankakee(12))):
        for words, held in pd.DataFrame(cases).items():
            report(
                f"{title}, with {words}: the interval holds the gain",
                100 * np.mean(held.sum()),
                "%",
                f"of {len(held.sum())}",
            )
