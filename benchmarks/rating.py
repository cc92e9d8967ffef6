"""The L–Q curve on 45 years of daily samples."""

import hydrocore as hc
from benchmarks.measure import peak_megabytes, report, seconds, shared

if __name__ == "__main__":
    path = shared("rivers/maumee.csv")
    whole = seconds(lambda: hc.estimate_loads(hc.read_station(path), "tp", "rating").totals())
    report("Maumee: read, fit and totals", whole, "s", "target 1")
    report("Maumee: peak memory", peak_megabytes(), "MB", "target 500")
    station = hc.read_station(path)
    experiment = seconds(lambda: hc.sampling_experiment(station, "ss", start="2010-10-01", end="2011-09-30"))
    report("Sampling experiment: one year, intervals 2 to 30", experiment, "s", "target 0.2")
