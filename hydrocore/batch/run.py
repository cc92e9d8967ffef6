"""A batch: do what is missing or changed, then sum up."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from hydrocore import phrases
from hydrocore.batch import folders, summary, workers
from hydrocore.batch.job import Job, Outcome
from hydrocore.errors import InputError
from hydrocore.io.folders import FACTS, comparable, station_files, station_folders
from hydrocore.io.options import ReadOptions, StationFiles
from hydrocore.io.reading import load_all
from hydrocore.io.sources import load
from hydrocore.io.writing import write_whole
from hydrocore.views.tables import as_csv_file
from hydrocore.watershed.network import Node, read_nodes
from hydrocore.workers import local_cores
from hydrocore.workspace.checking import checked_settings
from hydrocore.workspace.display import Display
from hydrocore.workspace.watershed_reading import plan_of_folder

MOST_WORKERS = 61  # Windows allows no more


@dataclass(frozen=True, eq=False)
class Batch:
    table: pd.DataFrame
    unchanged: int  # stations whose earlier results stand
    cautions: tuple[str, ...]


def _stations(
    folder: Path, output: Path, options: ReadOptions
) -> tuple[dict[str, Callable[[], StationFiles]], list[str]]:
    """By name, what gives each one's files. Subfolders are read only in their turn, as there may be thousands."""
    paths = station_folders(folder, output)
    table = folder / FACTS
    nodes = {comparable(node.station): node for node in (read_nodes(load(table)) if table.is_file() else ())}
    if not paths or any(node.site or node.gauge or node.neighbour for node in nodes.values()):
        plan = plan_of_folder(folder, options, output=output)
        return {name: partial(replace, project) for name, project in plan.projects.items()}, plan.problems

    def files(path: Path) -> StationFiles:
        facts: dict[str, Any] = nodes.get(comparable(path.name), Node("")).facts
        return StationFiles(tuple(load_all(station_files(path))), replace(options, **facts))

    strays = sorted(nodes.keys() - {comparable(path.name) for path in paths})
    problem = f"{FACTS}: no subfolder is named exactly {phrases.listing(strays)}. Correct the name." if strays else ""
    return {path.name: partial(files, path) for path in paths}, [problem] * bool(strays)


def run_batch(
    folder: Path,
    output: Path,
    options: ReadOptions,
    settings: Mapping[str, Any],
    *,
    worker_count: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> Batch:
    display = Display(checked_settings(settings).units)
    if worker_count is not None and not 1 <= worker_count <= MOST_WORKERS:
        raise InputError(f"There cannot be {worker_count} workers. Give 1 to {MOST_WORKERS}, or use --scheduler.")
    if output.resolve() == folder.resolve():
        raise InputError("The results would land among the stations' own files. Choose another folder with -o.")
    stations, problems = _stations(folder, output, options)
    rows: list[dict[str, Any]] = []
    unchanged = 0

    def note(row: dict[str, Any]) -> None:
        rows.append(row)
        progress(len(rows), len(stations))

    def finish(name: str, fingerprint: str, outcome: Outcome) -> None:
        folders.store(output / folders.folder_name(name), fingerprint, outcome)
        note(outcome.row)

    def jobs() -> Iterator[Job]:
        nonlocal unchanged
        for name, files in stations.items():
            try:
                results = folders.results_folder(output, name)
                own = files()
            except InputError as refusal:
                finish(name, "", Outcome.failure(name, refusal))
                continue
            job = Job(name, own.uploads, own.options, settings)
            if row := folders.finished_row(results, job.fingerprint):
                unchanged += 1
                note(row)
            else:
                yield job

    progress(0, len(stations))
    count = min(worker_count or local_cores(), len(stations), MOST_WORKERS)
    for job, outcome in workers.on_cluster(jobs(), scheduler) if scheduler else workers.on_this_machine(jobs(), count):
        finish(job.station, job.fingerprint, outcome)
    table = summary.summary_table(rows)
    write_whole(output / folders.SUMMARY, as_csv_file(table))
    write_whole(output / folders.INDEX, summary.index_page(table, display))
    problems += [
        f"{phrases.listing(rows['station'], 12)}: {problem}" for problem, rows in table.groupby("problem", sort=False)
    ]
    return Batch(table, unchanged, tuple(problems))
