"""Starting the dashboard."""

import gc
import importlib
import os
import socket
import sys
import threading
from typing import Annotated

from hydrocore import compiling
from hydrocore.cli.application import application
from hydrocore.cli.flags import flag
from hydrocore.errors import InputError


def _require_free(port: int) -> None:
    with socket.socket() as probe:
        if os.name == "posix":
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", port))
        except (OSError, OverflowError):
            raise InputError(f"Port {port} is in use or not allowed. Choose another with --port.") from None


def _load_pages() -> None:
    try:
        importlib.import_module("hydrocore.ui")
        importlib.import_module("hydrocore.ui.warm_up").rehearse_first_page()
    finally:
        # What imports make lives for good, so the collector is kept from searching it, now and later.
        gc.freeze()
        gc.enable()


@application.command()
def app(
    port: Annotated[int | None, flag(says="The port on 127.0.0.1; by default 8501 or the next free one.")] = None,
    browser: Annotated[
        bool, flag("--browser/--no-browser", says="Open a browser tab, where there is a screen.")
    ] = True,
    work_folder: Annotated[
        str | None, flag(says='Where to keep work, or "off". By default your data folder.', shows="FOLDER")
    ] = None,
) -> None:
    """Start the dashboard."""
    import runpy

    from hydrocore.home import WORK_FOLDER_VARIABLE, dashboard_folder

    if work_folder is not None:
        os.environ[WORK_FOLDER_VARIABLE] = work_folder
    if port is not None:
        _require_free(port)
    if compilers := compiling.begin():
        print("Preparing the models for this computer. This happens once, and takes some seconds.", flush=True)
        for compiler in compilers:
            compiler.wait()
    # Streamlit reads the .streamlit/config.toml beside the script, which keeps the server on this machine.
    sys.argv = ["streamlit", "run", str(dashboard_folder() / "app.py")]
    sys.argv += [] if port is None else [f"--server.port={port}"]
    sys.argv += [] if browser else ["--server.headless=true"]
    # The pages' libraries load while the server starts and the browser fetches its own.
    gc.disable()
    importlib.import_module("streamlit.web.bootstrap")
    threading.Thread(target=_load_pages, daemon=True).start()
    runpy.run_module("streamlit", run_name="__main__")
