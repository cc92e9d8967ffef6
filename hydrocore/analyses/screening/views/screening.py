"""The screening's View."""

from dataclasses import replace

import pandas as pd

from hydrocore import phrases, references
from hydrocore.analyses.screening.views import screening_plots as plots
from hydrocore.records.cautions import LEAST_LEADING_IMPACT
from hydrocore.records.station import Station
from hydrocore.screening.finding import SUSPECT_KINDS
from hydrocore.screening.readiness import TO_LOOK_AT
from hydrocore.screening.report import Screening
from hydrocore.views.kinds import shows
from hydrocore.views.station.contents import series_labels
from hydrocore.views.view import Block, Chart, KeyFigure, Section, Table, View
from hydrocore.workspace.display import Display

METHOD = (
    "Each sample, and each stretch of samples, is set against a robust fit of flow and season to the others. A stretch "
    "of flow is suspect if it begins and ends with jumps, and lies at a level, that this river does not otherwise "
    "show. What we know of units and substances only names the likely cause.",
    "A sonde's readings are set against their own level and pace. Its sensors bear witness for each other: "
    "conductance tells when it is out of the water, temperature tells ice, and flow tells a storm.",
    "The effect is how far a plain estimate of the load, or else the mean of the series, moves without a finding's "
    "values. Values that cannot be true are mended in every analysis. Where they may be true, the interval holds both "
    "readings. Your files are never changed.",
    "The lognormal check is a plain Kolmogorov–Smirnov test, as Kawara, Morita and Ioki used. It passes too easily, "
    "because the mean and spread are fitted to the same values. On correlated daily values it fails too easily.",
)
CITATION = f"The lognormal check follows {references.ASAHI.full}"


def findings_table(screening: Screening, display: Display) -> Table:
    findings = screening.findings
    worded = findings.assign(
        kind=findings["kind"].str.capitalize(),
        series=findings["series"].replace(series_labels(screening.station)),
        message=[str(display.worded(message)) for message in findings["message"]],
    )
    names = {"message": "what_was_found", "effect": "effect_share", "edit": "proposed_edit"}
    caption = "The effect is how far the load, or else the mean of the series, moves without those values."
    return Table("Findings", worded.rename(columns=names), caption if screening.suspects else "", raw=findings)


def readiness_table(screening: Screening) -> Table:
    return Table("What this record can bear", screening.readiness)


def _readiness_words(screening: Screening) -> str:
    readiness = screening.readiness
    loads = readiness["verdict"].iloc[:-1]
    oxygen = readiness["verdict"].iloc[-1]
    if loads["Daily loads"] == "impossible" and oxygen != "impossible":
        fitness = "has what the oxygen analyses need" if oxygen == "ready" else "is doubtful for the oxygen analyses"
        return f"This record {fitness}. It gives no loads."
    if (loads == "ready").all():
        return "This record is ready for every load analysis."
    if loads["Daily loads"] == "ready":
        doubtful = ", ".join(loads.index[loads != "ready"])
        return f"This record is ready for daily loads, but less fit for these analyses: {doubtful}."
    verdict = "gives no loads" if loads["Daily loads"] == "impossible" else "gives only doubtful loads"
    # The headline has begun with the suspect values.
    others = "; ".join(screening._verdicts["Daily loads"].reasons)
    return f"This record {verdict}: {others}." if others else ""


def _answer(screening: Screening) -> str:
    asked = sum(each.is_grave for each in screening.cautions)
    suspects = len(screening.suspects)
    values = f"{phrases.count(asked, 'question')} about the files to answer first" if asked else "No value looks wrong"
    if suspects:
        values = f"{phrases.count(suspects, 'finding')} {TO_LOOK_AT}"
        gravest = screening.findings.loc[screening.findings["effect"].abs().idxmax()]
        if abs(gravest["effect"]) >= LEAST_LEADING_IMPACT:
            which = "the gravest" if suspects > 1 else "it"
            has_loads = screening.readiness.loc["Daily loads", "verdict"] != "impossible"
            what = "a plain estimate of the load" if has_loads else "the mean of its series"
            values += f". Mending {which} would move {what} by {phrases.percent(gravest['effect'], signed=True)}"
        if mended := sum(each.verdict.is_mended for each in screening.suspects):
            values += f". Analyses mend {mended:,} of them" if mended < suspects else ". Analyses mend that by default"
    return f"{values}. {_readiness_words(screening)}".strip()


def _figures(screening: Screening) -> list[KeyFigure]:
    findings = screening.findings
    has_flow = not screening.station.flow.empty
    mended = sum(each.count for each in screening.suspects if each.verdict.is_mended)

    def of(*kinds: str) -> pd.DataFrame:
        return findings[findings["kind"].isin(kinds)]

    gaps = of("gap")
    figures = [
        KeyFigure(
            "Suspect values",
            f"{of(*SUSPECT_KINDS)['count'].sum():,}",
            f"{mended:,} mended by default",
            "Readings that disagree with the rest of the record.",
        ),
        KeyFigure("Set aside", f"{of('impossible value', 'duplicate')['count'].sum():,}", "impossible or repeated"),
        KeyFigure(
            "Gaps",
            f"{len(gaps):,}",
            f"the longest spans {phrases.count(gaps['count'].max(), 'day')}" if len(gaps) else "none",
        ),
        KeyFigure(
            "Floods never sampled",
            f"{len(of('unsampled flood')):,}",
            "above any sampled flow",
            "Loads on these days are extrapolated.",
        ),
    ]
    return figures if has_flow else figures[:-1]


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
    station = screening.station
    key = screening._constituent
    findings = screening.findings
    return View(
        "Screening",
        _answer(screening),
        _figures(screening),
        [Chart("The record and its findings", lambda: plots.flagged_record(screening, key, display))],
        [
            Section(
                "Findings", lambda: [findings_table(screening, display) if len(findings) else "Nothing was found."]
            ),
            Section("Readiness", lambda: [readiness_table(screening)]),
            Section("Timeline", lambda: [Chart("What exists when", lambda: plots.timeline(station))]),
            Section("Flows and seasons", lambda: _sampling(station, key, display)),
            Section("Lognormal fits", lambda: _lognormal(screening, display)),
        ],
        method=METHOD,
        citation=CITATION,
        other_cautions=screening.cautions,
    )
