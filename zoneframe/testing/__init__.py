"""The conformance kit: a suite of checks for each kind of plugin, and Hypothesis strategies."""

from zoneframe.testing.constraint import ConstraintSuite
from zoneframe.testing.evaluator import EvaluatorSuite
from zoneframe.testing.objective import ObjectiveSuite
from zoneframe.testing.predictor import PredictorSuite
from zoneframe.testing.search import SearchSuite
from zoneframe.testing.staffing import StaffingSuite
from zoneframe.testing.strategies import cities, histories, plans, studies, zones
from zoneframe.testing.surrogate import SurrogateSuite

__all__ = [
    "ConstraintSuite",
    "EvaluatorSuite",
    "ObjectiveSuite",
    "PredictorSuite",
    "SearchSuite",
    "StaffingSuite",
    "SurrogateSuite",
    "cities",
    "histories",
    "plans",
    "studies",
    "zones",
]
