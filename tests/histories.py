"""Histories and dispatch logs whose true parameters are known."""

import datetime as dt

import numpy as np
from scipy.signal import lfilter

import zoneframe as zf


def yearly(rates, first=2010, **fields):
    periods = [zf.Period(first + year) for year in range(len(rates))]
    return zf.History(periods=periods, rates=rates, **fields)


def forecast(name, history, city, ahead=1, draws=200, seed=0, **options):
    rng = np.random.default_rng(seed)
    predictor = zf.plugin("predictor", name, **options)
    return predictor.predict(history, city, ahead=ahead, draws=draws, rng=rng)


def neighbour_means(city):
    """W, dense."""
    weights = np.zeros((len(city.beats),) * 2)
    for beat, neighbours in enumerate(city.neighbours):
        weights[beat, list(neighbours)] = 1 / len(neighbours)
    return weights


def wandering(beats, years, seed, shock=0.05, own=0.08):
    """Rates whose logarithms walk at random, together and apart."""
    rng = np.random.default_rng(seed)
    steps = rng.normal(0, shock, (years, 1)) + rng.normal(0, own, (years, beats))
    return rng.uniform(2000, 6000, beats) * np.exp(np.cumsum(steps, axis=0))


def daily_log(rates, first, end, seed, memory=0.7):
    """A log at `rates` calls a day by beat, in which a busy or slow day makes the next one so."""
    rng = np.random.default_rng(seed)
    days = (end - first).days
    moods = lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.normal(size=(3, days + 50)))[:, 50:]
    season = 0.15 * np.sin(2 * np.pi * (first.toordinal() + np.arange(days)) / 365.25)
    counts = rng.poisson(np.outer(np.exp(0.1 * moods[0] + season), rates)).ravel()
    day, beat = np.divmod(np.repeat(np.arange(len(counts)), counts), len(rates))
    seconds = 86_400 * day + rng.integers(0, 86_400, len(day))
    order = np.argsort(seconds)
    day, beat = day[order], beat[order]
    return zf.CallLog(
        received=np.datetime64(first, "s") + seconds[order],
        beat=beat,
        wait_minutes=rng.exponential(4 * np.exp(0.2 * moods[1] + season)[day]),
        travel_minutes=rng.gamma(4, 1.5 * np.exp(0.1 * moods[2])[day]),
        on_scene_minutes=rng.exponential(30, len(day)),
        priority=rng.integers(0, 2, len(day)),
        priorities=("urgent", "routine"),
    )


def since(log, date: dt.date):
    return log.received >= np.datetime64(date)
