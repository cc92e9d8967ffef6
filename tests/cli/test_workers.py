import os
from functools import partial
from pathlib import Path

import pytest

from hydrocore import scheduling, workers
from hydrocore.errors import InputError, require_choice

WORKER = "hydrocore.report.worker"


@pytest.fixture
def other(monkeypatch):
    monkeypatch.setattr(workers, "local_cores", lambda: 2)
    with workers.at_work(WORKER) as started:
        started.ready.wait()
        yield started


def after_the_worker(tasks):
    """Offer the tasks, and ask for them only once the worker has had its turn at the first."""
    scheduling.begin(tasks)
    scheduling._offered[next(iter(tasks))].exception()
    return dict(scheduling.in_parallel(tasks))


def test_a_worker_gives_results_and_refusals_from_its_own_process(other):
    where, refused = object(), object()
    assert after_the_worker({where: os.getpid}) == {where: other.processes[0].pid}
    refusal = after_the_worker({refused: partial(require_choice, "method", "magic", ["gp"])})[refused]
    assert isinstance(refusal, InputError)
    assert "magic" in str(refusal)


def test_the_tasks_of_a_worker_that_died_are_done_here(other):
    other.processes[0].kill()
    tasks = {object(): os.getpid for _ in range(3)}
    assert after_the_worker(tasks) == dict.fromkeys(tasks, os.getpid())


def test_a_task_that_cannot_travel_is_done_here(other):
    tasks = {object(): lambda: os.getpid()}
    scheduling.begin(tasks)
    assert dict(scheduling.in_parallel(tasks)) == dict.fromkeys(tasks, os.getpid())


def test_no_worker_outlives_its_command(monkeypatch):
    monkeypatch.setattr(workers, "local_cores", lambda: 2)
    with pytest.raises(InputError), workers.at_work(WORKER) as started:
        raise InputError("The file is empty.")
    assert started.processes[0].wait(60) != 0
    assert workers.running() is None


@pytest.mark.exhaustive
def test_a_report_is_the_same_with_and_without_workers(run, monkeypatch, tmp_path):
    files = sorted(Path("data/valley/Millford").glob("*.csv"))
    for cores in (2, 1):
        monkeypatch.setattr(workers, "local_cores", lambda cores=cores: cores)
        scheduling._kept.clear()
        assert run("report -c tp -o", tmp_path / f"{cores}.html", *files).code == 0
    assert (tmp_path / "1.html").read_bytes() == (tmp_path / "2.html").read_bytes()
