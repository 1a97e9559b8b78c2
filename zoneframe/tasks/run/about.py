"""Describes a study for its reports."""

from functools import partial

import attrs

from zoneframe.model.demand import Demand
from zoneframe.model.results.about import About, PluginSummary
from zoneframe.model.study_data import StudyData
from zoneframe.plugin.method import Method, chosen_plugins
from zoneframe.plugin.registry import Registry, first_line


def describe_study(data: StudyData, method: Method, designed_for: Demand) -> About:
    summary = partial(plugin_summary, method.registry)
    return About(
        **{field.name: getattr(data, field.name) for field in attrs.fields(StudyData)},
        designed_for=designed_for,
        options=method.options,
        plugins={kind: summary(plugin) for kind, plugin in chosen_plugins(method).items()},
        constraints=tuple(map(summary, method.constraints)),
    )


def plugin_summary(registry: Registry, plugin: object) -> PluginSummary:
    return PluginSummary(registry.name_of(plugin), first_line(type(plugin)))
