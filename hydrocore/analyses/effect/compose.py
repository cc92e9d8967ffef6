"""The page Before and after."""

from hydrocore.analyses.effect import view as views
from hydrocore.analyses.effect.choices import EffectFit, EffectStudy
from hydrocore.analyses.registry import Page, register
from hydrocore.errors import InputError, require_choice
from hydrocore.messages import ANY_VALUE, choose
from hydrocore.views.view import View
from hydrocore.watershed.effect import watershed_effect
from hydrocore.watershed.network import path_from
from hydrocore.workspace.context import Context

# The demo's sewage works was upgraded, and a tributary was not.
OF_THE_DEMO = EffectStudy("Millford", "Clay Brook", "2018-10-01")


def chosen_study(context: Context) -> EffectStudy:
    """By default the station that is shown is the treated one, and the first that is not below it is the control."""
    chosen = context.settings.of(EffectStudy)
    watershed = context.watershed
    is_demo = watershed.is_synthetic and {OF_THE_DEMO.treated, OF_THE_DEMO.control} <= watershed.stations.keys()
    usual = OF_THE_DEMO if is_demo else EffectStudy(context.station.site.name)
    treated = chosen.treated if chosen.treated in watershed.stations else usual.treated
    links = {node.station: node.downstream for node in watershed.nodes}
    others = [name for name in watershed.stations if name != treated]
    apart = [name for name in others if name not in path_from(str(treated), links)]  # those below it were treated too
    control = next((name for name in (chosen.control, usual.control, *apart, *others) if name in others), None)
    return EffectStudy(treated, control, chosen.change or usual.change)


def has_control(context: Context) -> bool:
    has_others = context.is_demo_outlet or len(context.watershed.stations) > 1
    return has_others and bool(context.station.constituents)


@register(
    "effect",
    views.TITLE,
    37,
    has_control,
    by_default=lambda context: context.settings.of(EffectStudy).change is not None,
    essentials=(views.TEXTBOOK,),
    page=Page(15, "Watershed", views.TITLE, "pages/Before_and_after.py", "difference"),
)
def compose(context: Context) -> View:
    chosen = context.settings.of(EffectStudy)
    for name in filter(None, (chosen.treated, chosen.control)):
        require_choice("station", name, context.watershed.stations)
    study = chosen_study(context)
    if study.control and study.change is None:
        raise InputError("Give the date of the change." + choose(effect_change=ANY_VALUE))
    options = context.settings.thinned_period | context.settings.arguments(EffectFit)
    key = context.with_constituent().settings.constituent
    effect = context.run_on(
        context.watershed, watershed_effect, study.treated, study.control, key, change=study.change, **options
    )
    return views.view(effect, context.display)
