import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import hydrocore as hc
from hydrocore.home import WORK_FOLDER_VARIABLE

pytest_plugins = ["tests.commands"]
SHARED = Path(__file__).resolve().parents[2] / "shared"

# Tests run side by side, so each process, and each that it starts, keeps to one thread.
os.environ.setdefault("OMP_NUM_THREADS", "1")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def work_folder(tmp_path_factory):
    """No test, and no server that it starts, may touch the work in the user's own data folder."""
    os.environ[WORK_FOLDER_VARIABLE] = str(folder := tmp_path_factory.mktemp("work"))
    return folder


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the real records in ../shared are absent")
    return SHARED


@pytest.fixture(scope="session")
def choptank(shared):
    return hc.read_station(shared / "peers/choptank-flow.csv", shared / "peers/choptank-samples.csv")


@pytest.fixture(scope="session")
def arkansas(shared):
    return hc.read_station(shared / "peers/arkansas-flow.csv", shared / "peers/arkansas-samples.csv")


@pytest.fixture(scope="session")
def tarland(shared):
    return hc.read_station(shared / "rivers/tarland.csv", area_km2=51.7, latitude=57.11)


@pytest.fixture(scope="session")
def farmland():
    return hc.demo_station("farmland")


@pytest.fixture(scope="session")
def flashy():
    return hc.demo_station("flashy")
