"""Attributes that are shares of a catchment's land, and so cannot add up to more than the whole."""

import re

import pandas as pd

from hydrocore import phrases
from hydrocore.errors import InputError

_LAND_USE = re.compile(
    r"(?i)forest|wood|farm|agri|crop|arable|pasture|paddy|grass|urban|built|森林|山林|農|水田|畑|市街"
)
_SHARE = re.compile(r"(?i)%|pct|percent|share|frac|率|比")
_ROUNDING = 1.02


def land_uses(attributes: pd.DataFrame) -> list[str]:
    return [name for name in attributes if _LAND_USE.search(name)]


def require_possible_shares(catchments: pd.DataFrame, fitted: pd.DataFrame) -> None:
    """The `fitted` stations show whether the whole is 1 or 100, and whether the kinds of land overlap."""
    names = [name for name in land_uses(fitted) if _SHARE.search(name) and name in catchments]
    if not names or fitted[names].max(axis=None) > 100:
        return
    whole = 1 if fitted[names].max(axis=None) <= 1 else 100
    shares = catchments[names].apply(pd.to_numeric, errors="coerce")
    for name in names:
        for catchment, share in shares.loc[(shares[name] < 0) | (shares[name] > whole), name].items():
            raise InputError(
                f"{phrases.quoted(name)} cannot be {share:g} for {catchment}. Give a share from 0 to {whole}."
            )
    totals = shares.sum(axis=1)
    if fitted[names].sum(axis=1).max() <= _ROUNDING * whole < totals.max():
        raise InputError(
            f"The land shares of {totals.idxmax()} add up to {totals.max():.4g}, which is more than {whole}. Take from "
            "one what you give to another."
        )
