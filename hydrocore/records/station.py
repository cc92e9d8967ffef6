"""The one data object that every analysis takes."""

import hashlib
import threading
from collections.abc import Callable, Iterable, Mapping
from dataclasses import astuple, dataclass, field, replace
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError
from hydrocore.records.cautions import Caution
from hydrocore.records.clock import Clock
from hydrocore.records.columns import ReadColumn
from hydrocore.records.combining import by_substance, on_basis, with_combinations
from hydrocore.records.constituent_unit import ConstituentUnit
from hydrocore.records.constituents import element_basis, known_key, pick_constituent, slug, spellings_of
from hydrocore.records.daily import daily_record, daily_samples, without_stray_dates, without_stray_gaugings
from hydrocore.records.edits import (
    CONFIRM,
    LEAVE_OUT,
    Edit,
    Mend,
    applied,
    edited_series,
    in_todays_words,
    named_series,
)
from hydrocore.records.input_cautions import cautions_of, runoff_mm_a_year
from hydrocore.records.result import Summarised
from hydrocore.records.series import Series, SetAside
from hydrocore.records.site import Site
from hydrocore.records.units import Variable

Derived = TypeVar("Derived")

NEIGHBOUR = "neighbour_"  # begins the name of a constituent that was measured at a nearby station
_making: dict[object, "threading.RLock"] = {}  # outside the station, which must stay fit to pickle


@dataclass(frozen=True, eq=False, repr=False)
class Station(Summarised):
    """A site's facts and records, immutable and in m³/s, mm, mg/L, °C and km². `read_station` makes it.

    Attributes
    ----------
    site
        Its name, area, position, elevation and time zone.
    series
        Every record at its own step. `flow`, `rain` and `samples` give daily values.
    notes
        What was assumed, changed or left out on reading.
    set_aside
        The impossible and repeated readings.
    origin
        What the station was read from, for saving it.
    sums
        The parts of each constituent that is a sum.
    reading_cautions
        Those of the notes that could make a result wrong.
    edits
        All that `edited` has applied, in order.
    differences
        The whole and the part of each constituent that is a difference.
    questions
        What the files leave in doubt. Each has its `text`, and the `flags` of the answer that we propose.
    columns
        What each column of the files was taken for.
    rated
        For a station with a logger of stage: how its flow was made. `assess_gauge` shows it.
    clock
        The one clock of all its series: `offset_seconds` east of UTC, if that is known, and `words`.
    confirmed
        The codes of the questions to which you have answered that the record is right.
    mends
        For the station of a result: the slips that were mended by default, each with its `edit` and its `words`.
    """

    site: Site
    series: tuple[Series, ...]
    notes: tuple[str, ...] = ()
    set_aside: tuple[SetAside, ...] = ()
    origin: object = None  # whatever its maker needs to make it again; a Station never looks inside
    sums: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    reading_cautions: tuple[Caution, ...] = ()
    edits: tuple[Edit, ...] = ()
    differences: Mapping[str, tuple[str, ...]] = field(default_factory=dict, kw_only=True)
    questions: tuple[Any, ...] = field(default=(), kw_only=True)
    columns: tuple[ReadColumn, ...] = field(default=(), kw_only=True)
    rated: Any = field(default=None, kw_only=True)
    clock: Clock = field(default=Clock(), kw_only=True)
    confirmed: tuple[str, ...] = field(default=(), kw_only=True)
    mends: tuple[Mend, ...] = field(default=(), kw_only=True)
    _unedited: "Station | None" = field(default=None, kw_only=True)
    _derived: dict[object, Any] = field(default_factory=dict, init=False)

    def __repr__(self) -> str:
        return f"<Station {self.site.name!r}: {phrases.listing(series.name for series in self.series)}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Station) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    @cached_property
    def digest(self) -> str:
        """A checksum of the site's numbers and of every reading. File and column names do not enter it."""
        parts = []
        for series in self.series:
            name = series.name if series.variable.is_constituent else ""
            checksum = hashlib.sha256(f"{series.variable} {name} {series.spare} {series.closes_interval}".encode())
            checksum.update(b"events" * series.of_events + b"undated" * series.days_unknown)
            for array in (series.seconds, series.values, series.lower, series.upper, series.ends, series.durations):
                checksum.update(b"" if array is None else array.tobytes())
            parts.append(checksum.hexdigest())
        combined = {**self.sums, **{f"-{key}": own for key, own in self.differences.items()}}
        clock = self.clock.offset_seconds, bool(self.clock.solar)
        return hashlib.sha256(repr((astuple(self.site)[1:], clock, sorted(parts), combined)).encode()).hexdigest()

    @property
    def identity(self) -> tuple[object, ...]:
        """All that a result can depend on. The digest leaves out names, spans and the readings set aside."""
        described = tuple((s.name, s.sources, s.assumed_unit, s.unit, s.span) for s in self.series)
        aside = tuple((each.reason, each.readings.name, each.readings.seconds.tobytes()) for each in self.set_aside)
        edits = tuple((edit, edit.pins) for edit in self.edits)
        return (
            self.digest,
            self.site.name,
            self.notes,
            (self.reading_cautions, self.confirmed),
            self.clock,
            self.rated and tuple(each.text for each in self.rated.choices.given),
            edits,
            described,
            aside,
        )

    def require_answers(self, *variables: Variable) -> None:
        """Raise the first open question on which the use of these variables turns."""
        for question in self.questions:
            if {*question.stops} & {*variables}:
                raise question.refusal()

    def of(self, variable: Variable) -> list[Series]:
        """The series in use for a variable, longest first."""
        return sorted((s for s in self.series if s.variable is variable and not s.spare), key=len, reverse=True)

    @cached_property
    def gauges(self) -> list[Series]:
        """The series that make up the daily flow."""
        return without_stray_gaugings([without_stray_dates(series) for series in self.of(Variable.DISCHARGE)])

    def derived(self, key: object, make: Callable[[], Derived]) -> Derived:
        """A cached property with a key, for what follows from the station alone, such as its daily flow.

        It is a part of the station and ends with it. Results of analyses are kept by `scheduling`, which may drop them.
        """
        if key not in self._derived:
            # A second thread waits for the first, which saves its work. And findings are told apart by identity.
            with _making.setdefault((id(self), key), threading.RLock()):
                try:
                    if key not in self._derived:
                        self._derived.setdefault(key, make())
                finally:
                    _making.pop((id(self), key), None)
        return self._derived[key]

    def _record(self, variable: Variable) -> pd.DataFrame:
        return self.derived(
            variable, lambda: daily_record(self.gauges if variable is Variable.DISCHARGE else self.of(variable))
        )

    def daily(self, variable: Variable) -> pd.Series:
        """A value for every calendar day from the first reading to the last, NaN in gaps."""
        return self._record(variable)["value"].rename(variable.value)

    def incomplete_days(self, variable: Variable) -> pd.DatetimeIndex:
        """Days on which a sub-daily record covers less than nine tenths of the hours."""
        record = self._record(variable)
        return record.index[~record["complete"]]

    @property
    def flow(self) -> pd.Series:
        return self.daily(Variable.DISCHARGE).rename("discharge_m3s")

    @property
    def reverse_flow(self) -> pd.Series:
        """The daily mean of the flow that runs upstream, as a positive number. `flow` is net of it."""

        def upstream() -> pd.Series:
            parts = [replace(series, values=np.maximum(-series.values, 0)) for series in self.gauges]
            return daily_record(parts)["value"].fillna(0)

        reverses = any(series.values.min() < 0 for series in self.gauges)
        return self.derived("reverse flow", upstream).copy() if reverses else pd.Series(0.0, self.flow.index)

    @property
    def rain(self) -> pd.Series:
        return self.daily(Variable.RAIN).rename("rain_mm")

    @property
    def made_of(self) -> dict[str, tuple[str, ...]]:
        """The parts of each sum and difference."""
        return {**self.sums, **self.differences}

    @cached_property
    def _by_constituent(self) -> dict[str, Series]:
        own = (series for series in self.series if not series.spare and not series.name.startswith(NEIGHBOUR))
        held = by_substance(s for s in own if s.variable.is_constituent and s.variable is not Variable.OTHER)
        combined = with_combinations(
            held, self.sums, self.differences, self.of(Variable.DISCHARGE), partial(edited_series, self.edits)
        )
        order = (Variable.CONCENTRATION, Variable.ORGANISMS)
        ranks = {
            key: order.index(s.variable) if s.variable in order else len(order) for key, s in combined.items() if len(s)
        }
        return {key: combined[key] for key in sorted(ranks, key=ranks.__getitem__)}

    @property
    def constituents(self) -> tuple[str, ...]:
        """Those that are weighed come first, then those that are counted, and then properties such as turbidity."""
        return tuple(self._by_constituent)

    @cached_property
    def others(self) -> dict[str, Series]:
        """The columns that we do not recognise, by name. Where a constituent is asked for, one of these will do."""
        found: dict[str, Series] = {}
        for series in self.of(Variable.OTHER):
            if series.name not in self._by_constituent:
                found.setdefault(series.name, series)
        return found

    def constituent(self, name: str | None = None) -> str:
        """The station's own name for a constituent in any usual spelling, or its only one of the first kind."""
        held = self._by_constituent
        if name is not None and name not in held:
            for own, series in self.others.items():
                if slug(name) in (own, slug(series.column)):
                    return own
        if not held and len(self.others) == len(self.series):
            return pick_constituent(name, tuple(self.others), "The station")
        if not held:
            raise InputError(
                "The station has no samples. Add a file with a date column and a concentration, such as tp_mgl."
            )
        if name is None:
            first = next(iter(held.values()))
            alike = [
                key for key, series in held.items() if series.variable is first.variable or first.variable.is_property
            ]
            return pick_constituent(None, tuple(alike if len(alike) == 1 else held), "The station")
        elements = {element_basis(key)[0] for key in held}
        other_bases = [key for key in spellings_of(name) if key not in held and element_basis(key)[0] in elements]
        if not {*held, *other_bases} & {*spellings_of(name)} and (key := self.named_after_column(name)) in held:
            return key
        return pick_constituent(name, (*held, *other_bases), "The station")

    def named_after_column(self, name: str) -> str | None:
        """The series whose column has all the words of `name`. A constituent that we do not know is named so."""
        if known_key(name) or not (words := set(slug(name).split("_")) - {"", "as"}):
            return None
        owners = {
            series.name for series in self.series if len(words) > 1 and words <= set(slug(series.column).split("_"))
        }
        return min(owners, key=len, default=None)

    def sample_series(self, constituent: str | None = None) -> Series:
        key = self.constituent(constituent)
        if key in self.others:
            return self.others[key]
        element = element_basis(key)[0]
        return on_basis(next(s for s in self._by_constituent.values() if element_basis(s.name)[0] == element), key)

    def unit_of(self, constituent: str | None = None) -> ConstituentUnit:
        return self.sample_series(constituent).constituent_unit

    def sampled_days(self, constituent: str | None = None) -> pd.DataFrame:
        """All that is known of a constituent's samples.

        Parameters
        ----------
        constituent
            Such as ``"tp"``. Optional when the station has only one.

        Returns
        -------
        DataFrame
            By sampled day, in the constituent's unit: value, its lower and upper bound, censored (a non-detect), and
            last_day, which is later only for a composite sample.
        """
        series = self.sample_series(constituent)
        return self.derived(("samples", series.name), lambda: daily_samples(series, self.of(Variable.DISCHARGE))).copy()

    def samples(self, constituent: str | None = None) -> pd.DataFrame:
        """The samples of one constituent, with one value a day.

        Parameters
        ----------
        constituent
            Such as ``"tp"``, in any usual spelling. Optional when the station has only one.

        Returns
        -------
        DataFrame
            By sampled day: concentration_mgl, and censored where that is a detection limit. The first name ends in
            the constituent's own unit, as in concentration_uscm. `sampled_days` has the bounds too.
        """
        days = self.sampled_days(constituent)[["value", "censored"]]
        return days.rename(columns={"value": f"concentration_{self.unit_of(constituent).suffix}"})

    def edited(self, edits: Iterable[Edit]) -> "Station":
        """Mend some readings.

        Parameters
        ----------
        edits
            They are applied in order. One that matches no reading is an error. `screen(station).edits` has those
            that screening proposes.

        Returns
        -------
        Station
            A new station. This one is unchanged.
        """
        given = [edits] if isinstance(edits, Edit) else list(edits)
        for edit in given:
            if not isinstance(edit, Edit):
                raise InputError(f"A {type(edit).__name__} is no edit. Pass a list of hc.Edit.")
        # An edit that was made for other files finds its readings here by its name and its times.
        pinned = self._pinned(edit if self._meets(edit) else replace(edit, pins=()) for edit in given)
        for edit in pinned:
            if edit not in self.edits and (why := self.why_unmatched(edit)):
                raise InputError(f"{why} Correct it, or remove it.")
        return self.with_saved_edits(pinned)

    @property
    def unedited(self) -> "Station":
        """As its files gave it."""
        return self._unedited or self

    @cached_property
    def editable(self) -> tuple[Series, ...]:
        """Its series, and its sums and differences."""
        made = (self._by_constituent.get(key) for key in self.made_of)
        return *self.series, *(series for series in made if series is not None and series not in self.series)

    def _meets(self, edit: Edit) -> bool:
        return any(len(edit.rows(series)) for series in self.unedited.editable)

    def _pinned(self, edits: Iterable[Edit]) -> tuple[Edit, ...]:
        pinned: list[Edit] = []
        for edit in edits:
            if not edit.pins:
                named = named_series(edit.series, self.editable)
                # A value means a reading as the earlier edits have left it.
                edit = edit.pinned_to(named if edit.only is None else (edited_series(pinned, each) for each in named))
            pinned.append(in_todays_words(edit, self.unedited.editable))
        return tuple(pinned)

    def why_unmatched(self, edit: Edit) -> str | None:
        """Why an edit would change nothing."""
        (edit,) = self._pinned([edit])
        if any(len(edit.rows(series)) for series in self.editable):
            return None
        if not (named := named_series(edit.series, self.editable)):
            held = phrases.listing(dict.fromkeys(series.name for series in self.editable), 12)
            return f"An edit names {phrases.quoted(edit.series)}, but the station has only {held}."
        return f"An edit of {named[0].name} from {edit.start} to {edit.end} matches no reading."

    def with_saved_edits(self, saved: Iterable[Edit]) -> "Station":
        """For saved edits, which outlive changes to the files. One that matches nothing only gets a note."""
        if not (edits := self._pinned(saved)):
            return self
        unmatched = (self.why_unmatched(edit) for edit in edits if edit not in self.edits and edit.only is None)
        kept = []
        must_rate_again = False
        notes = [f"{why} It changes nothing." for why in unmatched if why]
        for series in self.series:
            changed, left, met = applied(edits, series)
            must_rate_again |= bool(self.rated and self.rated.rests_on(series) and any(map(len, met)))
            mended = [rows for edit, rows in zip(edits, met, strict=True) if edit.action not in (LEAVE_OUT, CONFIRM)]
            counts = {"excluded": np.sum(~left), "corrected": len(np.unique(np.concatenate([np.empty(0), *mended])))}
            notes += [
                f"{series.name}: {phrases.count(count, 'reading')} {verb} at your request."
                for verb, count in counts.items()
                if count
            ]
            if left.any():
                kept.append(changed if left.all() else changed.take(left))
        edited = replace(
            self,
            series=tuple(kept),
            notes=(*self.notes, *notes),
            edits=self.edits + edits,
            _unedited=self.unedited,
        )
        return self.rated.again(edited) if must_rate_again else edited

    @property
    def rating_errors(self) -> Any:
        """Those of its flow, if that is made from stage."""
        return self.rated.errors if self.rated else None

    def cautions_about(self, *series: Series) -> tuple[Caution, ...]:
        """Cautions about the input that bear on any result made from these series, or from all when none is given."""
        return cautions_of(self, series or self.series)

    @property
    def runoff_mm_a_year(self) -> float:
        return runoff_mm_a_year(self.flow, self.site.area_km2)

    def inventory(self) -> pd.DataFrame:
        """One row a series, describing its values as read."""

        def stamp(series: Series, position: int) -> str:
            return str(np.datetime_as_string(series.times[position], unit="s" if series.timed else "D"))

        sums = [self.sample_series(name) for name in self.made_of if name in self.constituents]
        return pd.DataFrame(
            {
                "variable": series.variable.value,
                "name": series.name,
                "unit_in_file": series.unit_in_file,
                "assumed_unit": series.assumed_unit,
                "count": len(series),
                "censored": int(series.censored.sum()),
                "first": stamp(series, 0),
                "last": stamp(series, -1),
                "mean": float(series.values.mean()),
            }
            for series in (*self.series, *sums)
        )


def main_constituent(station: Station) -> str | None:
    """The one that stands for a station when none is chosen: total phosphorus, or else the first."""
    return next((key for key in ("tp", *station.constituents) if key in station.constituents), None)
