"""What people download: each file is made here from the same five flows."""

import gzip
import io
import json
import tarfile
import zipfile

import h5py
import numpy as np
import pandas as pd
import pytest
import scipy
import xlsxwriter

import hydrocore as hc
from hydrocore.io import limits
from hydrocore.io.sheets import parquet
from hydrocore.io.sources import Upload

FLOWS = pd.Series([1.5, 2.25, 8.0, 4.5, 3.0], pd.date_range("2021-03-14", periods=5, name="date"), name="discharge_m3s")
CSV = FLOWS.to_csv().encode()
CUBIC_FEET = FLOWS / 0.028316846592


def read(data, name="river", **options):
    return hc.read_station(Upload(name, data.encode() if isinstance(data, str) else data), **options)


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return stream.getvalue()


def tarred():
    stream, entry = io.BytesIO(), tarfile.TarInfo("flow.csv")
    entry.size = len(CSV)
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        archive.addfile(entry, io.BytesIO(CSV))
    return stream.getvalue()


def classic_netcdf():
    stream = io.BytesIO()
    file = scipy.io.netcdf_file(stream, "w")
    file.createDimension("time", 5)
    time, flow = (file.createVariable(name, kind, ("time",)) for name, kind in (("time", "d"), ("q", "h")))
    time[:], time.units = 24 * np.arange(5), "hours since 2021-03-14 00:00"
    flow[:], flow.units, flow.long_name, flow.scale_factor = 4 * FLOWS, "m3 s-1", "river discharge", 0.25
    file.flush()
    return stream.getvalue()


def netcdf_4():
    stream = io.BytesIO()
    with h5py.File(stream, "w") as file:
        time = file.create_dataset("time", data=np.arange(6.0))
        time.attrs["units"] = "days since 2021-03-14"
        time.make_scale()
        flow = file.create_dataset("q", data=[*FLOWS, -1.0])
        flow.attrs.update({"units": "m3/s", "long_name": "discharge", "_FillValue": -1.0})
        flow.dims[0].attach_scale(time)
    return stream.getvalue()


def usgs_json():
    about = {"monitoring_location_id": "USGS-05999000", "parameter_code": "00060", "statistic_id": "00003"}
    days = ({"properties": about | {"time": f"{day:%F}", "value": str(q)}} for day, q in CUBIC_FEET.items())
    return json.dumps({"type": "FeatureCollection", "features": list(days)})


def waterml_2(heading=""):
    points = "".join(
        f"<w:point><w:MeasurementTVP><w:time>{day:%F}</w:time><w:value>{q}</w:value></w:MeasurementTVP></w:point>"
        for day, q in CUBIC_FEET.items()
    )
    return (
        f'<?xml version="1.0"?>{heading}<w:Collection xmlns:w="urn:w" xmlns:o="urn:o" xmlns:x="urn:x">'
        "<o:OM_Observation>"
        f'<o:observedProperty x:title="Discharge"/><w:uom x:title="ft3/s"/>{points}</o:OM_Observation></w:Collection>'
    )


def workbook_with_a_stray_cell():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        for row, line in enumerate(CSV.decode().splitlines()):
            sheet.write_row(row, 0, line.split(","))
        sheet.write(1_048_575, 16_383, "x")
    return stream.getvalue()


KINDS = {
    "gzip": lambda: gzip.compress(CSV),
    "tar": tarred,
    "zip": lambda: zipped(**{"a/flow.csv": CSV, "__MACOSX/._flow.csv": b"\0", "readme.txt": "Flows of the river."}),
    "zip in a zip": lambda: zipped(inner=zipped(flow=CSV)),
    "parquet": lambda: FLOWS.to_frame().to_parquet(),
    "netcdf 3": classic_netcdf,
    "netcdf 4": netcdf_4,
    "json": usgs_json,
    "waterml": waterml_2,
    "stray cell": workbook_with_a_stray_cell,
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_file_gives_the_same_flows(kind):
    assert read(KINDS[kind]()).flow.dropna().to_dict() == pytest.approx(FLOWS.to_dict())


def test_the_fixed_rows_of_ghcn_are_in_tenths_and_lose_what_failed_a_check():
    days = ["   25   ", "  999 X ", "    0   ", *["-9999   "] * 28]
    assert read("USW00099999202102PRCP" + "".join(days) + "\n").rain.dropna().tolist() == [2.5, 0]


def test_an_entity_is_not_expanded():
    with pytest.raises(hc.InputError, match="document type, which is not read"):
        read(waterml_2('<!DOCTYPE a [<!ENTITY b "1">]>'))


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped(flow=data)])
def test_the_limit_holds_for_what_is_unpacked(pack, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 2**20)
    with pytest.raises(hc.InputError, match="unpacks to a file of over 1 MB"):
        read(pack(CSV + b"\n" * 2**20))


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (b"%PDF-1.7\n", "PDF"),
        (b"SQLite format 3\0", "SQLite"),
        (b"7z\xbc\xaf\x27\x1c\0", "7"),
        (b"\x89PNG\r\n", "picture"),
    ],
)
def test_what_is_not_read_is_refused_by_its_name(data, name):
    with pytest.raises(hc.InputError, match=name):
        read(data + bytes(100))


def test_a_parquet_files_zone_is_written_out_on_both_sides_of_a_change_of_clocks():
    moments = pd.to_datetime(["2021-01-15 12:00", None, "2021-07-15 12:00"]).tz_localize("America/St_Johns")
    sheet = parquet.read_sheet("zoned", pd.DataFrame({"time": moments, "flow": [1.0, 2, 3]}).to_parquet())
    assert sheet.cells[0].tolist() == ["time", "2021-01-15 12:00:00-0330", "", "2021-07-15 12:00:00-0230"]
