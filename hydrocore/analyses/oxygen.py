"""The spectral diagnostics of oxygen, and daily metabolism."""

from contextlib import suppress

from hydrocore.analyses.registry import Page, has_oxygen, register
from hydrocore.errors import InputError
from hydrocore.oxygen.metabolism.estimate import Metabolism, estimate_metabolism
from hydrocore.oxygen.scan import OxygenScan, scan_oxygen
from hydrocore.views.oxygen import gas_exchange, metabolism, spectral
from hydrocore.views.view import Section, View
from hydrocore.workspace.context import Context

_OF_METABOLISM = ("depth_m", "k600", "tracer_k600", "tracer_sd", "salinity", "low_oxygen_mgl")


def chosen_scan(context: Context) -> OxygenScan:
    settings = context.settings
    options = {name: getattr(settings, name) for name in ("depth_m", "velocity_ms", "bod_mgl", "salinity")}
    options |= {"days": settings.oxygen_days, "thresholds": dict(settings.oxygen_thresholds) or None}
    return context.run(scan_oxygen, **{name: value for name, value in options.items() if value is not None})


def scan_if_possible(context: Context) -> OxygenScan | None:
    with suppress(InputError):
        return chosen_scan(context)
    return None


def chosen_metabolism(context: Context) -> Metabolism:
    options = {name: getattr(context.settings, name) for name in _OF_METABOLISM}
    return context.run(estimate_metabolism, **{name: each for name, each in options.items() if each not in (None, ())})


@register(
    "metabolism",
    "Metabolism",
    80,
    has_oxygen,
    essentials=("Seasons",),
    page=Page(20, "Oxygen", "Metabolism", "pages/Metabolism.py", "eco"),
)
def compose_metabolism(context: Context) -> View:
    found, display = chosen_metabolism(context), context.display
    exchange = Section("Gas exchange", lambda: gas_exchange.blocks(found, scan_if_possible(context), display))
    return metabolism.view(found, display).with_section(exchange)


@register("oxygen", "Oxygen", 90, has_oxygen, page=Page(10, "Oxygen", "Oxygen", "pages/Oxygen.py", "bubble_chart"))
def compose_scan(context: Context) -> View:
    return spectral.view(chosen_scan(context), context.display)
