"""Compiling the models ahead of their first use, in processes of their own. It happens once after an install."""

import contextlib
import gc
import subprocess
import sys
import threading

from hydrocore.errors import InputError
from hydrocore.stats.compiled import compile_elsewhere, needs_compiling, wait_for

_WRTDS = "stats.local_regression"


def run_wrtds() -> None:
    import numpy as np

    from hydrocore.stats.local_regression import LocalRegressions

    samples = np.vstack([np.random.default_rng(0).random((5, 20)), np.zeros(20)])
    LocalRegressions(samples, np.ones(3)).left_out(np.array([0.0, 1.0]), np.full(2, 10.0))


def _run_daily_models() -> None:
    from hydrocore.flow.filling import fill_flow
    from hydrocore.io.demos import demo_station
    from hydrocore.storms.floods import largest_floods
    from hydrocore.supply.fitting import fit_supply

    demo = demo_station("farmland")
    fill_flow(demo)
    largest_floods(demo.flow)
    for model in ("seasonal", "case1"):
        with contextlib.suppress(InputError):
            fit_supply(demo, "tp", model, end=demo.flow.index[730])


# One group for each of two cores. It has the modules of its kernels, and a call that reaches them.
_GROUPS = {
    "wrtds": ((_WRTDS,), run_wrtds),
    "daily": (
        ("flow.tank", "stats.bridge", "storms.baseflow", "storms.separation", "supply.kernels"),
        _run_daily_models,
    ),
}


def leave_wrtds_to(other_process: threading.Event) -> None:
    """Wait for another process to compile it, if it is not on disk yet. The event is set when that is done."""
    if needs_compiling(f"hydrocore.{_WRTDS}"):
        wait_for(other_process.wait, [f"hydrocore.{_WRTDS}"])


def begin() -> list[subprocess.Popen[bytes]]:
    """Start on the groups that are not on disk yet."""
    started = []
    for group, (names, _) in _GROUPS.items():
        modules = [f"hydrocore.{name}" for name in names]
        if any(map(needs_compiling, modules)):
            started.append(compile_elsewhere(modules, ["-m", "hydrocore.compiling", group]))
    return started


if __name__ == "__main__":
    gc.disable()  # the compiler makes millions of objects, and this process ends soon
    _GROUPS[sys.argv[1]][1]()
