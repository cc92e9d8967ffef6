"""A program written against a release keeps working. A release's record is never changed."""

import json
from pathlib import Path

import pytest

import hydrocore as hc
from tests.release import interface
from tests.release.results import RESULTS

RELEASES = [json.loads(path.read_text("utf-8")) for path in sorted(Path(__file__).parent.glob("*.*.*.json"))]
POSITIONAL = ("POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")


def offered(part):
    """By name, what each release recorded in this part."""
    names = dict.fromkeys(name for release in RELEASES for name in release.get(part, ()))
    return {name: [release[part][name] for release in RELEASES if name in release.get(part, ())] for name in names}


def assert_still_binds(released, now):
    positional = [each for each in released if each[1] in POSITIONAL]
    assert now[: len(positional)] == positional
    assert [each for each in released if each not in now] == []
    assert [each for each in now if each not in released and each[2] == "required"] == []


def test_bad_input_is_still_a_value_error():
    assert issubclass(hc.InputError, ValueError)


@pytest.mark.parametrize("name", offered("functions"))
def test_a_released_call_still_binds_with_the_same_defaults(name):
    for released in offered("functions")[name]:
        assert_still_binds(released, interface.functions()[name])


@pytest.mark.parametrize("command", offered("flags"))
def test_a_released_command_keeps_its_flags(command):
    now = interface.flags()[command]
    assert all(released.items() <= now.items() for released in offered("flags")[command])


@pytest.mark.parametrize("line", offered("csv_columns"))
def test_released_csv_columns_keep_their_names_and_places(line):
    now = interface.csv_columns(line)
    assert all(len(released) > 1 and now[: len(released)] == released for released in offered("csv_columns")[line])


def test_released_page_addresses_stay():
    assert {address for release in RELEASES for address in release["addresses"]} <= set(interface.addresses())


def test_released_settings_keep_their_names_and_defaults():
    assert all(release.get("settings", {}).items() <= interface.settings().items() for release in RELEASES)


@pytest.mark.parametrize("name", RESULTS)
def test_a_released_result_keeps_its_attributes_columns_and_methods(name):
    now = interface.result_parts(name)
    for released in offered("results")[name]:
        assert released.keys() <= now.keys()
        for attribute, parts in released.items():
            if parts and isinstance(parts[0], list):
                assert_still_binds(parts, now[attribute])
            elif parts and name in ("counted curve", "counted comparison"):
                # The changelog of 0.4.0 has the upgrade step.
                counted = [part.replace("_kg", "_count").replace("_mgl", "_per_100ml") for part in parts]
                assert now[attribute][: len(parts)] == counted, attribute
            elif parts:
                assert now[attribute][: len(parts)] == parts, attribute
