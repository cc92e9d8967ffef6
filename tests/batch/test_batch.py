import contextlib
import subprocess
import sys
import time
import unicodedata

import pandas as pd
import psutil
import pytest

from tests.browser.driver import COMMAND, free_port
from tests.made import power_law_river

QUICK = ["--method", "rating", "--analysis", "screening"]
NAMES = ["=cmd", "a <b> & c" if sys.platform != "win32" else "a & c", "rich", "sparse", "上流", "x", "y", "z"]


@pytest.fixture(scope="module")
def stations(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stations")
    for seed, name in enumerate(NAMES):
        river = power_law_river(seed, years=3, a=200 if name == "rich" else 20)
        (folder / name).mkdir()
        river[["discharge_m3s"]].to_csv(folder / name / "flow.csv")
        river[["tp_mgl"]].iloc[:: 90 if name == "sparse" else 14].to_csv(folder / name / "samples.csv")
    (folder / "rich/README.md").write_text("Notes from the field.", "utf-8")
    (folder / "broken").mkdir()
    (folder / "broken/flow.csv").write_bytes(b"\x00\x01\x02")
    pd.DataFrame({"station": NAMES, "area_km2": 100}).to_csv(folder / "stations.csv", index=False)
    return folder


def command(stations, output, *more):
    return [*COMMAND, "batch", stations, "-o", output, *QUICK, *more]


def batch(*arguments):
    return subprocess.run(command(*arguments), capture_output=True, encoding="utf-8", check=True)


def files(output):
    return {path.relative_to(output): path.read_bytes() for path in output.rglob("*") if path.is_file()}


def wait_for_first_result(output, process):
    while not list(output.glob("*/done.json")):
        assert process.poll() is None
        time.sleep(0.01)


@pytest.fixture(scope="module")
def local(stations, tmp_path_factory):
    output = tmp_path_factory.mktemp("local")
    return output, batch(stations, output)


@pytest.mark.exhaustive
def test_stations_are_ranked_and_a_bad_one_does_not_stop_the_rest(local):
    output, run = local
    table = pd.read_csv(output / "summary.csv", index_col="station")
    assert table["yield_rank"].idxmin() == "rich"
    assert table["quality_rank"].idxmax() == "sparse"
    assert table["status"].value_counts().to_dict() == {"done": len(NAMES), "failed": 1}
    assert "broken: " in run.stderr
    assert table.loc["rich", "load_kg"] == pytest.approx(pd.read_csv(output / "rich/loads.csv")["load_kg"].mean(), 2e-3)
    index = (output / "index.html").read_text("utf-8")
    assert "'=cmd" in table.index
    assert "<b>" not in index
    assert 'href="%E4%B8%8A%E6%B5%81/report.html"' in index


@pytest.mark.exhaustive
def test_after_an_interruption_only_what_is_missing_or_changed_is_done(stations, local, tmp_path):
    with subprocess.Popen(command(stations, tmp_path, "--workers", "1"), stderr=subprocess.DEVNULL) as process:
        wait_for_first_result(tmp_path, process)
        process.kill()
    before = {path: path.stat().st_mtime_ns for path in tmp_path.glob("*/done.json")}
    assert f"{len(before)} unchanged" in batch(stations, tmp_path).stdout
    assert len(before) < len(NAMES)
    assert before == {path: path.stat().st_mtime_ns for path in before}
    assert files(tmp_path) == files(local[0])

    (tmp_path / "x/loads.csv").unlink()
    samples = stations / "y/samples.csv"
    original = samples.read_bytes()
    samples.write_bytes(original + b"2003-09-29,0.5\n")
    try:
        assert f"{len(NAMES) - 2} unchanged" in batch(stations, tmp_path).stdout
    finally:
        samples.write_bytes(original)


@pytest.mark.exhaustive
def test_a_local_worker_that_dies_costs_no_station(stations, local, tmp_path):
    with subprocess.Popen(command(stations, tmp_path, "--workers", "1"), stderr=subprocess.DEVNULL) as process:
        wait_for_first_result(tmp_path, process)
        max(psutil.Process(process.pid).children(), key=lambda child: child.memory_info().rss).kill()
    assert files(tmp_path) == files(local[0])


@contextlib.contextmanager
def dask(*arguments, folder):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    line = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
    with subprocess.Popen([*line, "--dashboard-address", "127.0.0.1:0"], cwd=folder, **quiet) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.mark.exhaustive
def test_a_cluster_that_loses_a_worker_gives_the_local_results(stations, local, tmp_path):
    from distributed import Client

    port, output = free_port(), tmp_path / "out"
    address = f"tcp://127.0.0.1:{port}"
    worker = ("worker", address, "--nthreads", "1", "--no-nanny")
    with (
        dask("scheduler", "--port", str(port), folder=tmp_path),
        dask(*worker, folder=tmp_path) as doomed,
        dask(*worker, folder=tmp_path),
    ):
        with Client(address, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        with subprocess.Popen(command(stations, output, "--scheduler", address), stderr=subprocess.DEVNULL) as process:
            wait_for_first_result(output, process)
            doomed.kill()
            assert len(list(output.glob("*/done.json"))) < len(NAMES)
            assert process.wait(120) == 0
    assert files(output) == files(local[0])


@pytest.mark.exhaustive
def test_a_piece_of_a_year_is_not_ranked_and_a_decomposed_name_finds_its_row(tmp_path):
    river = power_law_river(years=2)
    for name, days in ((unicodedata.normalize("NFD", "Mühle"), river), ("piece", 9 * river.iloc[:120])):
        (tmp_path / "in" / name).mkdir(parents=True)
        days.to_csv(tmp_path / "in" / name / "daily.csv")
    (tmp_path / "in/stations.csv").write_text("station,area_km2\nMühle,100\npiece,100\n", "utf-8")
    batch(tmp_path / "in", tmp_path / "out")
    whole, piece = pd.read_csv(tmp_path / "out/summary.csv").to_dict("records")
    assert whole["yield_rank"] == 1
    assert pd.isna(piece["yield_rank"])
    assert "120 days" in piece["covers"]
    assert piece["load_kg"] == pytest.approx(81 * 86.4 * river.iloc[:120].prod(axis=1).sum(), rel=0.1)


@pytest.mark.exhaustive
def test_a_batch_that_loses_its_scheduler_still_sums_up(stations, tmp_path):
    port, output = free_port(), tmp_path / "out"
    address = f"tcp://127.0.0.1:{port}"
    with (
        dask("scheduler", "--port", str(port), folder=tmp_path) as scheduler,
        dask("worker", address, "--nthreads", "1", "--no-nanny", folder=tmp_path),
        subprocess.Popen(command(stations, output, "--scheduler", address), stderr=subprocess.PIPE) as process,
    ):
        wait_for_first_result(output, process)
        scheduler.kill()
        errors = process.communicate(timeout=120)[1].decode()
    assert "scheduler was lost" in errors
    assert "Traceback" not in errors
    assert {"done", "failed"} == set(pd.read_csv(output / "summary.csv")["status"])
