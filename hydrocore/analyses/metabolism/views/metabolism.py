"""The View of daily metabolism."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from hydrocore import phrases, references
from hydrocore.analyses.metabolism.choices import MetabolismLook
from hydrocore.analyses.metabolism.views import gas_exchange
from hydrocore.analyses.metabolism.views import metabolism_plots as plots
from hydrocore.errors import InputError
from hydrocore.oxygen.metabolism.estimate import RATES, Metabolism
from hydrocore.oxygen.metabolism.validity import REASONS
from hydrocore.views.kinds import Cite, shows
from hydrocore.views.view import Block, Chart, KeyFigure, Section, Table, View
from hydrocore.workspace.display import Display

METHOD = (
    "Oxygen rises with photosynthesis, falls with respiration, and moves towards saturation by gas exchange: "
    "dO/dt = GPP · light / (mean light · z) + ER / z + K2 · (Osat − O). Here z is the mean depth, and K2 is K600 at "
    "the water's temperature. A day runs from 04:00 to 04:00 in mean solar time.",
    "One day can hardly tell a larger K600 from larger GPP and ER. Each day's K600 is therefore drawn towards the "
    "site's mean, or towards a curve along discharge. The fit allows for the sensor's noise and for errors in the "
    "process. The intervals also allow for errors that persist for hours. They do not allow for a wrong depth or a "
    "badly calibrated sensor.",
)
CITATION = references.APPLING.full
_BALANCED = 0.1  # net production under this share of respiration is called a balance


def _valid(found: Metabolism) -> pd.DataFrame:
    return found.daily[found.daily["valid"]]


def _rates_sentence(found: Metabolism) -> str:
    valid = _valid(found)
    days = phrases.count(len(found.daily), "day")
    if valid.empty:
        return f"No day is valid, of {days}. The most frequent reason is {found.reasons.index[0]}."
    gpp, er, nep = valid[["gpp", "er", "nep"]].mean()
    verdict = f"It {'produces more than it consumes' if nep > 0 else 'consumes more than it produces'}."
    return (
        f"On an average valid day, the river produces {phrases.figure(gpp)} and respires {phrases.figure(-er)} "
        f"{found.unit.removesuffix('/d')} of oxygen. "
        + ("The two are nearly in balance." if abs(nep) < -_BALANCED * er else verdict)
    )


def _duration(hours: float) -> str:
    if hours < 1.5:
        return phrases.count(max(round(60 * hours), 1), "minute")
    return f"{phrases.figure(hours, 2 if hours < 10 else 3)} hours"


def _answer(found: Metabolism) -> str:
    summary = found.low_oxygen.summary
    low = [f"under {row.Index:g} mg/L for {_duration(row.hours)}" for row in summary.itertuples() if row.hours]
    return _rates_sentence(found) + (f" Oxygen was {phrases.listing(dict.fromkeys([low[0], low[-1]]))}." if low else "")


def _figures(found: Metabolism) -> list[KeyFigure]:
    valid = _valid(found)
    shown = phrases.figure
    most = f"commonest fault: {found.reasons.index[0]}" if len(found.reasons) else ""
    days = KeyFigure("Valid days", f"{len(valid):,} of {len(found.daily):,}", most)
    if valid.empty:
        return [days]
    meanings = {
        "gpp": ("Production (GPP)", "The oxygen that plants and algae make, as the mean of the valid days."),
        "er": ("Respiration (ER)", "The oxygen that all life in the river uses. It is negative by convention."),
    }
    rates = [
        KeyFigure(
            label,
            f"{shown(valid[rate].mean())} {found.unit}",
            f"mean of days from {shown(valid[rate].min())} to {shown(valid[rate].max())}",
            meaning,
        )
        for rate, (label, meaning) in meanings.items()
    ]
    interval = f"90%: {shown(found.k600_low)} to {shown(found.k600_high)}"
    exchange = KeyFigure(
        "K600",
        f"{shown(found.k600)} /d",
        interval if found.k600_low < found.k600_high else found.pooling,
        f"How fast the river trades gas with the air on a typical day. It is {found.pooling}.",
    )
    return [*rates, exchange, days]


def days_table(found: Metabolism) -> Table:
    daily = found.daily
    worded = pd.DataFrame({"valid": daily["valid"]})
    for rate in RATES:
        worded[f"{rate.upper()} ({'1/d' if rate == 'k600' else found.unit})"] = daily[rate].where(daily["valid"])
    worded = worded.join(daily[["minimum_mgl", "range_mgl", "reason"]])
    note = "The CSV also has the 90% intervals, and the rates of invalid days as they were computed."
    return Table("Days", daily.assign(unit=found.unit), note, worded=worded)


def seasons_table(found: Metabolism, display: Display) -> Table:
    totals = found.totals(display.settings.months)
    unit = found.unit.removesuffix("/d")
    if totals.empty:
        none_valid = not found.daily["valid"].any()
        raise InputError(
            _rates_sentence(found) if none_valid else "No valid day lies in this season, so it has no total."
        )
    names = {rate: f"{rate.upper()} ({unit})" for rate in RATES[:3]}
    worded = totals[["first_day", "last_day", "valid_days", "season_days", *names]].rename(columns=names)
    note = "Each total is the sum of the valid days alone. It is not scaled up to the whole season."
    return Table("Totals by season", totals.assign(unit=unit), note, worded=worded)


def low_oxygen_sentence(found: Metabolism) -> str:
    sentences = [
        f"Oxygen was under {row.Index:g} mg/L for {_duration(row.hours)}, which is "
        f"{phrases.percent(row.time_share)} of the time, in {phrases.count(row.spells, 'spell')}."
        if row.spells
        else f"Oxygen was never under {row.Index:g} mg/L."
        for row in found.low_oxygen.summary.itertuples()
    ]
    return " ".join(sentences[: 1 + int((found.low_oxygen.summary["spells"] > 0).sum())])


def _low_oxygen(found: Metabolism) -> list[Block]:
    low = found.low_oxygen
    draw = partial(plots.minimum_and_range, found.daily, low.summary.index)
    spells = low.spells.sort_values("hours", ascending=False, ignore_index=True)
    note = "A recovery of less than an hour does not end a spell, and does not count among its hours."
    return [
        low_oxygen_sentence(found),
        Chart("The daily minimum and range of oxygen", draw, "The dotted lines are the thresholds."),
        *([Table("Low oxygen", low.summary), Table("Spells, longest first", spells, note)] if len(spells) else []),
    ]


def day_choices(found: Metabolism) -> dict[str, str]:
    """The day that opens first is a valid one whose fit is typical."""
    labels = {phrases.day(day): f"{phrases.day(day)}, {why or 'valid'}" for day, why in found.daily["reason"].items()}
    misses = _valid(found)["rmse_mgl"].sort_values()
    typical = phrases.day(misses.index[len(misses) // 2] if len(misses) else found.daily.index[0])
    return {typical: labels[typical]} | labels


def _one_day(found: Metabolism, chosen: str | None) -> list[Block]:
    choices = day_choices(found)
    day = chosen if chosen is not None and chosen in choices else next(iter(choices))
    row = found.daily.loc[day]
    shown = phrases.figure
    if row["valid"]:
        gpp, er, k600 = (
            f"{shown(row[rate])} ({shown(row[f'{rate}_low'])} to {shown(row[f'{rate}_high'])})"
            for rate in ("gpp", "er", "k600")
        )
        verdict = (
            f"On {day}, GPP is {gpp} and ER is {er} {found.unit}. K600 is {k600} per day. The model misses the oxygen "
            f"by {shown(row['rmse_mgl'], 2)} mg/L."
        )
    else:
        faults = found._faults.loc[day]
        verdict = " ".join([f"{day} is invalid.", *(REASONS[reason] for reason in faults.index[faults])])
    note = f"The model starts from the day's first reading. {found.clock}"
    return [verdict, Chart("Measured and modelled oxygen", partial(plots.one_day, found.day(day)), note)]


def _seasons(found: Metabolism, display: Display) -> list[Block]:
    draw = partial(plots.gpp_against_er, _valid(found), found.unit)
    return [seasons_table(found, display), Chart("GPP against ER", draw, half=True)]


def _days(found: Metabolism) -> list[Block]:
    reasons = found.reasons.rename("days").to_frame().assign(meaning=found.reasons.index.map(REASONS))
    return [*([Table("Why days are invalid", reasons)] if len(reasons) else []), days_table(found)]


def _methods(found: Metabolism, cite: Cite) -> Iterator[str]:
    k600 = f"fixed at {found.k600:g} per day" if found.options["k600"] else f"{found.pooling}, by empirical Bayes"
    yield (
        "Daily gross primary production and ecosystem respiration were estimated by the single-station open-water "
        f"method{cite(references.APPLING)}, with observation and process error. K600 was {k600}. Of "
        f"{phrases.count(len(found.daily), 'day')}, {found.daily['valid'].sum():,} passed the checks of validity."
    )


@shows(Metabolism, "metabolism", ".daily", methods=_methods)
def view(found: Metabolism, display: Display) -> View:
    rates = Chart("Daily production, respiration and gas exchange", partial(plots.rates, found.daily, found.unit))
    return View(
        "Metabolism",
        _answer(found),
        _figures(found),
        [rates] if len(_valid(found)) else _days(found)[:1],
        [
            Section("One day", lambda: _one_day(found, display.look(MetabolismLook).day)),
            Section("Gas exchange", lambda: gas_exchange.blocks(found, None, display)),
            Section("Seasons", lambda: _seasons(found, display)),
            Section("Low oxygen", lambda: _low_oxygen(found)),
            Section("Days", lambda: _days(found)),
        ],
        found.cautions,
        METHOD,
        CITATION,
    )
