"""A worker of the command `report`. It prepares itself while the command reads the files."""

import gc
from importlib import import_module

from hydrocore import compiling, workers

if __name__ == "__main__":
    workers.tune_process()
    gc.disable()  # the libraries and the compiler make millions of objects, which live until the end
    import_module("hydrocore.analyses.overview.compose")
    compiling.run_wrtds()
    gc.freeze()
    gc.enable()
    workers.serve()
