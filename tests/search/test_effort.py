import math
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from types import SimpleNamespace
from typing import get_args

import numpy as np
import pytest
from msgspec.structs import replace

from sarwatch.domain.maritime.geometry import distance_nm
from sarwatch.domain.reports import Position
from sarwatch.domain.searches import PatternKind, Searcher, Sighting
from sarwatch.search import detection, effort, manual, patterns
from sarwatch.search.from_case import as_searched
from sarwatch.search.planning import Planning
from sarwatch.search.request import PlanRequest, plan_inputs, read_as
from sarwatch.search.scenario import ScenarioError
from sarwatch.search.sweep_widths import sweep_width
from tests.search.simulation import BASE, trial
from tests.support.plans import pattern

NOON = datetime(2026, 3, 1, 12, tzinfo=UTC)
RAFT = BASE | {"object": "life_raft", "hours": 3, "particles": 1000}


def plan(searched=(), **given):
    return Planning(plan_inputs(read_as(PlanRequest, RAFT | given), (), searched), None).result()


@pytest.mark.parametrize("conditions", ["ideal", "normal"])
@pytest.mark.parametrize("coverage", [0.5, 1, 2])
def test_evenly_spaced_legs_detect_as_the_manual_says(coverage, conditions):
    east = np.tile(np.linspace(-2, 2, 801, dtype=np.float32), (2, 1))
    still = detection.Scene(east, east * 0, np.ones(east.shape, bool))
    hazard = detection.hazard(still, patterns.ladder(200, 100, 1), coverage, conditions)
    expected = manual.probability_of_detection(coverage, conditions)
    assert 1 - np.exp(-hazard).mean() == pytest.approx(expected, abs=0.02)


def test_a_proposal_finds_more_than_a_square_on_the_datum_and_knows_its_own_chance():
    proposed, found, by_square = trial("Person in a 3 kn stream, 1 h, boat", 2000, 2000, 600)
    assert found > by_square + 0.08
    assert proposed.pos == pytest.approx(found, abs=0.04)


@pytest.mark.parametrize("kind", get_args(PatternKind))
def test_each_kind_can_be_asked_for_and_fits_the_unit_s_endurance_across_180(kind):
    position = {"lat": -43, "lon": 179.96}
    [found] = plan(position=position, units=[{"pattern": kind, "speed_kn": 10}]).patterns
    points = [Position(*each) for each in found.sweep.waypoints]
    assert found.kind == kind and found.pos > 0.1
    assert sum(distance_nm(a, b) for a, b in pairwise(points)) == pytest.approx(17, rel=0.01)
    assert all(abs(each.lon) <= 180 for each in points)


ZIGZAG = [{"lat": -43 + n / 300, "lon": 179.9 + n % 2 / 300} for n in range(12)]


@pytest.mark.parametrize("kind", get_args(PatternKind))
@pytest.mark.parametrize(
    ("unit", "leg_nm"),
    [
        ({"craft": "ship", "endurance_h": 0.5}, 0.5),
        ({"craft": "fixed_wing", "endurance_h": 0.2}, 1),
        ({"min_spacing_nm": 0.3, "endurance_h": 0.5}, 0.3),
    ],
)
def test_no_leg_is_too_short_to_steer_however_small_the_area(kind, unit, leg_nm, monkeypatch):
    monkeypatch.setattr(effort, "SAMPLE", 50)
    monkeypatch.setattr(Planning, "frames", lambda self: ([SimpleNamespace(ashore=0)], 0))
    start = {"position": None, "route": {"waypoints": ZIGZAG, "uncertainty_nm": 0.1}}
    given = {"object": "person_in_water", "hours": 0.2, "particles": 100}
    [found] = plan(**start, **given, units=[unit | {"pattern": kind}]).patterns
    points = [Position(*each) for each in found.sweep.waypoints]
    assert min(distance_nm(a, b) for a, b in pairwise(points)) > 0.99 * leg_nm
    assert found.spacing_nm >= leg_nm


def test_spare_time_widens_the_area_instead_of_piling_up_legs():
    wind, unit = {"from_deg": 270, "speed_kn": 20}, {"pattern": "parallel_sweep"}
    result = plan(object="fishing_vessel", hours=1, wind=wind, units=[unit])
    [found] = result.patterns
    assert (found.sweep.sweep_width_nm, found.spacing_nm) == (3.51, 0.88)
    assert "spare time goes on a wider area" in result.warnings[0]


SWIMMER = {"object": "person_in_water", "hours": 1}


@pytest.mark.parametrize(
    "unit", [{"craft": "helicopter"}, {"craft": "fixed_wing"}, {"endurance_h": 8}]
)
def test_a_sector_that_is_asked_for_fits_the_area_and_not_the_unit_s_range(unit, monkeypatch):
    monkeypatch.setattr(effort, "SAMPLE", 200)
    result = plan(**SWIMMER, units=[unit | {"pattern": "sector"}])
    [found] = result.patterns
    assert found.spacing_nm < 2 * result.frames[result.datum].radius_95_nm
    assert found.pos > 0.9 * found.datum_square_pos and not result.warnings


def test_a_pattern_that_is_asked_for_and_does_poorly_says_so():
    result = plan(**SWIMMER, units=[{"craft": "helicopter", "pattern": "track_line"}])
    assert f"as asked for, has a {result.patterns[0].pos:.1%} chance" in result.warnings[-1]


def test_after_a_failure_the_next_plan_looks_at_the_other_position():
    other = {"weight": 0.8, "position": {"lat": -44, "lon": 179.9}}
    given = {"alternatives": [{}, other], "units": [{"endurance_h": 4}], "hours": 1}
    [first] = plan(**given).patterns
    second = plan([first.sweep], **given | {"hours": 5})
    assert first.sweep.waypoints[0][0] > -43.5 > second.patterns[0].sweep.waypoints[0][0]
    assert second.searched_pos == pytest.approx(first.pos, abs=0.002)


def test_a_search_from_before_the_start_counts_for_nothing():
    [first] = plan(units=[{}]).patterns
    assert plan([first.sweep], start="2026-03-01T05:00:00Z").searched_pos == 0


def test_a_search_for_a_raft_counts_for_little_with_a_person():
    sweep = as_searched(pattern(), Sighting("raft"), Sighting("person"), 0.5, NOON)
    assert (sweep.sweep_width_nm, sweep.completed) == (0.3, 0.5)
    assert (sweep.start, sweep.end) == (NOON, NOON + timedelta(hours=2))


def test_a_boat_is_kept_off_the_land_and_an_aircraft_is_not():
    rng, times = np.random.default_rng(1), NOON.timestamp() + np.array([0, 7200.0])
    lat, lon = np.tile(rng.normal(0, 0.05, (2, 1, 1000)), (1, 2, 1))
    cloud = detection.Particles(times, lat, np.abs(lon), np.ones(lat.shape, bool))

    def westmost(unit):
        width = sweep_width(unit, Sighting("raft"))
        found, _ = effort.propose(cloud, np.full(1000, 0.001), unit, width, lambda y, x: x < 0.02)
        return min(lon for _, lon in found.sweep.waypoints)

    boat = Searcher(arrives=NOON, pattern="parallel_sweep", speed_kn=30)
    assert westmost(boat) >= 0.02 > westmost(replace(boat, craft="helicopter"))


def test_a_plan_at_the_pole_is_finite():
    [found] = plan(position={"lat": 89.99, "lon": 0}, units=[{"pattern": "sector"}]).patterns
    assert found.pos > 0.1 and all(map(math.isfinite, np.ravel(found.sweep.waypoints)))


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        ({"units": [{"arrives": "2026-02-01T00:00:00Z"}]}, "`arrives` from 2026-03-01"),
        ({"units": [{"speed_kn": 1, "endurance_h": 0.1}]}, "able to run 0.9 NM"),
        ({"units": [{}] * 5}, "at most 4"),
        ({"units": [{"sped_kn": 5}]}, "unknown field"),
        ({"particles": 20_001}, "at most 20,000"),
    ],
)
def test_what_cannot_be_planned_is_refused_with_the_reason(given, reason):
    with pytest.raises(ScenarioError, match=reason):
        plan(**given)
