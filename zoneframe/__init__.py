"""Redraw police patrol zones. The names here are the whole public API of the core."""

from zoneframe.api.loading import load
from zoneframe.api.study import Result, Study
from zoneframe.errors import InputError, PluginError
from zoneframe.model.algebra import (
    Cuts,
    Linear,
    Medians,
    ObjectiveForm,
    Row,
    Rules,
    SpanLimit,
    Term,
    ZoneTotal,
)
from zoneframe.model.arrays import HOURS_PER_YEAR, Bools, Floats, Ints
from zoneframe.model.beat_metrics import BeatMetrics
from zoneframe.model.demand import Demand, Shift
from zoneframe.model.evaluation import Evaluation, Move
from zoneframe.model.geography.areas import Areas
from zoneframe.model.geography.city import City
from zoneframe.model.geography.travel import Travel
from zoneframe.model.metrics import PriorityMetrics, ZoneMetrics
from zoneframe.model.options.run_options import RunOptions, Sampling
from zoneframe.model.options.targets import Pattern, Roster, Targets
from zoneframe.model.patrol import Patrol
from zoneframe.model.plan import Plan
from zoneframe.model.records.history import Forecast, History
from zoneframe.model.records.log import CallLog
from zoneframe.model.records.observed import Observations, ObservedMeans
from zoneframe.model.records.period import Period
from zoneframe.model.results.result import ScoredPlan
from zoneframe.model.units import Transfer
from zoneframe.model.zone import Zone
from zoneframe.plugin.hooks import API_VERSION, hookimpl
from zoneframe.plugin.problem import Problem
from zoneframe.plugin.protocols import (
    Candidates,
    Constraint,
    Evaluator,
    Objective,
    Predictor,
    Search,
    Staffing,
    Surrogate,
    SurrogateModel,
)
from zoneframe.plugin.registry import Registry, plugin
from zoneframe.plugin.shift_plan import ShiftPlan

__all__ = [
    "API_VERSION",
    "HOURS_PER_YEAR",
    "Areas",
    "BeatMetrics",
    "Bools",
    "CallLog",
    "Candidates",
    "City",
    "Constraint",
    "Cuts",
    "Demand",
    "Evaluation",
    "Evaluator",
    "Floats",
    "Forecast",
    "History",
    "InputError",
    "Ints",
    "Linear",
    "Medians",
    "Move",
    "Objective",
    "ObjectiveForm",
    "Observations",
    "ObservedMeans",
    "Patrol",
    "Pattern",
    "Period",
    "Plan",
    "PluginError",
    "Predictor",
    "PriorityMetrics",
    "Problem",
    "Registry",
    "Result",
    "Roster",
    "Row",
    "Rules",
    "RunOptions",
    "Sampling",
    "ScoredPlan",
    "Search",
    "Shift",
    "ShiftPlan",
    "SpanLimit",
    "Staffing",
    "Study",
    "Surrogate",
    "SurrogateModel",
    "Targets",
    "Term",
    "Transfer",
    "Travel",
    "Zone",
    "ZoneMetrics",
    "ZoneTotal",
    "hookimpl",
    "load",
    "plugin",
]
