from hydrocore import ui
from hydrocore.analyses import screening
from hydrocore.ui.forms import exclusions

with ui.page("Screening") as context:
    found = screening.chosen_screening(context)
    ui.show(screening.compose(context), context, {"main": lambda: exclusions.suspect_controls(found, context.station)})
