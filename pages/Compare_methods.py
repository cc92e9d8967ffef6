from dataclasses import replace

from hydrocore import ui
from hydrocore.analyses import compare
from hydrocore.loads.estimators import TITLES
from hydrocore.ui import controls


def design_controls() -> None:
    with controls.row():
        controls.choose("method")
        controls.number("storm_samples", 0, 36, 1, width=180)
        controls.number("tolerance_pct", 1, 100, 1, width=180)


with ui.page("Compare methods", ui.Need.FLOW, ui.Need.SAMPLES) as context:
    with ui.toolbar():
        controls.period(context.station.flow.index)
    tabs = {
        "Residuals": lambda: controls.choose("residuals_of", {None: "The recommended method"} | TITLES, width=250),
        "Advice": lambda: controls.number("storm_samples", 0, 36, 1, width=180),
        "Sampling design": design_controls,
    }
    view, has_load = compare.compose(context), context.station.unit_of(context.constituent).has_load
    # The trend has a page of its own.
    view = replace(view, sections=[section for section in view.sections if section.title != "Trend"])
    ui.show(view, context, tabs if has_load else {})
