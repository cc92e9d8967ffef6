"""A batch: do what is missing or changed, then sum up."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from hydrocore import phrases
from hydrocore.batch import folders, summary, workers
from hydrocore.batch.job import Job, Outcome
from hydrocore.errors import InputError
from hydrocore.io.options import ReadOptions
from hydrocore.io.reading import load_all
from hydrocore.io.writing import write_whole
from hydrocore.stats.threads import local_cores
from hydrocore.views.tables import as_csv_file
from hydrocore.workspace.checking import checked_settings
from hydrocore.workspace.display import Display

MOST_WORKERS = 61  # Windows allows no more


@dataclass(frozen=True, eq=False)
class Batch:
    table: pd.DataFrame
    unchanged: int  # stations whose earlier results stand
    cautions: tuple[str, ...]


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
    stations, facts = folders.station_folders(folder, output), folders.site_facts(folder)
    rows: list[dict[str, Any]] = []
    unchanged = 0

    def note(row: dict[str, Any]) -> None:
        rows.append(row)
        progress(len(rows), len(stations))

    def finish(name: str, fingerprint: str, outcome: Outcome) -> None:
        folders.store(output / name, fingerprint, outcome)
        note(outcome.row)

    def jobs() -> Iterator[Job]:
        nonlocal unchanged
        for path in stations:
            try:
                own: dict[str, Any] = facts.get(folders.comparable(path.name), {})
                job = Job(path.name, tuple(load_all(folders.station_files(path))), replace(options, **own), settings)
            except InputError as refusal:
                finish(path.name, "", Outcome.failure(path.name, refusal))
                continue
            if row := folders.finished_row(output / path.name, job.fingerprint):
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
    problems = [
        f"{phrases.listing(rows['station'], 12)}: {problem}" for problem, rows in table.groupby("problem", sort=False)
    ]
    if strays := sorted(facts.keys() - {folders.comparable(path.name) for path in stations}):
        problems.append(f"{folders.FACTS}: no subfolder is named exactly {phrases.listing(strays)}. Correct the name.")
    return Batch(table, unchanged, tuple(problems))
