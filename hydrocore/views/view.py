"""The parts of a View. All their text is plain: each front end escapes it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from hydrocore.errors import InputError

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    detail: str = ""
    help: str = ""


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    draw: Callable[[], "Figure"]
    caption: str = ""


@dataclass(frozen=True, eq=False)
class Table:
    """`frame` keeps the library's column names and units. `Display` turns them into the reader's."""

    title: str
    frame: pd.DataFrame
    caption: str = ""
    brief: Sequence[str] = ()  # the columns for a narrow screen, if not all

    @property
    def shown(self) -> pd.DataFrame:
        return self.frame[list(self.brief)] if self.brief else self.frame


class Heading(str):
    """A line of text that names what follows."""


Block = Chart | Table | str


@dataclass(frozen=True, eq=False)
class Section:
    """A tab. Its blocks are built only when it is opened."""

    title: str
    build: Callable[[], Sequence[Block]]
    on_request: bool = False  # slow, or waiting for the user's input, and so left out of reports

    def blocks(self) -> Sequence[Block]:
        """A tab that the record cannot bear says why, and leaves the rest of the View standing."""
        try:
            return self.build()
        except InputError as refusal:
            return [str(refusal)]

    def reported(self) -> Sequence[Block]:
        """For a report, which drops a tab that has only a remark to offer."""
        blocks = self.blocks()
        return blocks if any(not isinstance(block, str) for block in blocks) else ()


@dataclass(frozen=True, eq=False)
class View:
    title: str
    headline: str
    figures: Sequence[KeyFigure] = ()
    main: Sequence[Block] = ()
    sections: Sequence[Section] = ()
    cautions: Sequence[str] = ()
    method: Sequence[str] = field(default=(), repr=False)
    citation: str = ""
