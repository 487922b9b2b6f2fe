"""Places a unit's pattern where its effort has the best chance of success.

Each kind of pattern is tried from a few likely starts, then moved, turned and stretched while that
helps. The result is a good placement, not provably the best.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta
from functools import cached_property
from typing import NamedTuple, get_args

import numpy as np

from sarwatch.domain.searches import Pattern, PatternKind, Searcher, Sweep
from sarwatch.search import patterns
from sarwatch.search.detection import Particles, Plane, hazard, missed_by_tenth, scene
from sarwatch.search.earth import Flags, Floats
from sarwatch.search.manual import optimal_search_factor
from sarwatch.search.patterns import Point
from sarwatch.search.sweep_widths import AIRCRAFT, SweepWidth, shortest_leg_nm, track_length_nm

IsLand = Callable[[Floats, Floats], Flags]  # of latitudes and longitudes

MAX_LEGS = 60
USUAL_SECTOR_ROUNDS = 2  # a third runs the lines of the first again
MAX_SECTOR_ROUNDS = 12
# In poor conditions each pass counts as a fresh look, so unchecked the placing would pile its legs
# on one another. Beyond this coverage, a wider area is the better use of a unit's time.
MAX_COVERAGE = 4
SAMPLE = 1500  # particles that guide the placing; the chances that are given use them all
ROUNDS = 14
FINALISTS = 3
LAND_CELLS = 192  # a side, of the grid that stands in for the coastline during the placing


class Placement(NamedTuple):
    kind: PatternKind
    east_nm: float
    north_nm: float
    angle_deg: float
    spacing_nm: float
    legs: int  # of a sweep or creeping line; rounds of a sector search


def propose(
    particles: Particles,
    weights: Floats,
    unit: Searcher,
    width: SweepWidth,
    is_land: IsLand | None = None,
    route: Sequence[tuple[float, float]] = (),
) -> tuple[Pattern, Floats] | None:
    """The unit's pattern, and the weights that are left if it finds nothing.

    `weights` are not normalised, so chances add up from one search to the next. `route` is the
    casualty's intended one, for a track line. None if nothing is afloat to look for.
    """
    placer = _Placer(particles, weights, unit, width, is_land, route)
    if not placer.has_work:
        return None
    kinds = [unit.pattern] if unit.pattern else get_args(PatternKind)
    starts = [max(placer.starts(kind), key=placer.score) for kind in kinds]
    finalists = [placer.improved(each) for each in sorted(starts, key=placer.score)[-FINALISTS:]]
    square = placer.square_on_datum()
    if "expanding_square" in kinds:
        finalists.append(square)
    missed = {each: missed_by_tenth(particles, placer.sweep(each)) for each in (*finalists, square)}
    chances = {each: (1 - left) @ weights for each, left in missed.items()}
    over_land = {each: placer.over_land(each, exactly=True) for each in finalists}
    best = max(finalists, key=lambda each: chances[each][-1] * _steerable(over_land[each]))
    pattern = Pattern(
        unit,
        best.kind,
        placer.sweep(best),
        round(best.spacing_nm, 2),
        round(patterns.length_of(placer.track(best)), 1),
        round(float(chances[best][-1]), 4),
        tuple(round(float(each), 4) for each in chances[best]),
        round(float(chances[square][-1]), 4),
        math.ceil(over_land[best] * 100) / 100,
    )
    return pattern, weights * missed[best][-1]


def closest_spacing_nm(unit: Searcher, width: SweepWidth) -> float:
    """No legs are closer than the unit can steer, or than is worth steering."""
    length_nm = track_length_nm(unit)
    worth_nm = min(width.nm / MAX_COVERAGE, length_nm / 6)
    return round(max(shortest_leg_nm(unit), worth_nm, length_nm / MAX_LEGS**2 + 0.005), 2)


def _most_sector_rounds(unit: Searcher, width: SweepWidth) -> int:
    """A sector's radius is its track shared among its rounds, so a long track needs many of them.

    Only a unit that asks for a sector gets more than the usual. For any other, a pattern that
    covers new water is the better use of the time.
    """
    length_nm = track_length_nm(unit)
    densest_nm = math.sqrt(width.nm * length_nm / (math.pi * MAX_COVERAGE))  # as a radius
    worthwhile = min(MAX_SECTOR_ROUNDS, int(length_nm / (9 * densest_nm)))
    most = max(USUAL_SECTOR_ROUNDS, worthwhile if unit.pattern == "sector" else 0)
    return max(1, min(most, int(length_nm / (9 * shortest_leg_nm(unit)))))


def square_on_datum(
    particles: Particles, weights: Floats, unit: Searcher, width: SweepWidth
) -> Sweep:
    """What the manual would have the unit do, which a proposal is measured against."""
    placer = _Placer(particles, weights, unit, width, None, ())
    return placer.sweep(placer.square_on_datum())


class _Placer:
    def __init__(
        self,
        particles: Particles,
        weights: Floats,
        unit: Searcher,
        width: SweepWidth,
        is_land: IsLand | None,
        route: Sequence[tuple[float, float]],
    ) -> None:
        assert unit.arrives
        self._start, self._end = unit.arrives, unit.arrives + timedelta(hours=unit.endurance_h)
        self._width, self._length_nm = width, track_length_nm(unit)
        self._shortest_nm, self._closest_nm = shortest_leg_nm(unit), closest_spacing_nm(unit, width)
        self._most_rounds = _most_sector_rounds(unit, width)
        self._is_land = None if unit.craft in AIRCRAFT else is_land
        self._scores: dict[Placement, float] = {}

        row = int(np.abs(particles.times_s - self._start.timestamp()).argmin())
        self._plane = _plane_about(particles.lat[row], particles.lon[row], weights)
        whole = scene(particles, self._plane, self._start, self._end)
        findable = weights * whole.afloat.any(axis=0)
        self.has_work = bool(findable.sum() > 1e-6)
        if not self.has_work:
            return
        # Taken at even steps through the weights, so each stands for as much as the next.
        marks = (np.arange(SAMPLE) + 0.5) / SAMPLE * findable.sum()
        self._sample = whole.of(np.searchsorted(np.cumsum(findable), marks))
        middle = len(whole.east) // 2
        self._cloud = np.array([self._sample.east[middle], self._sample.north[middle]], dtype=float)
        self._spread_nm = max(0.1, math.sqrt(float(self._cloud.var(axis=1).mean())))
        self._route: list[Point] = []
        if len(route) > 1:
            east, north = self._plane.project(*np.array(route).T)
            self._route = list(zip(east - east.mean(), north - north.mean(), strict=True))

    def square_on_datum(self) -> Placement:
        """Centred where the object most likely is on arrival, with the manual's best spacing."""
        east, north = self._sample.east[0].astype(float), self._sample.north[0].astype(float)
        error_nm = max(0.1, float(np.median(np.hypot(east - east.mean(), north - north.mean()))))
        effort = self._width.nm * self._length_nm / error_nm**2
        radius_nm = error_nm * optimal_search_factor(effort, "point", self._width.conditions)
        spacing_nm = self._steered(4 * radius_nm**2 / self._length_nm)
        return Placement("expanding_square", east.mean(), north.mean(), 0, spacing_nm, 0)

    def starts(self, kind: PatternKind) -> Iterator[Placement]:
        _, axes = np.linalg.eigh(np.cov(self._cloud))
        axis_deg = math.degrees(math.atan2(*axes[:, 1])) % 180
        usual_nm = self.square_on_datum().spacing_nm
        for east, north in self._centres():
            if kind == "sector":
                for rounds in range(1, self._most_rounds + 1):
                    yield self._valid(Placement(kind, east, north, axis_deg, 0, rounds))
                continue
            for spacing_nm in (usual_nm, usual_nm / 2):
                even = math.sqrt(self._length_nm / spacing_nm)  # the legs of a square area
                shapes = {"parallel_sweep": (0.4, 0.8), "creeping_line": (1.3, 2)}.get(kind, (0,))
                angle_deg = axis_deg + 90 * (kind == "creeping_line")
                for shape in shapes:
                    for turn in (0, 180) if shape else (0,):
                        legs = round(even * shape)
                        start = Placement(kind, east, north, angle_deg + turn, spacing_nm, legs)
                        yield self._valid(start)

    def improved(self, best: Placement) -> Placement:
        size = 1.0
        for _ in range(ROUNDS):
            before, step_nm = best, size * self._spread_nm / 2
            for sign in (1, -1):
                for change in range(5):
                    east, north, angle_deg, spacing_nm, legs = best[1:]
                    tried = Placement(
                        best.kind,
                        east + sign * step_nm * (change == 0),
                        north + sign * step_nm * (change == 1),
                        angle_deg + sign * 30 * size * (change == 2),
                        spacing_nm * (1 + size / 2) ** (sign * (change == 3)),
                        legs + sign * max(1, round(legs * size / 4)) * (change == 4),
                    )
                    best = max(best, self._valid(tried), key=self.score)
            if best == before and (size := size / 2) < 0.1:
                break
        return best

    def score(self, placement: Placement) -> float:
        if placement not in self._scores:
            track, width = self.track(placement), self._width
            missed = np.exp(-hazard(self._sample, track, width.nm, width.conditions))
            steerable = _steerable(self.over_land(placement))
            self._scores[placement] = (1 - float(missed.mean())) * steerable
        return self._scores[placement]

    def over_land(self, placement: Placement, *, exactly: bool = False) -> float:
        if self._is_land is None:
            return 0.0
        points = np.array(self.track(placement))
        run = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(points, axis=0).T))])
        marks = np.concatenate([run, np.linspace(0, run[-1], 1000)])
        east, north = (np.interp(marks, run, each) for each in points.T)
        if exactly:
            return float(self._is_land(*self._plane.unproject(east, north)).mean())
        edges, land = self._land_grid
        return float(land[np.searchsorted(edges, north), np.searchsorted(edges, east)].mean())

    @cached_property
    def _land_grid(self) -> tuple[Floats, Flags]:
        """Cells that are finest at the middle. One counts as land if any of its corners is."""
        assert self._is_land
        reach_nm = float(np.abs(self._cloud).max()) + self._length_nm / 2
        widest = math.asinh(reach_nm / self._spread_nm)
        edges = self._spread_nm * np.sinh(np.linspace(-widest, widest, LAND_CELLS))
        lat, lon = self._plane.unproject(*np.meshgrid(edges, edges))
        at = np.pad(self._is_land(lat.ravel(), lon.ravel()).reshape(lat.shape), 1, mode="edge")
        return edges, at[1:, 1:] | at[1:, :-1] | at[:-1, 1:] | at[:-1, :-1]

    def track(self, placement: Placement) -> list[Point]:
        kind, east, north, angle_deg, spacing_nm, legs = placement
        if kind == "expanding_square":
            points = patterns.expanding_square(spacing_nm, 2 * MAX_LEGS, angle_deg)
        elif kind == "sector":
            points = patterns.sector(spacing_nm, angle_deg, legs)
        elif kind == "track_line":
            points = patterns.track_line(self._line(placement), spacing_nm)
        else:
            leg_nm = (self._length_nm - (legs - 1) * spacing_nm) / legs
            points = patterns.ladder(leg_nm, legs, spacing_nm, angle_deg)
        points = patterns.cut_to(points, self._length_nm + 1e-6, self._shortest_nm)
        return [(x + east, y + north) for x, y in points]

    def sweep(self, placement: Placement) -> Sweep:
        lat, lon = self._plane.unproject(*np.array(self.track(placement)).T)
        waypoints = tuple(zip(lat.round(5).tolist(), lon.round(5).tolist(), strict=True))
        return Sweep(waypoints, self._start, self._end, self._width.nm, self._width.conditions)

    def _line(self, placement: Placement) -> list[Point]:
        """The intended route, if the unit can run all of it; otherwise one straight leg."""
        each_way_nm = (self._length_nm - placement.spacing_nm) / 2
        if self._route:
            # On the inside of a bend, each end of a leg loses up to a spacing.
            route = patterns.thinned(self._route, self._shortest_nm + 2 * placement.spacing_nm)
            if 0 < patterns.length_of(route) <= each_way_nm:
                return route
        return patterns.ladder(each_way_nm, 1, 0, placement.angle_deg)

    def _valid(self, placement: Placement) -> Placement:
        """The nearest placement that is truly of its kind, in figures that can be steered."""
        kind, east, north, angle_deg, spacing_nm, legs = placement
        spacing_nm = self._steered(spacing_nm)
        if kind == "sector":
            legs = max(1, min(legs, self._most_rounds))
            spacing_nm = self._length_nm / (9 * legs)  # its radius
        elif kind == "parallel_sweep":
            legs = max(2, min(legs, int(math.sqrt(self._length_nm / spacing_nm)), MAX_LEGS))
        elif kind == "creeping_line":
            most = min(MAX_LEGS, int(self._length_nm / spacing_nm / 2))
            legs = max(3, min(max(legs, int(math.sqrt(self._length_nm / spacing_nm)) + 1), most))
        else:
            legs = 0
        return Placement(kind, east, north, round(angle_deg) % 360, spacing_nm, legs)

    def _steered(self, spacing_nm: float) -> float:
        return max(self._closest_nm, round(min(spacing_nm, self._length_nm / 6), 2))

    def _centres(self) -> list[Point]:
        """The mean, and the two densest places: a cloud may have two lobes, or a searched hole."""
        centres, cloud = [tuple(self._cloud.mean(axis=1))], self._cloud
        for _ in range(2):
            tried = cloud[:, :: max(1, cloud.shape[1] // 200)]
            near = np.hypot(*(tried[:, :, None] - cloud[:, None, :])) < self._spread_nm * 0.6
            densest = near[near.sum(axis=1).argmax()]
            centres.append(tuple(cloud[:, densest].mean(axis=1)))
            if not (cloud := cloud[:, ~densest]).size:
                break
        return [(float(east), float(north)) for east, north in centres]


def _steerable(over_land: float) -> float:
    """A boat cannot cross land, so even a little of it counts heavily against a track."""
    return math.exp(-20 * over_land - 0.3 * bool(over_land))


def _plane_about(lat: Floats, lon: Floats, weights: Floats) -> Plane:
    phi, lam = np.radians(lat, dtype=float), np.radians(lon, dtype=float)
    x, y, z = (
        np.array([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)]) @ weights
    )
    return Plane(math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x)))
