"""Headings for the library's columns, where a column's own name will not do. Keyed by the name or its unitless stem."""

HEADINGS = {
    "a": "a (kg/d at 1 m³/s)",
    "b": "b",
    "s2": "S²",
    "e": "E, bias",
    "m": "M, error",
    "r": "R",
    "total": "Total, all days",
    "sampled_days": "On sampled days",
    "low": "90% low",
    "high": "90% high",
    "censored": "Non-detect",
    "non_detects": "Non-detects",
    "flow_weighted": "Flow-weighted concentration",
    "interval_days": "Days between samples",
    "ks_distance": "K–S distance",
    "p_value": "p",
    "residual": "Residual (ln)",
    **{f"{side}_{level}": f"{level}% {side}" for side in ("low", "high") for level in (70, 90, 95)},
}
# Fractions that are shown in percent, beside any column whose name ends in _share, _error or _bias.
SHARES = {"e", "m"}
