"""Redraw police patrol zones. The names here are the whole public API of the core."""

from zoneframe.engine.problem import Problem
from zoneframe.errors import InputError, PluginError
from zoneframe.hooks import API_VERSION, hookimpl
from zoneframe.interfaces import (
    Candidates,
    Constraint,
    Evaluator,
    Objective,
    Predictor,
    Search,
    Surrogate,
    SurrogateModel,
)
from zoneframe.loader import load
from zoneframe.registry import Registry, plugin
from zoneframe.study import Study
from zoneframe.values.algebra import Linear, ObjectiveForm, Row, Rules, SpanLimit, Term
from zoneframe.values.arrays import HOURS_PER_YEAR, Bools, Floats, Ints
from zoneframe.values.city import City
from zoneframe.values.demand import Demand, Shift
from zoneframe.values.evaluation import BeatMetrics, Evaluation, Move
from zoneframe.values.history import Forecast, History
from zoneframe.values.log import CallLog
from zoneframe.values.metrics import PriorityMetrics, ZoneMetrics
from zoneframe.values.period import Period
from zoneframe.values.result import Result, ScoredPlan
from zoneframe.values.settings import RunOptions, Sampling
from zoneframe.values.zone import Zone

__all__ = [
    "API_VERSION",
    "HOURS_PER_YEAR",
    "BeatMetrics",
    "Bools",
    "CallLog",
    "Candidates",
    "City",
    "Constraint",
    "Demand",
    "Evaluation",
    "Evaluator",
    "Floats",
    "Forecast",
    "History",
    "InputError",
    "Ints",
    "Linear",
    "Move",
    "Objective",
    "ObjectiveForm",
    "Period",
    "PluginError",
    "Predictor",
    "PriorityMetrics",
    "Problem",
    "Registry",
    "Result",
    "Row",
    "Rules",
    "RunOptions",
    "Sampling",
    "ScoredPlan",
    "Search",
    "Shift",
    "SpanLimit",
    "Study",
    "Surrogate",
    "SurrogateModel",
    "Term",
    "Zone",
    "ZoneMetrics",
    "hookimpl",
    "load",
    "plugin",
]
