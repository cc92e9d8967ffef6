"""What a View is composed from: a station, the user's settings, and a way to run analyses."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from hydrocore.errors import InputError
from hydrocore.io.demos import DEMO_WATERSHED, DEMOS
from hydrocore.io.sources import Upload
from hydrocore.records.edits import Mend
from hydrocore.records.result import Result
from hydrocore.records.station import Station, main_constituent
from hydrocore.watershed.watershed import Watershed
from hydrocore.workspace.display import Display
from hydrocore.workspace.project import Project
from hydrocore.workspace.settings import Settings
from hydrocore.workspace.watershed_reading import demo_watershed, saved_watershed

Made = TypeVar("Made")


@dataclass(frozen=True)
class Call:
    """A function, and the arguments that follow its subject: the station, the region, or an earlier result."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    options: Mapping[str, Any]
    is_method: bool = False

    def written(self, subject: str) -> str:
        """As Python, for a subject of this name."""
        given = [*map(repr, self.arguments), *(f"{name}={value!r}" for name, value in self.options.items())]
        if self.is_method:
            return f"{subject}.{self.function.__name__}({', '.join(given)})"
        return f"{self.function.__name__}({', '.join([subject, *given])})"

    def __str__(self) -> str:
        return self.written("subject")

    def __call__(self, subject: object, **more: Any) -> Any:
        return self.function(subject, *self.arguments, **self.options, **more)


@dataclass(frozen=True, eq=False)
class Step:
    """One call that was run. A page's Python and a report's methods are written from these."""

    call: Call
    subject: object
    result: Any


def _run_directly(call: Call, subject: object) -> Any:
    return call(subject)


@dataclass(frozen=True, eq=False)
class Context:
    station: Station
    settings: Settings = field(default_factory=Settings)
    runner: Callable[[Call, Any], Any] = _run_directly  # the dashboard's adds a cache and shows progress
    as_read: Station | None = None  # the station before any edit
    attachments: Mapping[str, tuple[Upload, ...]] = field(default_factory=dict)  # the Region page's files, by role
    steps: dict[tuple[int, str], Step] = field(default_factory=dict)
    together: Watershed | None = None  # all the open stations

    @property
    def display(self) -> Display:
        return Display.following(self.settings)

    @property
    def constituent(self) -> str:
        return self.station.constituent(self.settings.constituent)

    @property
    def constituent_display(self) -> Display:
        """For figures about the chosen constituent, which may be counted or have a unit of its own."""
        chosen = self.with_constituent().settings.constituent
        return self.display.of(self.station.unit_of(chosen)) if chosen else self.display

    @property
    def watershed(self) -> Watershed:
        """The open stations, or those of the station's own project or demo."""
        if self.together is not None:
            return self.together
        station = self.station
        origin = self.station.origin
        if isinstance(origin, Project) and origin.others:
            return station.derived("watershed", lambda: saved_watershed(station, origin))
        return Watershed({**(demo_watershed().stations if self.is_demo_outlet else {}), station.site.name: station})

    @property
    def is_demo_outlet(self) -> bool:
        """Whether its watershed is the demo's. The first page can tell so without reading the other stations."""
        site = self.station.site
        is_alone = self.together is None and not getattr(self.station.origin, "others", ())
        return is_alone and site.synthetic and site.name == DEMOS[DEMO_WATERSHED].title

    def run(self, function: Callable[..., Made], *arguments: Any, **options: Any) -> Made:
        """An analysis of the station. Its result is generic."""
        return self.run_on(self.station, function, *arguments, **options)

    def run_on(self, subject: object, function: Callable[..., Made], *arguments: Any, **options: Any) -> Made:
        """An analysis of another subject, such as a watershed or a region."""
        return self._step(Call(function, arguments, options), subject, self.runner)

    def derive(self, function: Callable[..., Made], result: Result, *arguments: Any, **options: Any) -> Made:
        """A quick function or method of an earlier result."""
        is_method = getattr(type(result), function.__name__, None) is function
        return self._step(Call(function, arguments, options, is_method), result, _run_directly)

    def _step(self, call: Call, subject: object, runner: Callable[[Call, Any], Any]) -> Any:
        if (key := (id(subject), str(call))) not in self.steps:
            made = runner(call, subject)
            self.steps[key] = Step(call, subject, made.generic if isinstance(made, Result) else made)
        return self.steps[key].result

    @property
    def mends(self) -> list[Mend]:
        """What the analyses that have run mended by default, each once."""
        results = (step.result for step in self.steps.values() if isinstance(step.result, Result))
        return list(dict.fromkeys(mend for result in results for mend in getattr(result.station, "mends", ())))

    @property
    def final_steps(self) -> list[Step]:
        """Without those whose result was only cut to a period or a season."""
        narrowed = {id(step.subject) for step in self.steps.values() if type(step.result) is type(step.subject)}
        return [step for step in self.steps.values() if id(step.result) not in narrowed]

    def changed(self, **choices: Any) -> "Context":
        """With those of the choices that were made; None stands for no choice."""
        settings = self.settings
        made = {name: choice for name, choice in choices.items() if choice is not None}
        if settings.constituent and "constituent" in made:
            with suppress(InputError):  # an unknown constituent is refused where it is used
                before, after = map(self.station.constituent, (settings.constituent, made["constituent"]))
                settings = settings if before == after else replace(settings, constituent=before).for_constituent(after)
        return replace(self, settings=settings.changed(**made), steps={})

    def without(self, *kinds: type) -> "Context":
        """With these groups of choices at their defaults."""
        return replace(self, settings=self.settings.without(*kinds), steps={})

    def with_constituent(self) -> "Context":
        """With the constituent under the station's own name; if none was chosen, phosphorus or else the first."""
        chosen = self.settings.constituent
        key = self.station.constituent(chosen) if chosen else main_constituent(self.station)
        return self if key == chosen else self.changed(constituent=key)

    def unedited(self) -> "Context":
        return replace(self, station=self.as_read, steps={}) if self.as_read and self.station.edits else self
