"""What a View is composed from: a station, the user's settings, and a way to run analyses."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from hydrocore.station import Station
from hydrocore.views.display import Display
from hydrocore.views.settings import Settings

Result = TypeVar("Result")


@dataclass(frozen=True)
class Call:
    """A public function, and the arguments that follow the station."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    options: Mapping[str, Any]

    def __str__(self) -> str:
        written = [*map(repr, self.arguments), *(f"{name}={value!r}" for name, value in self.options.items())]
        return f"{self.function.__name__}({', '.join(['station', *written])})"

    def __call__(self, station: Station, **more: Any) -> Any:
        return self.function(station, *self.arguments, **self.options, **more)


def _run_directly(call: Call, station: Station) -> Any:
    return call(station)


@dataclass(frozen=True, eq=False)
class Context:
    station: Station
    settings: Settings = field(default_factory=Settings)
    runner: Callable[[Call, Station], Any] = _run_directly  # the dashboard's adds a cache and shows progress
    as_read: Station | None = None  # the station before any exclusion
    results: dict[str, Any] = field(default_factory=dict, init=False)  # by the call that made each

    @property
    def display(self) -> Display:
        return Display(self.settings.units, self.settings.year_start)

    @property
    def constituent(self) -> str:
        return self.station.constituent(self.settings.constituent)

    def run(self, function: Callable[..., Result], *arguments: Any, **options: Any) -> Result:
        call = Call(function, arguments, options)
        if str(call) not in self.results:
            self.results[str(call)] = self.runner(call, self.station)
        return self.results[str(call)]

    def changed(self, **choices: Any) -> "Context":
        """With those of the choices that were made; None stands for no choice."""
        made = {name: choice for name, choice in choices.items() if choice is not None}
        return replace(self, settings=replace(self.settings, **made))

    def unexcluded(self) -> "Context":
        return replace(self, station=self.as_read) if self.as_read and self.station.exclusions else self
