"""What a report says, whether it becomes a page or a workbook."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache, cached_property

import pandas as pd

from hydrocore.analyses.budget.compose import begin_other_stations
from hydrocore.analyses.catalogue import ANALYSES, chosen_analyses
from hydrocore.analyses.explore.choices import Pins
from hydrocore.analyses.explore.compose import pin_words
from hydrocore.analyses.overview.compose import begin_other_constituents
from hydrocore.analyses.registry import has_loads
from hydrocore.errors import InputError
from hydrocore.io.options import ReadOptions
from hydrocore.records.cautions import SMALL_IMPACT, Caution
from hydrocore.records.site import Site
from hydrocore.report import summary
from hydrocore.report.methods import Methods, methods_of
from hydrocore.views.station.edits import edits_table
from hydrocore.views.view import Block, Chart, Heading, Section, Table, View
from hydrocore.workspace.context import Context
from hydrocore.workspace.display import Display
from hydrocore.workspace.opening import as_project
from hydrocore.workspace.settings import Settings

FIRST_CAUTIONS = 2
_ALWAYS_LISTED = ("constituent", "units", "year_start", "method", "correction")


@dataclass(frozen=True, eq=False)
class Chapter:
    view: View
    essentials: Sequence[Block] = ()  # the main blocks, and those of the tabs that every reader needs
    others: Sequence[Section] = ()
    refusal: str = ""

    @cached_property
    def diagnostics(self) -> list[Block]:
        """Each tab's blocks under its title. They are worked out only for an appendix or a workbook."""
        tabs = ((section.title, section.reported()) for section in self.others)
        return [block for title, blocks in tabs if blocks for block in (Heading(title), *blocks)]

    @property
    def blocks(self) -> list[Block]:
        return [*self.essentials, *self.diagnostics]


@dataclass(frozen=True, eq=False)
class Report:
    overview: View
    place: str
    site: Site
    chapters: Sequence[Chapter]
    provenance: Sequence[Block]
    methods: Methods
    display: Display
    appendix: bool

    def tables(self) -> Iterator[tuple[str, Table]]:
        """Each with the title of its chapter."""
        parts = [
            ("Summary", self.overview.main),
            *((chapter.view.title, chapter.blocks) for chapter in self.chapters),
            ("For reviewers", self.provenance),
        ]
        return ((title, block) for title, blocks in parts for block in blocks if isinstance(block, Table))

    def body(self) -> Iterator[View]:
        """Each chapter's essentials, without what an earlier page has said or shown."""
        first = self.overview
        said = {first.headline, *self.first_cautions, *(b for b in first.main if isinstance(b, str))}
        said |= {block.title for block in first.main if isinstance(block, Chart)}
        for view, blocks in ((chapter.view, chapter.essentials) for chapter in self.chapters):
            yield replace(
                view,
                answer="" if view.headline in said else view.headline,
                figures=[figure for figure in view.figures if figure not in first.figures and figure.value != "–"],
                main=[block for block in blocks if not (isinstance(block, Chart) and block.title in said)],
                cautions=(),
                other_cautions=[caution for caution in view.further_cautions if caution not in said],
            )
            said |= set(view.all_cautions)

    @property
    def first_cautions(self) -> list[Caution]:
        """The gravest of those that could move the answer."""
        return [caution for caution in self.overview.further_cautions if caution.impact >= SMALL_IMPACT][
            :FIRST_CAUTIONS
        ]

    @property
    def unplaced_cautions(self) -> list[Caution]:
        """Those that fit neither on the first page nor in a chapter."""
        held = {caution for chapter in self.chapters for caution in chapter.view.all_cautions}
        return [caution for caution in self.overview.further_cautions if caution not in {*held, *self.first_cautions}]


def chapter(name: str, context: Context, beside: Sequence[str] = ()) -> Chapter:
    """An analysis that the record cannot bear says why. A tab that has a chapter `beside` it is not repeated."""
    analysis = ANALYSES[name]
    try:
        view = analysis.compose(context)
    except InputError as refusal:
        return Chapter(View(analysis.title, f"This analysis cannot be made. {refusal}"), refusal=str(refusal))
    own = [title for title in beside if title != analysis.title]
    tabs = [section for section in view.sections if not section.on_request and section.title not in own]
    essentials = [block for tab in tabs if tab.title in analysis.essentials for block in tab.reported()]
    return Chapter(view, [*view.main, *essentials], [tab for tab in tabs if tab.title not in analysis.essentials])


def _written(value: object) -> str:
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
    return text.removesuffix(".0") if isinstance(value, float) else text


def _choices(
    title: str, chosen: dict[str, object], defaults: dict[str, object], note: str = "", always: Sequence[str] = ()
) -> Block:
    rows = [
        (name, _written(value))
        for name, value in chosen.items()
        if value is not None and (value != defaults[name] or name in always)
    ]
    return Table(title, pd.DataFrame(rows, columns=["name", "value"]), note) if rows else f"{title}: none."


def _provenance(context: Context) -> list[Block]:
    project = as_project(context)
    uploads = [*project.uploads, *(upload for files in project.attachments.values() for upload in files)]
    rows = dict.fromkeys((upload.name, len(upload.data), upload.sha256) for upload in uploads)
    files = pd.DataFrame(list(rows), columns=["file", "bytes", "sha256"])
    settings = dict(project.settings)
    if pins := context.settings.of(Pins).plots:
        settings["pinned_plots"] = "; ".join(map(pin_words, pins))
    notes = pd.DataFrame({"note": context.station.notes})
    title_of_notes = "Notes on reading"
    if summary.is_of_many_sites(context):
        title_of_notes += f" {context.station.site.name}"
    return [
        Table("Input files", files),
        _choices("Corrections to the reading", asdict(project.options), asdict(ReadOptions())),
        *([Table(title_of_notes, notes)] if len(notes) else []),
        edits_table(context.station, context.display) if project.edits else "Edits: none.",
        _choices(
            "Settings",
            settings,
            Settings().flat,
            "The others are at this version's defaults.",
            _ALWAYS_LISTED,
        ),
    ]


def _with_plots_drawn(found: Chapter) -> Chapter:
    essentials = [
        replace(each, draw=cache(each.draw)) if isinstance(each, Chart) else each for each in found.essentials
    ]
    for block in essentials:
        if isinstance(block, Chart):
            block.draw()
    return replace(found, essentials=essentials)


def gather(context: Context, draws_plots: bool = False) -> Report:
    """Run every chosen analysis. Plots are drawn later, by whoever shows them.

    With `draws_plots`, those of the chapters are drawn now, while other cores are busy with the other constituents.
    """
    context = context.with_constituent()
    names = chosen_analyses(context)
    if "budget" in names:
        begin_other_stations(context)
    if has_loads(context):
        begin_other_constituents(context, summary.MOST_CONSTITUENTS)
    titles = [ANALYSES[name].title for name in names]
    chapters = [chapter(name, context, titles) for name in names]
    if draws_plots:
        chapters = [_with_plots_drawn(each) for each in chapters]
    overview = summary.compose(context)
    for each in chapters if context.settings.appendix else ():
        _ = each.diagnostics  # so that the methods describe them too
    return Report(
        overview,
        summary.place(context),
        context.station.site,
        chapters,
        _provenance(context),
        methods_of(context, overview.title if summary.is_of_many_sites(context) else None),
        context.display,
        context.settings.appendix,
    )
