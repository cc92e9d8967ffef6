"""Results as files to hand on: an HTML report, a workbook, and a saved project."""
