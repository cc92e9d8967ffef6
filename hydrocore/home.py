"""Where the dashboard's scripts and demos are."""

from pathlib import Path

WORK_FOLDER_VARIABLE = "HYDROCORE_WORK_FOLDER"


def dashboard_folder() -> Path:
    """The folder that holds app.py and data/: inside the package when installed from a wheel, else beside it."""
    package = Path(__file__).resolve().parent
    return package / "dashboard" if (package / "dashboard" / "app.py").is_file() else package.parent
