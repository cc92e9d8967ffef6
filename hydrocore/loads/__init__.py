"""Load estimators, their totals and their comparison."""
