"""Against a local stand-in for the USGS Water Data API: GeoJSON in pages linked by rel=next, and samples as CSV."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest

import hydrocore as hc
from hydrocore.io.usgs_service import fetch_files
from hydrocore.records.units import Variable
from tests.browser.driver import free_port

FULL, FLOW_ONLY, EMPTY, UNKNOWN, BROKEN, SLOW, NO_SAMPLES, LIMITED, BAD_KEY = SITES = [f"0100000{n}" for n in range(9)]
TWO_SERIES = "01000010"
FLAKY = "01000011"
SITES += [TWO_SERIES, FLAKY]
SAMPLE_HEADER = (
    "Location_Identifier,Activity_TypeCode,Activity_StartDate,Activity_StartTime,Activity_StartTimeZone,"
    "Result_ResultDetectionCondition,Result_Characteristic,Result_SampleFraction,Result_Measure,Result_MeasureUnit,"
    "DetectionLimit_MeasureA,DetectionLimit_MeasureUnitA,USGSpcode\n"
)
SAMPLES = (
    f"USGS-{FULL},Sample - Routine,2020-01-02,10:00:00,EST,,Phosphorus,Unfiltered,0.08,mg/L,,,00665\n"
    f"USGS-{FULL},Sample - Routine,2020-01-04,10:00:00,EST,Not Detected,Phosphorus,Unfiltered,,,0.01,mg/L,00665\n"
)

MARKS = {2: {"qualifier": ["ESTIMATED", "ICE"]}, 5: {"approval_status": "Provisional"}}


def feature(name, geometry=None, **properties):
    return {"type": "Feature", "id": name, "geometry": geometry, "properties": properties}


class StandIn(BaseHTTPRequestHandler):
    def do_GET(self):
        query = parse_qs(urlsplit(self.path).query)
        site = next((site for site in SITES if site in self.path), UNKNOWN)
        if site == SLOW:
            self.server.released.wait(20)
        if site in (LIMITED, BAD_KEY):
            return self.reply("{}", "application/json", 429 if site == LIMITED else 403)
        if site in (BROKEN, SLOW) or (site == NO_SAMPLES and "/samples-data/" in self.path):
            return self.reply("<html>Bad request</html>", "text/html", 400)
        if "/samples-data/" in self.path:
            return self.reply(SAMPLE_HEADER + SAMPLES * (site == FULL), "text/csv")
        features, links = [], []
        if "/monitoring-locations/" in self.path and site != UNKNOWN:
            point = {"type": "Point", "coordinates": [-75.5, 39.0]}
            features = [
                feature(
                    f"USGS-{site}",
                    point,
                    monitoring_location_name="MADE-UP CREEK",
                    drainage_area=100,
                    altitude=10,
                    time_zone_abbreviation="EST",
                )
            ]
        elif "/continuous/" in self.path:
            about = {"monitoring_location_id": f"USGS-{site}", "parameter_code": "00300", "approval_status": "Approved"}
            features = [
                feature(
                    f"{probe}{hour}", time=f"2020-01-02T0{hour}:00:00+00:00", value=value, time_series_id=probe, **about
                )
                for probe, value, hours in (("bank", "2", 2), ("middle", "9", 4))
                for hour in range(hours)
            ]
        elif "/daily/" in self.path and site == TWO_SERIES:
            about = {"monitoring_location_id": f"USGS-{site}", "parameter_code": "00060", "statistic_id": "00003"}
            features = [
                feature(f"{name}{day}", time=f"2020-01-{day:02}", value=cfs, time_series_id=name, **about)
                for name, cfs, days in (("powerhouse", "100", range(1, 21)), ("total", "300", range(11, 26)))
                for day in days
            ]
        elif site == FLAKY and "cursor" in query and not self.server.has_failed:
            self.server.has_failed = True
            return self.reply("{}", "application/json", 503)
        elif "/daily/" in self.path and site in (FULL, FLOW_ONLY, NO_SAMPLES, FLAKY):
            first = int(query.get("cursor", [1])[0])
            about = {"monitoring_location_id": f"USGS-{site}", "parameter_code": "00060", "statistic_id": "00003"}
            features = [
                feature(str(n), time=f"2020-01-0{n}", value=f"{n}00", **about, **MARKS.get(n, {}))
                for n in range(first, min(first + 2, 6))
            ]
            following = f"http://{self.headers['Host']}{self.path.partition('&cursor')[0]}&cursor={first + 2}"
            links = [{"rel": "next", "href": following}] * (first < 5)
        page = {"type": "FeatureCollection", "features": features, "numberReturned": len(features), "links": links}
        return self.reply(json.dumps(page), "application/json")

    def reply(self, body, kind, status=200):
        self.send_response(status)
        self.send_header("Content-Type", kind)
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def service():
    with ThreadingHTTPServer(("127.0.0.1", 0), StandIn) as server:
        server.released = threading.Event()
        server.has_failed = False
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.released.set()
        server.shutdown()


def test_flow_from_every_page_samples_and_facts_arrive(service):
    station = hc.fetch_usgs(FULL, service=service)
    assert station.flow.tolist() == pytest.approx([n * 2.8316846592 for n in range(1, 6)])
    assert station.samples("tp").to_numpy().tolist() == [[0.08, False], [0.01, True]]
    site = station.site
    assert (site.name, site.area_km2, site.latitude, site.longitude) == ("MADE-UP CREEK", 258.9988, 39.0, -75.5)


def test_a_site_without_samples_gives_its_flow_alone(service):
    assert [upload.name for upload in fetch_files(FLOW_ONLY, service=service).files] == [f"USGS-{FLOW_ONLY}-flow.csv"]


@pytest.mark.parametrize(
    ("site", "words"),
    [
        (EMPTY, "no daily flow and no samples"),
        (UNKNOWN, "has no site"),
        (LIMITED, "too many requests.*API_USGS_PAT"),
        (BAD_KEY, "wrong or expired key.*API_USGS_PAT"),
        (BROKEN, "could not be"),
        ("Choptank", "not a USGS site number"),
    ],
)
def test_a_request_that_brings_nothing_says_why(service, site, words):
    with pytest.raises(hc.InputError, match=words):
        hc.fetch_usgs(site, service=service)


def test_the_marks_of_the_flow_are_kept(service):
    notes = " ".join(hc.fetch_usgs(FULL, service=service).notes)
    assert all(
        f"1 value {mark}" in notes
        for mark in ("flagged as estimated", "marked as affected by ice", "marked as provisional")
    )


def test_the_flow_is_kept_when_the_samples_fail(service):
    station = hc.fetch_usgs(NO_SAMPLES, service=service)
    assert len(station.flow) == 5
    assert station.cautions_about()[0].code == "download-failed"


def test_sensors_come_on_request_on_the_sites_own_clock(service):
    oxygen = hc.fetch_usgs(FULL, "2020-01-01", "2020-01-05", service=service, sensors=True).of(
        Variable.DISSOLVED_OXYGEN
    )[0]
    assert (oxygen.variable, oxygen.values.tolist(), str(oxygen.times[0])) == (
        "dissolved_oxygen",
        [9] * 4,
        "2020-01-01T19:00:00",
    )


def test_a_silent_service_times_out(service):
    with pytest.raises(hc.InputError, match="did not finish answering in 1 s"):
        hc.fetch_usgs(SLOW, service=service, timeout=1)


def test_being_offline_gets_a_plain_message():
    with pytest.raises(hc.InputError, match="Check your connection"):
        hc.fetch_usgs(FULL, service=f"http://127.0.0.1:{free_port()}")


def test_series_that_disagree_are_not_joined(service):
    station = hc.fetch_usgs(TWO_SERIES, service=service)
    assert station.flow.tolist() == pytest.approx([300 * 0.028316846592] * 15)
    assert "download-failed" in [caution.code for caution in station.reading_cautions]


def test_a_download_goes_on_after_a_page_has_failed(service):
    assert hc.fetch_usgs(FLAKY, service=service).flow.count() == 5
