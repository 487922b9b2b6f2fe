"""A whole plan from its inputs: the drift, less what was searched, and a pattern for each unit."""

import math
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import msgspec
import numpy as np
from msgspec.structs import replace

from sarwatch.domain.reports import Position
from sarwatch.domain.searches import Frame, Pattern, PlanInputs, PlanResult, Sighting
from sarwatch.search import drift, effort, weather_files
from sarwatch.search.detection import Particles, missed_by_tenth
from sarwatch.search.earth import Floats
from sarwatch.search.objects import MS_PER_KN
from sarwatch.search.scenario import (
    MODEL_VERSION,
    Scenario,
    ScenarioError,
    origins,
    period,
    written,
)
from sarwatch.search.summary import summarise
from sarwatch.search.sweep_widths import sweep_width
from sarwatch.search.weather import forcings

# The drift's version, then that of the detection and the placing. Raise the second with any change
# there that gives another result for the same inputs.
MODEL = f"{MODEL_VERSION}.3"

FRAMES = 9
MAX_AREAS_BYTES = 160_000
ASSUMED_WIND_KN = 20.0
LEAST_LEFT = 1e-4
POOR_SHARE = 0.75  # of what a square on the datum would find


class Planning:
    """The drift is run once, as far as the last search, and everything is weighed against it."""

    def __init__(self, inputs: PlanInputs, locate: Callable[[str], Path]) -> None:
        self._inputs, self._locate = inputs, locate
        self._scenario = scenario = msgspec.convert(inputs.scenario, Scenario)
        _, self._asked_for = period(scenario)
        ends = [u.arrives + timedelta(hours=u.endurance_h) for u in inputs.units if u.arrives]
        last = max([self._asked_for, *ends, *(each.end for each in inputs.searched)])
        longer = _run_until(scenario, last)
        try:
            self._drift = drift.run(longer, locate)
        except ScenarioError as error:
            why = f" The drift runs until the last search ends, at {written(last)}."
            raise ScenarioError(f"{error}{why * (last > self._asked_for)}") from None
        self.particles = particles_of(self._drift)
        self.weights: Floats = self._drift.weight
        for sweep in inputs.searched:
            self.weights = self.weights * missed_by_tenth(self.particles, sweep)[-1]
        if self.weights.sum() < LEAST_LEFT:
            raise ScenarioError(
                "The searches so far would all but certainly have found it, so this scenario is "
                "probably wrong. Try another position, time or object."
            )

    def result(self) -> PlanResult:
        warnings = list(self._drift.warnings)
        sighting = self._sighting(warnings)
        frames, datum = self.frames()
        if frames[datum].ashore >= 0.05:
            share = f"{frames[datum].ashore:.0%}"
            warnings.append(f"{share} is ashore, where no pattern looks: search the shore too.")
        patterns = tuple(self._patterns(sighting, warnings))
        return PlanResult(
            MODEL, frames, datum, sighting, self.searched_pos, patterns, tuple(warnings)
        )

    @property
    def searched_pos(self) -> float:
        return round(max(0.0, 1 - float(self.weights.sum())), 4)

    def frames(self) -> tuple[tuple[Frame, ...], int]:
        """Evenly through the drift, and at the time asked about, whose place is also given."""
        first, last = self._drift.times[0], self._drift.times[-1]
        minutes = (last - first) / timedelta(minutes=1)
        even = (first + timedelta(minutes=minutes * n // (FRAMES - 1)) for n in range(FRAMES))
        apart = (last - first) / (4 * FRAMES)
        times = sorted({self._asked_for, *(t for t in even if abs(t - self._asked_for) > apart)})
        whole, datum = [self._frame(time) for time in times], times.index(self._asked_for)
        # Outlines are thinned until they fit, the datum's last of all.
        for own, others in ((1, 3), (1, 6), (3, 12), (12, 24)):
            frames = tuple(_thinned(f, own if f is whole[datum] else others) for f in whole)
            if len(msgspec.json.encode(frames)) <= MAX_AREAS_BYTES:
                return frames, datum
        raise ScenarioError("The areas are in too many pieces to keep. Give fewer alternatives.")

    def _frame(self, time: datetime) -> Frame:
        found = summarise(self._drift.at(time)._replace(weight=self.weights))
        centre = Position(found.centre.lat, found.centre.lon)
        return Frame(
            time, centre, found.radius_50_nm, found.radius_95_nm, found.ashore, found.areas
        )

    def _sighting(self, warnings: list[str]) -> Sighting:
        sighting = self._inputs.sighting
        if sighting.wind_kn is not None or not self._inputs.units:
            return sighting
        if (wind_kn := self._wind_on_scene_kn()) is None:
            wind_kn = ASSUMED_WIND_KN
            warnings.append(f"Sweep widths assume {wind_kn:g} kn of wind: give `sighting.wind_kn`.")
        return replace(sighting, wind_kn=round(wind_kn, 1))

    def _wind_on_scene_kn(self) -> float | None:
        """The strongest over the particles from the first arrival on, if there is any wind."""
        scenario, speeds = self._drift.scenario, []
        first = min(unit.arrives for unit in self._inputs.units if unit.arrives)
        with weather_files.sources([*map(self._locate, scenario.files)]) as from_files:
            if not (scenario.wind or from_files.get("wind")):
                return None
            wind, _ = forcings(scenario, from_files)
            for time in (first, *(each for each in self._drift.times if each > first)):
                cloud = self._drift.at(time)
                found = np.abs(wind.at(time.timestamp(), cloud.lat[::50], cloud.lon[::50]))
                if (known := found[~np.isnan(found)]).size:
                    speeds.append(float(known.mean()) / MS_PER_KN)
        return max(speeds, default=None)

    def _patterns(self, sighting: Sighting, warnings: list[str]) -> Iterator[Pattern]:
        """Each unit looks for what those before it would have missed."""
        weights, coast, route = self.weights, self._drift.coast, self._scenario.route
        intended = [(each.lat, each.lon) for each in route.waypoints] if route else []
        for number, unit in enumerate(self._inputs.units, 1):
            width = sweep_width(unit, sighting)
            if width.nm <= 0:
                raise ScenarioError(f"Unit {number} cannot see that target in that visibility.")
            is_land = coast.is_land if coast else None
            found = effort.propose(self.particles, weights, unit, width, is_land, intended)
            if found is None:
                raise ScenarioError(
                    f"Nothing is afloat while unit {number} is on scene: it is ashore, or not yet "
                    "adrift. Leave `units` out to see where."
                )
            pattern, weights = found
            closest_nm = effort.closest_spacing_nm(unit, width)
            if pattern.kind != "sector" and pattern.spacing_nm <= closest_nm:
                warnings.append(
                    f"Pattern {number}'s legs are {closest_nm:g} NM apart, the closest that are "
                    "worth steering, so the unit's spare time goes on a wider area."
                )
            if unit.pattern and pattern.pos < POOR_SHARE * pattern.datum_square_pos:
                warnings.append(
                    f"Pattern {number}, as asked for, has a {pattern.pos:.1%} chance, and a square "
                    f"on the datum has {pattern.datum_square_pos:.1%}. Leave `pattern` out to "
                    "see the best."
                )
            if pattern.over_land:
                share = f"{pattern.over_land:.0%}"
                warnings.append(
                    f"{share} of pattern {number} is over land: change it on the chart."
                )
            yield pattern
        if len(self._inputs.units) > 1:
            warnings.append("Patterns may overlap. Keep the units apart by height or by time.")


def particles_of(run: drift.Drift) -> Particles:
    times_s = np.array([time.timestamp() for time in run.times])
    # One that is not yet adrift waits where it will start, and cannot be found there.
    may_wait = times_s < max(each.latest for each in origins(run.scenario)).timestamp()
    waiting = may_wait[:, None] & (run.lat == run.lat[0]) & (run.lon == run.lon[0])
    return Particles(times_s, run.lat, run.lon, ~run.ashore & ~waiting)


def _run_until(scenario: Scenario, last: datetime) -> Scenario:
    """The same start, with enough hours to reach `last`."""
    _, end = period(scenario)
    more_s = math.ceil((last - end).total_seconds())
    return replace(scenario, hours=(scenario.hours or 0) + more_s / 3600) if more_s else scenario


def _thinned(frame: Frame, step: int) -> Frame:
    def thin(ring: list[list[float]]) -> list[list[float]]:
        stride = max(1, min(step, len(ring) // 12))
        kept = [p for n, p in enumerate(ring[:-1]) if n % stride == 0 or abs(p[0]) == 180]
        return [*kept, ring[0]]

    features: list[dict[str, Any]] = []
    for feature in frame.areas["features"]:
        polygons = [[*map(thin, polygon)] for polygon in feature["geometry"]["coordinates"]]
        features.append(feature | {"geometry": feature["geometry"] | {"coordinates": polygons}})
    return replace(frame, areas=frame.areas | {"features": features})
