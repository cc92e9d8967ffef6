"""A paragraph for a paper's methods section. It is written from the results that were really made."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from hydrocore import __version__, phrases
from hydrocore.records.edits import CONFIRM, LEAVE_OUT
from hydrocore.references import Reference
from hydrocore.views.kinds import KINDS
from hydrocore.workspace.context import Context


@dataclass(frozen=True)
class Methods:
    paragraph: str
    references: Sequence[str]


def methods_of(context: Context, sites: str | None = None) -> Methods:
    """`context` must be the one that composed the report. `sites` words the subject of a report on many."""
    cited: set[Reference] = set()

    def cite(*sources: Reference) -> str:
        cited.update(sources)
        return f" ({'; '.join(source.short for source in sources)})" if sources else ""

    subject = f"The record of {context.station.site.name} was" if sites is None else f"The records of {sites} were"
    sentences = [f"{subject} analysed with Hydrocore {__version__}."]
    done = Counter(edit.action for edit in context.station.edits)
    for verb, count in {"excluded": done.pop(LEAVE_OUT, 0), "corrected": done.total() - done[CONFIRM]}.items():
        if count:
            sentences.append(f"{phrases.count(count, 'reading or stretch was', 'readings or stretches were')} {verb}.")
    if mends := {mend.words for mend in context.mends}:
        what = phrases.count(
            len(mends),
            "reading or stretch that screening found wrong was",
            "readings or stretches that screening found wrong were",
        )
        sentences.append(f"{what} corrected or left out automatically.")
    if period := context.settings.period:
        sentences.append(f"The models of loads were fitted to the days {phrases.period(period)}.")
    order = [type(step.result) for step in context.steps.values()]
    for result in sorted((step.result for step in context.final_steps), key=lambda each: order.index(type(each))):
        if (kind := KINDS.get(type(result))) and kind.methods:
            sentences += kind.methods(result, cite)
    return Methods(" ".join(dict.fromkeys(sentences)), [source.full for source in sorted(cited)])
