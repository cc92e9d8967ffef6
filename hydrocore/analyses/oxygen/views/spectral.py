"""The oxygen scan's View."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import pandas as pd

from hydrocore import phrases, references
from hydrocore.analyses.oxygen.choices import OxygenLook
from hydrocore.analyses.oxygen.views import spectral_plots as plots
from hydrocore.oxygen.criteria import CRITERIA
from hydrocore.oxygen.detail import OxygenWindow
from hydrocore.oxygen.scan import OxygenScan, is_rare
from hydrocore.views.kinds import Cite, shows
from hydrocore.views.view import Block, Chart, KeyFigure, Section, Table, View
from hydrocore.workspace.display import Display

METHOD = (
    "In steady flow, the faster a river exchanges gas, the less its oxygen lags the sun. At a period of "
    "24 hours oxygen "
    "has amplitude C1 and lag T1, and its saturation value B1 and S1. Then K2 = 2π·C1·cos T1 / (C1·sin T1 − "
    "B1·sin S1) per day.",
    "A window's trend is removed before K2 is estimated. The criteria use the readings as they are, as Matsuo and "
    "Yotsukura do. The last three criteria are ours. "
    "A window that fails only the lag, with oxygen above 70% of saturation, is called "
    "indicative: in fast streams oxygen peaks before noon. Windows overlap, so the interval of the median counts "
    "each day once.",
)
CITATION = references.MATSUO.full
_CRITERION_WORDS = {
    "coherency_do": "oxygen's coherency",
    "coherency_saturation": "saturation's coherency",
    "k2": "K2 above 0",
    "r1": "R1",
    "r2": "R2",
    "in_water": "probe in water",
}


def _failures(failed: str) -> str:
    return ", ".join(_CRITERION_WORDS.get(name, name.replace("_", " ")) for name in failed.split(";"))


def _half_time(k2: float) -> str:
    hours = 24 * math.log(2) / k2
    return f"{phrases.figure(hours, 2)} hours" if hours >= 1.5 else f"{phrases.figure(60 * hours, 2)} minutes"


def _answer(scan: OxygenScan) -> str:
    summary = scan.summary
    total = phrases.count(len(scan.windows), "window")
    if summary and summary.verdict == "valid" and is_rare(summary, len(scan.windows)):
        k2 = phrases.figure(summary.k2_20)
        return f"K2 is {k2} per day at 20 °C in the {summary.windows:,} of {total} that pass every test."
    if summary and summary.verdict == "valid":
        return (
            f"The air makes up half of a shortage of oxygen in {_half_time(summary.k2_20)}. The reaeration rate K2 is "
            f"{phrases.figure(summary.k2_20)} per day at 20 °C, by the {summary.windows:,} of {total} that "
            "pass every test."
        )
    worst = (
        f"No window passes, of {len(scan.windows):,}. The criterion that fails most is "
        f"{_failures(scan.failures.index[0])}, in {scan.failures.iloc[0]:,}."
    )
    if summary is None:
        return f"{worst} This record gives no K2."
    return f"{worst} As an indicative value only, K2 is {phrases.figure(summary.k2_20)} per day at 20 °C."


def clock_words(scan: OxygenScan) -> str:
    if scan.summary is None:
        return scan.clock
    own = scan.windows[scan.windows["verdict"] == scan.summary.verdict]
    early, late = (phrases.figure(own[f"clock_{side}_k2_20"].median()) for side in ("early", "late"))
    return f"{scan.clock} If the clock is an hour early K2 is {early}, and if an hour late {late}."


def _figures(scan: OxygenScan) -> list[KeyFigure]:
    summary = scan.summary
    verdicts = scan.windows["verdict"].value_counts()
    others = ", ".join(
        f"{verdicts[verdict]:,} {verdict}" for verdict in ("indicative", "rejected") if verdict in verdicts
    )
    passed = KeyFigure(
        "Valid windows",
        f"{verdicts.get('valid', 0):,} of {len(scan.windows):,}",
        others,
        f"A window of {scan.days} days starts each day.",
    )
    if summary is None:
        return [passed]
    label = "" if summary.verdict == "valid" else ", indicative"
    shown = phrases.figure
    return [
        KeyFigure(
            f"K2 at 20 °C{label}",
            f"{shown(summary.k2_20)} /d",
            f"90%: {shown(summary.low)} to {shown(summary.high)}",
            "How fast the river trades oxygen with the air. A river with a high K2 recovers quickly from a shortage.",
        ),
        KeyFigure("Spread", " to ".join(map(shown, summary.quartiles)), "middle half of the windows"),
        passed,
        KeyFigure(
            f"K600{label}",
            f"{shown(summary.k600)} /d",
            "by the spectral method",
            "K2 for a standard gas. The Metabolism page has another estimate, and sets the methods side by side.",
        ),
        KeyFigure(
            "Night-time check",
            f"{shown(summary.night_k2_20)} /d",
            "K2 at 20 °C",
            "This K2 comes from how fast oxygen changes at night, so an error in the clock hardly moves it.",
        ),
    ]


def windows_table(scan: OxygenScan) -> Table:
    worded = scan.windows.assign(failed=scan.windows["failed"].map(_failures))
    brief = ["verdict", "k2_20", "k2_20_low", "k2_20_high", "k600", "production_mgl", "respiration_mgl"]
    brief += [name for name in ("production_g_per_m2", "reach_m", "k1") if worded[name].notna().any()] + ["failed"]
    return Table(
        "Windows",
        worded,
        "The figures of a rejected window are shown, but no summary uses them.",
        brief,
        raw=scan.windows,
    )


def window_choices(scan: OxygenScan) -> dict[str, str]:
    """The window that opens first is the most typical sound one."""
    windows = scan.windows
    rank = windows["failed"].str.count(";") + 10 * (windows["verdict"] == "rejected") + (windows["verdict"] != "valid")
    distance = (windows["k2_20"] / scan.summary.k2_20 - 1).abs().fillna(1).clip(upper=0.9) if scan.summary else 0
    labels = {phrases.day(start): f"{phrases.day(start)}, {verdict}" for start, verdict in windows["verdict"].items()}
    typical = phrases.day((rank + distance).idxmin())
    return {typical: labels[typical]} | labels


def _estimates(row: pd.Series, display: Display) -> Table:
    length = display.measure("m")
    rows = [
        ("K2 at the water's temperature", row["k2"], "1/d"),
        ("K2 at 20 °C", row["k2_20"], "1/d"),
        ("Ignoring the temperature cycle (Schurr–Ruchti)", row["schurr_ruchti_k2_20"], "1/d at 20 °C"),
        ("By the night-time regression", row["night_k2_20"], "1/d at 20 °C"),
        ("If the clock is an hour early", row["clock_early_k2_20"], "1/d at 20 °C"),
        ("If the clock is an hour late", row["clock_late_k2_20"], "1/d at 20 °C"),
        ("K600", row["k600"], "1/d"),
        ("Gross production", row["production_mgl"], "mg/L/d"),
        ("Respiration", row["respiration_mgl"], "mg/L/d"),
        ("Gross production by area", row["production_g_per_m2"], "g/m²/d"),
        ("Respiration by area", row["respiration_g_per_m2"], "g/m²/d"),
        ("Gas transfer velocity", length(row["transfer_m_a_day"]), f"{length.unit}/d"),
        ("K1, respiration over BOD", row["k1"], "1/d"),
        ("Reach that must be uniform, 3V/K2", length(row["reach_m"]), length.unit),
    ]
    known = [each for each in rows if math.isfinite(each[1])]
    note = (
        "Rates by area need a depth. The length of the reach needs a velocity, and K1 needs a BOD."
        if len(known) < len(rows)
        else ""
    )
    return Table(f"Estimates, {row['verdict']}", pd.DataFrame(known, columns=["quantity", "value", "unit"]), note)


def _window(window: OxygenWindow, display: Display) -> list[Block]:
    row = window.estimates
    shown = phrases.figure
    value = f"K2 at 20 °C is {shown(row['k2_20'])} per day"
    value += (
        f" (90%: {shown(row['k2_20_low'])} to {shown(row['k2_20_high'])})"
        if math.isfinite(row["k2_20_low"])
        else ", with no bounded interval"
    )
    verdict = {"valid": f"is valid. {value}", "indicative": f"fails only on the lag. As an indicative value, {value}"}
    return [
        f"The window from {phrases.day(row.name)} "
        + verdict.get(row["verdict"], f"is rejected, on {_failures(row['failed'])}")
        + ".",
        Chart(
            "Oxygen as measured and as the estimate implies, with temperature and light",
            lambda: plots.series(window.series, display),
        ),
        Table(
            "What a failure means",
            window.checklist,
            brief=["criterion", "passed", "a_failure_means"],
            half=True,
            failed=_failed(window),
        ),
        replace(_estimates(row, display), half=True),
    ]


def _failed(window: OxygenWindow) -> list[bool]:
    return [not passed for passed in window.checklist["passed"]]


def window_lead(window: OxygenWindow, display: Display) -> list[Block]:
    """The measured cycle with its spectrum, beside the checklist."""
    checklist = window.checklist
    start = phrases.day(window.estimates.name)
    worded = checklist[["criterion", "value", "threshold"]].assign(
        value=list(window._shown_values), result=checklist["passed"].map({True: "✓ passed", False: "✗ failed"})
    )
    unknown_flow = "" if math.isfinite(window.estimates["steady_flow"]) else "Flow is unknown, and taken to be steady."
    return [
        Chart(
            f"The daily cycle from {start}, and its spectrum",
            lambda: plots.cycle(window),
            half=True,
        ),
        Table("Criteria", checklist, unknown_flow, half=True, worded=worded, failed=_failed(window)),
    ]


def _spectra(window: OxygenWindow) -> list[Block]:
    return [
        Chart(
            "Power spectra",
            partial(plots.power, window.spectra),
            "Each spectrum is shown as a share of its own variance, smoothed over five frequencies.",
            half=True,
        ),
        Chart("Coherency and lag, against light", partial(plots.coherency, window.spectra), half=True),
        Chart(
            "K2 against the sampling step",
            partial(plots.by_step, window.by_step),
            "The same window, with readings thinned out.",
            half=True,
        ),
    ]


@shows(OxygenWindow, "window", ".checklist", methods=None)
def window_view(window: OxygenWindow, display: Display) -> View:
    answer, *blocks = _window(window, display)
    return View("Window", str(answer), main=[*blocks, *window_lead(window, display), *_spectra(window)])


def _across_windows(scan: OxygenScan, display: Display) -> list[Block]:
    sound = scan.windows[scan.windows["verdict"] != "rejected"]
    blocks: list[Block] = (
        [
            Chart(
                "Failures by criterion",
                partial(plots.failures, scan.failures.rename(lambda name: CRITERIA[name].title)),
            )
        ]
        if len(scan.failures)
        else []
    )
    if len(sound):
        blocks.insert(0, Chart("Production and respiration", partial(plots.metabolism, sound)))
    if (sound["discharge_m3s"] > 0).any():
        blocks.insert(0, Chart("K2 against discharge", partial(plots.against_flow, sound, display), half=True))
    return blocks


def _methods(scan: OxygenScan, cite: Cite) -> Iterator[str]:
    valid = (scan.windows["verdict"] == "valid").sum()
    yield (
        f"The reaeration coefficient was estimated by spectral analysis{cite(references.MATSUO)} in windows of "
        f"{scan.days} days, of which {valid:,} of {len(scan.windows):,} were valid."
    )


@shows(OxygenScan, "scan", ".windows", methods=_methods)
def view(scan: OxygenScan, display: Display) -> View:
    look = display.look(OxygenLook)
    choices = window_choices(scan)
    start = look.window if look.window in choices else next(iter(choices))
    light = (
        "Light is measured."
        if scan.windows["light_measured"].all()
        else "Light is the sun's height, where it is not measured."
    )
    return View(
        "Oxygen",
        _answer(scan),
        _figures(scan),
        window_lead(scan.window(str(start)), display),
        [
            Section(
                "All windows",
                lambda: [
                    Chart(
                        "Every window's K2 and verdict",
                        lambda: plots.timeline(scan.windows, pd.Timestamp(start), scan.days),
                        f"{clock_words(scan)} {light}",
                    ),
                    *_across_windows(scan, display),
                ],
            ),
            Section("Window", lambda: _window(scan.window(str(start)), display)),
            Section("Spectra", lambda: _spectra(scan.window(str(start)))),
            Section("Table", lambda: [windows_table(scan)]),
        ],
        scan.cautions,
        METHOD,
        CITATION,
    )
