"""The screening's View."""

from dataclasses import replace

import pandas as pd

from hydrocore import phrases, references
from hydrocore.records.station import Station
from hydrocore.screening.finding import SUSPECT_KINDS
from hydrocore.screening.report import Screening
from hydrocore.views.kinds import shows
from hydrocore.views.station import screening_plots as plots
from hydrocore.views.station.contents import series_labels
from hydrocore.views.view import Block, Chart, KeyFigure, Section, Table, View
from hydrocore.workspace.display import Display

METHOD = (
    "A spike is a flow 8 times above or below two neighbours that agree, a logger reading that jumps and returns, or a "
    "sample 20 times off what its flow and its neighbours suggest. A sensor is stuck when a non-zero reading repeats "
    "for 21 days of flow, or 12 hours of oxygen or water temperature. A change of unit is a lasting step by "
    "a known factor.",
    "These rules only give hints, because a real event can look like a fault. Nothing flagged is left out until "
    "you say so.",
    "The lognormal check is a plain Kolmogorov–Smirnov test, as in the paper. It passes too easily, because the "
    "mean and spread are fitted to the same values. On correlated daily values it fails too easily.",
)
CITATION = f"The lognormal check follows {references.ASAHI.full}"


def findings_table(screening: Screening) -> Table:
    findings = screening.findings
    worded = findings.assign(
        kind=findings["kind"].str.capitalize(), series=findings["series"].replace(series_labels(screening.station))
    )
    return Table("Findings", worded.rename(columns={"message": "what_was_found"}), raw=findings)


def readiness_table(screening: Screening) -> Table:
    return Table("What this record can bear", screening.readiness)


def _readiness_words(readiness: pd.DataFrame) -> str:
    loads, oxygen = readiness["verdict"].iloc[:-1], readiness["verdict"].iloc[-1]
    if loads["Daily loads"] == "impossible" and oxygen != "impossible":
        return (
            f"This record is {'ready' if oxygen == 'ready' else 'doubtful'} for the oxygen analyses. It gives no loads."
        )
    if (loads == "ready").all():
        return "This record is ready for every load analysis."
    if loads["Daily loads"] == "ready":
        doubtful = phrases.listing(loads.index[loads != "ready"])
        return f"This record is ready for daily loads, but less fit for these analyses: {doubtful}."
    verdict = "gives no loads" if loads["Daily loads"] == "impossible" else "gives only doubtful loads"
    reason = readiness.loc["Daily loads", "reason"]
    return f"This record {verdict}: {reason[:1].lower()}{reason[1:].removesuffix('.')}."


def _answer(screening: Screening) -> str:
    doubts, suspects = phrases.count(len(screening.cautions), "caution"), len(screening.exclusions)
    values = f"{doubts} about the input to settle first" if screening.cautions else "No value looks wrong"
    if suspects:
        values = f"{phrases.count(suspects, 'finding')} of suspect values to look at"
    return f"{values}. {_readiness_words(screening.readiness)}"


def _figures(findings: pd.DataFrame) -> list[KeyFigure]:
    def of(*kinds: str) -> pd.DataFrame:
        return findings[findings["kind"].isin(kinds)]

    gaps = of("gap")
    return [
        KeyFigure(
            "Suspect values",
            f"{of(*SUSPECT_KINDS)['count'].sum():,}",
            "still in use",
            "Spikes, stuck sensors and changes of unit.",
        ),
        KeyFigure("Set aside", f"{of('impossible value', 'duplicate')['count'].sum():,}", "impossible or repeated"),
        KeyFigure(
            "Gaps", f"{len(gaps):,}", f"longest {phrases.count(gaps['count'].max(), 'day')}" if len(gaps) else "none"
        ),
        KeyFigure(
            "Floods never sampled",
            f"{len(of('unsampled flood')):,}",
            "above any sampled flow",
            "Loads on these days are extrapolated.",
        ),
    ]


def _sampling(station: Station, key: str | None, display: Display) -> list[Block]:
    charts: list[Block] = []
    if (station.flow > 0).any():
        note = "Samples should reach the far left, where most of the load passes."
        charts.append(
            Chart(
                "Flow duration, with the sampled flows",
                lambda: plots.flow_duration(station, key, display),
                note,
            )
        )
    if (station.flow > 0).any() or key:
        charts.append(
            Chart(
                "By month",
                lambda: plots.seasons(station, key, display),
                "Boxes hold half the values, whiskers nine tenths.",
            )
        )
    return charts or ["This needs flow or samples."]


def _lognormal(screening: Screening, display: Display) -> list[Block]:
    metric = replace(display, units="metric")
    units = {"concentration": metric.measure("mgl").unit, "load": f"{metric.measure('kg').unit}/d", "flow": "m³/s"}
    fits = screening.lognormal
    if fits.empty:
        return ["No year has the 8 detected values that a fit needs."]
    passed = fits.groupby("quantity", sort=False)["lognormal"].agg(["sum", "size"])
    tally = phrases.listing(
        f"{quantity} in {row['sum']} of {phrases.count(row['size'], 'year')}" for quantity, row in passed.iterrows()
    )
    return [
        f"At the 5% level the lognormal holds for {tally}.",
        *(
            Chart(
                f"Fitted densities of {quantity}",
                plots.densities(fits[fits["quantity"] == quantity], quantity, units[quantity]),
            )
            for quantity in passed.index
        ),
        Table(
            "Lognormal fits by year",
            fits,
            f"Medians are in {phrases.listing(units[quantity] for quantity in passed.index)}. The spread is that "
            "of the natural logarithms.",
        ),
    ]


@shows(Screening, "screening", ".findings", methods=None)
def view(screening: Screening, display: Display) -> View:
    station, key, findings = screening.station, screening._constituent, screening.findings
    return View(
        "Screening",
        _answer(screening),
        _figures(findings),
        [Chart("The record and its findings", lambda: plots.flagged_record(station, key, findings, display))],
        [
            Section("Readiness", lambda: [readiness_table(screening)]),
            Section("Findings", lambda: [findings_table(screening) if len(findings) else "Nothing was found."]),
            Section("Timeline", lambda: [Chart("What exists when", lambda: plots.timeline(station))]),
            Section("Flows and seasons", lambda: _sampling(station, key, display)),
            Section("Lognormal fits", lambda: _lognormal(screening, display)),
        ],
        method=METHOD,
        citation=CITATION,
        other_cautions=screening.cautions,
    )
