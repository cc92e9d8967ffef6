"""What each column of a station's files was taken for."""

from dataclasses import dataclass


def key_of_column(source: str, label: str) -> str:
    """The key that singles out one file's column in `columns` and `units`."""
    return f"{source}:{label}"


@dataclass(frozen=True)
class ReadColumn:
    source: str
    label: str
    kind: str  # a variable, or a role such as "date"
    name: str  # of its constituent, or the label of the column that a flag speaks of
    unit: str
    is_unit_assumed: bool
    why: str  # it is not taken for what its name suggests

    @property
    def key(self) -> str:
        return key_of_column(self.source, self.label)
