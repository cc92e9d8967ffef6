"""How each result is shown, written once for the pages, the report and the command line."""
