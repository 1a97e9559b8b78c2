"""Fits the linear surrogate by weighted least squares."""

from collections.abc import Sequence
from functools import cached_property

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.surrogates.linear_model import BeatModel, LinearModel


def fit_linear(
    samples: Sequence[zf.Evaluation], weights: Sequence[float], ridge: float
) -> LinearModel:
    """The model is exact at the first sample, and is fitted on differences from it.

    A beat's prior is its on-scene hours plus a share of travel that is pooled over all
    zones, so a move that no sample made still gets a sensible coefficient.
    """
    centre = samples[0]
    labels = np.array([sample.labels for sample in samples])
    zones = [
        _ZoneSamples.of(zone, labels == label, samples, weights)
        for label, zone in enumerate(centre.zone_ids)
    ]
    priors = [_prior_features(centre, zone) for zone in centre.zone_ids]
    own = _on_scene_hours(centre)[:, None]
    pooled = _ridge(
        np.vstack([z.change @ prior[z.seen] for z, prior in zip(zones, priors, strict=True)]),
        np.vstack([z.hours - z.hours[0] - z.change @ own[z.seen] for z in zones]),
        np.concatenate([z.weights for z in zones]),
        None,
    )
    slopes = []
    for zone, prior in zip(zones, priors, strict=True):
        slope = own + prior @ pooled
        residual = zone.hours - zone.hours[0] - zone.change @ slope[zone.seen]
        slope[zone.seen] += _ridge(zone.change, residual, zone.weights, ridge)
        slopes.append(slope)
    return LinearModel(
        centre=centre,
        slope=np.stack(slopes, axis=1),
        intercept=np.array(
            [z.hours[0] - z.members[0] @ slope for z, slope in zip(zones, slopes, strict=True)]
        ),
        beats=tuple(_beat_model(zone, ridge) for zone in zones),
    )


def _beat_model(zone: "_ZoneSamples", ridge: float) -> BeatModel:
    """How far each beat's busy share and travel lie from its zone's."""
    seen = zone.seen
    present, offsets = zone.members[:, seen], _offsets(zone)
    slope, intercept = np.zeros((len(seen), len(seen), 2)), np.zeros((len(seen), 2))
    for place in range(len(seen)):
        rows = np.flatnonzero(present[:, place])
        weights, design, targets = zone.weights[rows], present[rows], offsets[rows, place]
        varied = np.flatnonzero((design != design[0]).any(axis=0))
        anchor = weights / weights.sum() if rows[0] else rows == 0  # the centre, if it can
        mean_design, mean = anchor @ design[:, varied].astype(float), anchor @ targets
        fitted = _ridge(design[:, varied] - mean_design, targets - mean, weights, ridge)
        slope[varied, place], intercept[place] = fitted, mean - mean_design @ fitted
    places = np.full(zone.members.shape[1], -1)
    places[seen] = np.arange(len(seen))
    return BeatModel(places, slope, intercept)


def _offsets(zone: "_ZoneSamples") -> zf.Floats:
    """By sample, beat that was seen, and figure."""
    present = zone.members[:, zone.seen]
    offsets = np.zeros((*present.shape, 2))
    for own, members, figures, units in zip(
        offsets, present, zone.figures, zone.units, strict=True
    ):
        if figures.busy is not None and len(figures.busy):
            homes = members.nonzero()[0].repeat(units)
            own[homes, 0] = figures.busy - figures.busy.sum() / len(figures.busy)
        if figures.beat_travel_minutes is not None:
            own[members, 1] = figures.beat_travel_minutes - (figures.travel_minutes or 0.0)
    return offsets


@attrs.frozen(eq=False, slots=False)
class _ZoneSamples:
    """The distinct sets of beats that one zone had in the samples; the centre's comes first."""

    members: zf.Bools
    figures: list[zf.ZoneMetrics]
    units: list[zf.Ints]
    """Each member's units in its fullest shift."""
    weights: zf.Floats
    hours: zf.Floats
    """Workload; the load offered to the queue, which differs where service time is fixed; and
    the hours of each call's first unit, which differ where several go."""

    @classmethod
    def of(
        cls, zone: str, inside: zf.Bools, samples: Sequence[zf.Evaluation], weights: Sequence[float]
    ) -> "_ZoneSamples":
        """`inside` marks the zone's beats in each sample. Of equal sets, the weightiest counts."""
        packed = np.packbits(inside, axis=1)
        distinct: dict[bytes, int] = {}
        for row in np.flatnonzero(packed.any(axis=1)).tolist():
            key = packed[row].tobytes()
            if key not in distinct or weights[row] > weights[distinct[key]]:
                distinct[key] = row
        rows = list(distinct.values())
        masks, figures = inside[rows], [samples[row].zones[zone] for row in rows]
        units = [samples[row].units[:, inside[row]].max(axis=0) for row in rows]
        hours = [
            (
                each.workload_hours,
                _offered_hours(each),
                own + each.calls * (each.travel_minutes or 0) / 60,
            )
            for each, own in zip(figures, masks @ _on_scene_hours(samples[0]), strict=True)
        ]
        return cls(masks, figures, units, np.array([weights[row] for row in rows]), np.array(hours))

    @cached_property
    def change(self) -> zf.Floats:
        """From the centre, in the beats that were `seen`."""
        present = self.members[:, self.seen]
        return np.asarray(present.astype(float) - present[0])

    @cached_property
    def seen(self) -> zf.Ints:
        return np.flatnonzero(self.members.any(axis=0))


def _offered_hours(figures: zf.ZoneMetrics) -> float:
    if figures.utilization is None:
        return figures.workload_hours
    return figures.utilization * figures.units * zf.HOURS_PER_YEAR


def _on_scene_hours(centre: zf.Evaluation) -> zf.Floats:
    return np.asarray(centre.demand.on_scene_minutes * np.asarray(centre.demand.calls) / 60)


def _prior_features(centre: zf.Evaluation, zone: str) -> zf.Floats:
    """For each beat, what drives the travel that it would add to a zone."""
    calls, travel = np.asarray(centre.demand.calls), centre.city.travel_minutes
    units = centre.demand.mean_units(centre.city)
    reach = np.zeros(len(calls)) if travel is None else travel[centre.members(zone)].mean(axis=0)
    observed = np.zeros(len(calls)) if centre.demand.hours is None else centre.demand.hours
    return np.column_stack([calls, calls * reach, units, units * reach, observed])


def _ridge(
    design: zf.Floats, targets: zf.Floats, weights: zf.Floats, penalty: float | None
) -> zf.Floats:
    """Weighted least squares. Without a penalty, columns get a slight one in their own scale."""
    weighted = design.T * weights
    gram = weighted @ design
    held = 1e-4 * np.diag(gram) + 1e-12 if penalty is None else np.full(len(gram), penalty)
    return np.asarray(np.linalg.solve(gram + np.diag(held), weighted @ targets))
