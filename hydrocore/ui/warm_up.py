"""Loading the slow libraries and compiled models while the first page is being read."""

import contextlib
import threading

from hydrocore.errors import InputError
from hydrocore.flow.filling import fill_flow
from hydrocore.io.demos import demo_station
from hydrocore.loads.estimate import estimate_loads
from hydrocore.oxygen.scan import scan_oxygen
from hydrocore.stats.threads import import_scipy
from hydrocore.storms.floods import largest_floods
from hydrocore.supply.fitting import fit_supply
from hydrocore.views.station import contents
from hydrocore.views.view import Chart
from hydrocore.workspace.display import Display
from hydrocore.workspace.work import FIRST_DEMO

_DELAY_S = 2.5  # lets the server finish sending the first page
_started, rehearsal = threading.Lock(), threading.Lock()
finished = threading.Event()


def rehearse_first_page() -> None:
    """Read the first demo and draw it once, while the browser is still fetching its scripts."""
    with rehearsal:
        for chart in contents.view(demo_station(FIRST_DEMO), Display()).main:
            if isinstance(chart, Chart):
                chart.draw().to_json()


def _exercise() -> None:
    import_scipy()
    demo = demo_station(FIRST_DEMO)
    with contextlib.suppress(InputError):
        fill_flow(demo)
        scan_oxygen(demo)
        estimate_loads(demo, "tp", "wrtds", end="2015-09-30")
        largest_floods(demo.flow)
        fit_supply(demo, "tp", end="2016-09-30")
    finished.set()


def start() -> None:
    """Only the first call does anything."""
    if _started.acquire(blocking=False):
        timer = threading.Timer(_DELAY_S, _exercise)
        timer.daemon = True
        timer.start()
