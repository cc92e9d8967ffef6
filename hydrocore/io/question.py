"""What we ask where the files leave a doubt, with the answer that we propose."""

import math
from dataclasses import dataclass, replace
from typing import Any

from hydrocore.declarations import as_flags, changed_fields, declarations
from hydrocore.errors import InputError
from hydrocore.io.options import SEPARATORS, Layout, ReadOptions
from hydrocore.io.sheets.sheet import source_parts
from hydrocore.messages import choose
from hydrocore.records.cautions import SMALL_IMPACT
from hydrocore.records.units import Variable

IMPLAUSIBLE_UNIT = "implausible-unit"
# Other cautions warn of what these could spoil.
UNNAMED = "unnamed-substance"
RAIN_IN_TENTHS = "rain-in-tenths"

MAY_BE_CONFIRMED = ("implausible-values", "mixed-bases")  # where to keep the reading is no choice of its own


@dataclass(frozen=True)
class Question:
    """What a file leaves open. "Yes" takes the proposed answer.

    Attributes
    ----------
    code
        Its kind, such as "unknown-column".
    source, column
        The file and the column that it is about.
    text
        The question, and the reason for it.
    answer
        The choices that "yes" stands for.
    is_applied
        Whether the station is read with that answer already.
    impact
        For an answer that is applied, the share by which another could move a result.
    stops
        The variables that no analysis may use until it is answered.
    """

    code: str
    source: str
    column: str
    text: str
    answer: ReadOptions
    is_applied: bool = False
    impact: float = SMALL_IMPACT
    stops: tuple[Variable, ...] = ()

    @property
    def is_used(self) -> bool:
        """Whether analyses use the column before the answer."""
        return self.is_applied or self.code in (UNNAMED, RAIN_IN_TENTHS)

    @property
    def withholds_flow(self) -> bool:
        """Whether a column that is named as flow waits for its unit."""
        return self.code == IMPLAUSIBLE_UNIT and Variable.DISCHARGE in self.answer.columns.values()

    @property
    def is_proposal(self) -> bool:
        """A reading that is probably wrong has an answer that confirms it, which only the user may give."""
        return math.isfinite(self.impact)

    def answer_for(self, several_files: bool) -> ReadOptions:
        """Another file may have a column of the same name, which holds something else."""
        if not several_files:
            return self.answer
        file = source_parts(self.source)[0]
        own = {
            name: {f"{file}:{label}": choice for label, choice in getattr(self.answer, name).items()}
            for name in ("columns", "units")
        }
        return replace(self.answer, columns=own["columns"], units=own["units"])

    @property
    def choices(self) -> dict[str, Any]:
        """The answer, by the names of the options."""
        choices = changed_fields(replace(self.answer, layouts=()))
        names = {character: name for name, character in SEPARATORS.items()}
        for layout in self.answer.layouts:
            if layout.encoding:
                choices["encoding"] = layout.encoding
            else:
                choices["separator"] = names.get(layout.separator or "", layout.separator)
        return choices

    @property
    def flags(self) -> str:
        """The answer, for the command line."""
        return as_flags(self.choices, declarations(Layout) | declarations(ReadOptions))

    def refusal(self) -> InputError:
        return UnansweredError(self)

    @property
    def asking(self) -> str:
        """The question, and how to answer it."""
        if self.answer.confirm:
            return self.text + " If the record is right as it is, confirm that." + choose(self.choices)
        state = "It is read so for now. To confirm it" if self.is_applied else "If so"
        ways = [{"accept": True}, self.choices] if self.is_proposal else [self.choices]
        asking = self.text + f" {state}, answer on the Station page." + choose(*ways)
        if self.answer.decimal:
            asking += choose(decimal=",", lead="If not")
        if self.answer.dry_between:
            asking += choose(dry_between=False, lead="If not")
        if self.answer.units or self.answer.timezone or self.answer.elevation_m is not None:
            asking += " If not, give the right value in the same way."
        if self.code in MAY_BE_CONFIRMED:
            asking += choose(confirm=(self.code,), lead="If it is right as it is")
        return asking

    def __str__(self) -> str:
        return self.asking if self.answer.confirm else f"{self.source}: " + self.asking


class UnansweredError(InputError):
    """The files cannot be read until a question is answered."""

    def __init__(self, question: Question, cause: str = "") -> None:
        super().__init__(cause + " " + question.asking if cause else str(question))
        self.question = question
        self.cause = cause

    def __reduce__(self) -> tuple[type, tuple[Question, str]]:
        return UnansweredError, (self.question, self.cause)
