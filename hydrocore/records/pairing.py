"""Readings of two series that share a row of a file, as a bottle does with the turbidity that was read from it."""

import numpy as np

from hydrocore.records.series import Series


def in_own_row(samples: Series, other: Series) -> np.ndarray:
    """For each sample, the position of the other series' reading in the same row, or −1."""
    found = np.full(len(samples), -1)
    beside = {origin.source: origin for origin in reversed(other.origins)}
    for own in samples.origins:
        if not own.source or (theirs := beside.get(own.source)) is None:
            continue
        # The columns of a long table share no row.
        if not own.cells.index.equals(theirs.cells.index):
            continue
        sample_rows = samples.rows_of(own.ids)
        other_rows = other.rows_of(theirs.ids)
        is_pair = (sample_rows >= 0) & (other_rows >= 0)
        found[sample_rows[is_pair]] = other_rows[is_pair]
    return found
