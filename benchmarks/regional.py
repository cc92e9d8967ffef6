"""Leave-one-out validation of the regional models, on 35 real stations and on 350 made from them."""

from functools import partial

import numpy as np
import pandas as pd

import hydrocore as hc
from benchmarks.measure import report, seconds, shared


def validate(samples: pd.DataFrame, attributes: pd.DataFrame, method: str) -> None:
    hc.fit_region(hc.read_region(samples, attributes), "tp", method)


if __name__ == "__main__":
    paths = shared("catchments/ny-samples.csv"), shared("catchments/ny-catchments.csv")
    region, random = hc.read_region(*paths), np.random.default_rng(0)
    for label, method, bend in (
        ("ridge", "ridge", True),
        ("ridge, no bend", "ridge", False),
        ("stepwise", "stepwise", False),
    ):
        scores = hc.fit_region(region, "tp", method, bend=bend).scores["within_factor_2"]
        report(
            f"Within a factor of 2, of 35: {label}",
            scores["left out"],
            "",
            f"{scores['no attributes']} without attributes",
        )
    report(
        "35 stations: read and validate", seconds(lambda: hc.fit_region(hc.read_region(*paths), "tp")), "s", "target 2"
    )
    samples, attributes = (
        pd.concat([table.assign(station=table["station"] + f"-{copy}") for copy in range(10)], ignore_index=True)
        for table in (pd.read_csv(path, dtype={"station": "str"}) for path in paths)
    )
    numeric = attributes.select_dtypes("number").columns
    attributes[numeric] *= random.lognormal(0, 0.1, attributes[numeric].shape)
    for method in ("ridge", "stepwise"):
        took = seconds(partial(validate, samples, attributes, method), 1)
        report(f"350 stations: read and validate, {method}", took, "s", "target 60")
