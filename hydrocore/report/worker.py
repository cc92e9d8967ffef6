"""A worker of the command `report`. It prepares itself while the command reads the files."""

from importlib import import_module

from hydrocore import compiling, workers

if __name__ == "__main__":
    workers.tune_process()
    import_module("hydrocore.analyses.overview.compose")
    compiling.run_wrtds()
    workers.serve()
