from hydrocore import ui
from hydrocore.loads.estimate import ESTIMATORS
from hydrocore.loads.rating import CORRECTIONS
from hydrocore.ui import controls
from hydrocore.views import loads


def totals_controls() -> None:
    with controls.row():
        controls.switch("By", "totals_by", loads.PERIOD_NAMES)
        controls.switch("As", "totals_quantity", loads.TOTAL_QUANTITIES)


with ui.page("Daily loads", ui.Need.FLOW, ui.Need.SAMPLES) as context:
    with controls.row():
        controls.choose("Method", "method", {name: estimator.title for name, estimator in ESTIMATORS.items()})
        if context.settings.method == "rating":
            controls.choose("Bias correction", "correction", CORRECTIONS, width=170)
        controls.period(context.station.flow.index)
    ui.show(loads.compose(context), context, {"Totals": totals_controls})
