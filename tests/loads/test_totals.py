import gc

import numpy as np
import pytest

import hydrocore as hc
from hydrocore.records.periods import water_years
from hydrocore.stats.gaussian_process import Posterior
from tests.made import power_law_river, sampled


def test_months_add_up_to_years():
    loads = hc.estimate_loads(sampled(power_law_river()))
    months = loads.totals("month")["load_kg"]
    assert months.groupby(months.index.year).sum().to_numpy() == pytest.approx(
        loads.totals("year")["load_kg"], rel=1e-12
    )


def test_a_water_year_is_named_for_the_year_it_ends_in():
    loads = hc.estimate_loads(sampled(power_law_river(years=2)))
    assert loads.totals()["days"].to_dict() == {2001: 365, 2002: 365}
    assert loads.totals(year_start="03-16")["days"].to_dict() == {2001: 166, 2002: 365, 2003: 199}


def test_a_period_counts_its_missing_days():
    river = power_law_river(years=2)
    river.iloc[100:200, 0] = np.nan
    totals = hc.estimate_loads(sampled(river.iloc[:-30])).totals()
    assert totals["missing_days"].tolist() == [100, 30]


def test_a_steady_concentration_gives_its_closed_form_load_yield_and_mean():
    river = power_law_river(years=1, b=1, sigma=0)
    year = hc.estimate_loads(sampled(river, area_km2=50), method="rating").totals().iloc[0]
    load = 20 * river["discharge_m3s"].sum()
    assert list(year[["load_kg", "yield_kg_km2", "flow_weighted_mgl"]]) == pytest.approx([load, load / 50, 20 / 86.4])


@pytest.mark.exhaustive
def test_intervals_cover_nine_in_ten_true_loads_when_residuals_persist():
    covered = []
    for seed in range(40):
        river = power_law_river(seed, years=6, kept=0.93)
        true = 86.4 * river.prod(axis=1).groupby(water_years(river.index)).sum()
        totals = hc.estimate_loads(sampled(river), method="rating").totals()
        covered += list(true.between(totals["low_kg"], totals["high_kg"]))
    assert 0.84 < np.mean(covered) < 0.97


def test_the_fitted_model_is_let_go_once_its_realisations_are_drawn():
    def posteriors():
        gc.collect()
        return sum(type(each) is Posterior for each in gc.get_objects())

    before, loads = posteriors(), hc.estimate_loads(sampled(power_law_river()))
    assert posteriors() > before
    loads.totals()
    assert posteriors() <= before
