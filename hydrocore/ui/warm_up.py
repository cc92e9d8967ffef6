"""Loading the slow libraries and compiled models, and working out the demo, while the first page is being read."""

import contextlib
import threading
from collections.abc import Iterator
from dataclasses import replace

from hydrocore.analyses.budget import compose as budget
from hydrocore.analyses.compare import compose as compare
from hydrocore.analyses.loads import compose as loads
from hydrocore.analyses.metabolism import compose as metabolism
from hydrocore.analyses.overview.compose import rows_as_they_come
from hydrocore.analyses.screening import compose as screening
from hydrocore.analyses.supply import compose as supply
from hydrocore.analyses.trend import compose as trend
from hydrocore.errors import InputError
from hydrocore.flow.filling import fill_flow
from hydrocore.io.demos import demo_station
from hydrocore.loads.estimate import estimate_loads
from hydrocore.oxygen.scan import scan_oxygen
from hydrocore.report import content
from hydrocore.scheduling import import_scipy
from hydrocore.storms.floods import largest_floods
from hydrocore.supply.fitting import fit_supply
from hydrocore.ui.progress import run_cached
from hydrocore.views.station import contents
from hydrocore.views.view import Chart
from hydrocore.workspace.display import Display
from hydrocore.workspace.work import FIRST_DEMO, Work

_DELAY_S = 4.0  # on two cores, an earlier start delays the first plot
_started = threading.Lock()
rehearsal = threading.Lock()
_own_files_seen = threading.Event()


def rehearse_first_page() -> None:
    """Read the first demo and draw it once, while the browser is still fetching its scripts."""
    with rehearsal:
        for chart in contents.view(demo_station(FIRST_DEMO), Display()).main:
            if isinstance(chart, Chart):
                chart.draw().to_json()


def _load_models() -> None:
    demo = demo_station(FIRST_DEMO)
    with contextlib.suppress(InputError):
        fill_flow(demo)
        scan_oxygen(demo)
        estimate_loads(demo, "tp", "wrtds", end="2015-09-30")
        largest_floods(demo.flow)
        fit_supply(demo, "tp", end="2016-09-30")


def demo_steps() -> Iterator[object]:
    """Fill the caches with what the demo's pages will ask for, in the order of the sidebar. It pauses at each yield."""
    contexts = {name: replace(each, runner=run_cached) for name, each in Work.fresh().contexts().items()}
    context = next(iter(contexts.values()))
    yield screening.compose(context)
    yield from rows_as_they_come(contexts, "")
    for compose in (loads.compose, trend.compose, supply.compose, compare.compose, budget.compose):
        yield compose(context)
    yield metabolism.compose(context)
    yield content.gather(context)


def _warm_up() -> None:
    import_scipy()
    steps = demo_steps()
    # Someone with files of their own needs the processor for those.
    while not _own_files_seen.is_set() and next(steps, None) is not None:
        pass
    _load_models()


def give_way() -> None:
    _own_files_seen.set()


def start() -> None:
    """Only the first call does anything."""
    if _started.acquire(blocking=False):
        timer = threading.Timer(_DELAY_S, _warm_up)
        timer.daemon = True
        timer.start()
