from hydrocore import ui
from hydrocore.analyses.oxygen import chosen_scan, compose_scan
from hydrocore.oxygen.criteria import CRITERIA
from hydrocore.ui import controls, session
from hydrocore.ui.forms import logger_place
from hydrocore.views.oxygen import spectral

with ui.page("Oxygen", ui.Need.OXYGEN) as context:
    logger_place.ask(context.station)
    with ui.toolbar():
        controls.choose("oxygen_days", {days: f"{days} days" for days in (4, 3, 5, 6)}, width=110)
        with controls.folded("Reach"):
            controls.number("depth_m")
            controls.number("velocity_ms")
            controls.number("bod_mgl")
            controls.number("salinity")
        with controls.folded("Thresholds"):
            for name, criterion in CRITERIA.items():
                controls.entry(
                    f"{criterion.title} {criterion.sign}", "oxygen_thresholds", name, criterion.threshold, 0.05
                )
    with ui.toolbar():
        controls.choose("oxygen_window", spectral.window_choices(chosen_scan(context)), width=210)
    ui.show(
        compose_scan(context),
        context,
        picks={"All windows": lambda days: session.current().change(oxygen_window=days[0])},
    )
