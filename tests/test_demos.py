import io

import pandas as pd
import pytest

from data.make_demos import demo_texts
from hydrocore.home import dashboard_folder


def test_the_demo_files_are_what_the_seeded_script_makes():
    for name, text in demo_texts().items():
        stored = (dashboard_folder() / "data" / name).read_text(encoding="utf-8")
        assert stored.startswith("# synthetic: yes")
        pd.testing.assert_frame_equal(
            *(pd.read_csv(io.StringIO(each), comment="#") for each in (stored, text)), rtol=2e-3
        )


def test_the_farmland_demo_has_rain_outages_and_non_detects(farmland):
    assert farmland.site.synthetic
    assert farmland.rain.count() == len(farmland.flow) > farmland.flow.count()
    assert farmland.samples("srp")["censored"].any()


def test_one_flood_dominates_the_flashy_demo(flashy):
    loads = (flashy.flow * flashy.samples("ss")["concentration_mgl"])["2022-10-01":]
    assert loads.count() == 365
    assert loads.max() / loads.sum() == pytest.approx(0.6, abs=0.25)
