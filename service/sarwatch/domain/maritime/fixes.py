"""Where a report puts the casualty: as stated, from a radar contact, or from crossed bearings."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import combinations

from geographiclib.geodesic import Geodesic
from msgspec import Struct

from sarwatch.domain.maritime.geometry import METRES_PER_NM, destination, is_within, wrap
from sarwatch.domain.reports import BearingClass, Position, Report
from sarwatch.domain.satellite import SOURCES

BEARING_ERROR_DEG: dict[BearingClass | None, float] = {"A": 2, "B": 5, "C": 10, "D": 20, None: 10}
CROSS_FIX_WINDOW = timedelta(minutes=15)
MIN_CUT_DEG = 15
MIN_BASELINE_NM = 0.25
RADAR_BEARING_ERROR_DEG = 2
RADAR_SART_DELAY_NM = 0.64  # how far beyond the SART its first dot may paint
RADAR_SART_CLOSE_NM = 150 / METRES_PER_NM
DRIFT_KN = 3
TOP_SPEED_KN = 50
ROUGHNESS_NM = 10  # how far out a position that a person gives may honestly be

_USEFUL_RANGE_NM = {"radar": {"ship": 6, "aircraft": 40}, "ais": {"ship": 10, "aircraft": 130}}
_STATED_UNCERTAINTY_NM = {"ais": 0.1, "beacon": 2.7}  # otherwise whole minutes: about a mile
ESTIMATES = frozenset({"cross_fix", "near_observer"})


class Fix(Struct, frozen=True, omit_defaults=True, gc=False):
    """A place the casualty was at, how that is known, and how well."""

    lat: float
    lon: float
    at: datetime
    uncertainty_nm: float
    source: str
    station: str
    device_mmsi: str | None = None
    course_deg: float | None = None
    speed_kn: float | None = None
    object: str | None = None  # the id of the search object that was there
    estimated: bool = False  # worked out from words, such as a landmark
    probability: int | None = None  # per cent, that this and not its alternative is the place


class Bearing(Struct, frozen=True, gc=False):
    """A true bearing towards the casualty from `lat`, `lon`."""

    lat: float
    lon: float
    at: datetime
    bearing_deg: float
    error_deg: float
    station: str


def better(fix: Fix, other: Fix | None) -> bool:
    """The later fix is the better, but a wide estimate counts as being older by its drift time."""
    return other is None or merit(fix) > merit(other)


def merit(fix: Fix) -> tuple[datetime, float, float, float, str]:
    """Sorts fixes from worst to best. Ties are settled by the fix itself, never by arrival."""
    at = fix.at
    if fix.estimated or fix.source in ESTIMATES:
        at -= timedelta(hours=fix.uncertainty_nm / DRIFT_KN)
    return at, -fix.uncertainty_nm, fix.lat, fix.lon, fix.station


def reachable(a: Fix, b: Fix, slack_nm: float = 1) -> bool:
    """Whether one casualty could have been at both, at their times."""
    hours = abs((a.at - b.at).total_seconds()) / 3600
    return is_within(a, b, a.uncertainty_nm + b.uncertainty_nm + slack_nm + TOP_SPEED_KN * hours)


def out_of_reach(a: Fix, b: Fix) -> bool:
    """Whether two fixes are so far apart that no rough estimate explains it."""
    return not reachable(a, b, ROUGHNESS_NM)


def overlap(a: Fix, b: Fix) -> bool:
    """Whether two fixes could be the very same place."""
    return is_within(a, b, a.uncertainty_nm + b.uncertainty_nm)


def useful_range_nm(report: Report) -> int:
    kind = "radar" if report.device in (None, "radar_sart") else "ais"
    return _USEFUL_RANGE_NM[kind]["ship" if report.platform in (None, "ship") else "aircraft"]


def stated_fix(
    report: Report,
    station: str,
    received_at: datetime,
    place: Position | None = None,
    object_id: str | None = None,
) -> Fix | None:
    """The fix of the report's position or, if it is given, of one of its alternatives."""
    place = place or report.position
    if place is None:
        return None
    uncertainty = place.uncertainty_nm
    from_ais = report.device is not None and report.device != "radar_sart"
    if uncertainty is None:
        uncertainty = _STATED_UNCERTAINTY_NM.get("ais" if from_ais else report.medium or "", 1.0)
    return Fix(
        place.lat,
        place.lon,
        place.at or received_at,
        uncertainty,
        place.source or report.device or report.medium or "report",
        station,
        report.casualty.mmsi if from_ais and report.casualty else None,
        report.course_deg,
        report.speed_kn,
        object_id,
        estimated=place.source not in (None, *SOURCES) and uncertainty > 1,
        probability=place.probability,
    )


def true_bearing_deg(report: Report) -> float | None:
    if report.bearing_deg is None or not report.relative:
        return report.bearing_deg
    return None if report.heading_deg is None else (report.bearing_deg + report.heading_deg) % 360


def bearing_line(report: Report, station: str, received_at: datetime) -> Bearing | None:
    bearing, place = true_bearing_deg(report), report.observer
    if bearing is None or place is None:
        return None
    error = float(BEARING_ERROR_DEG[report.bearing_class])
    return Bearing(place.lat, place.lon, place.at or received_at, bearing, error, station)


def sighting_fix(report: Report, station: str, received_at: datetime) -> Fix | None:
    """Resolve a SART seen from `observer` to a place."""
    observer, bearing, range_nm = report.observer, true_bearing_deg(report), report.range_nm
    if observer is None:
        return None
    at = observer.at or received_at
    if bearing is None or range_nm is None:
        close = report.pattern in ("arcs", "circles")
        radius = range_nm or (1.0 if close else float(useful_range_nm(report)))
        return Fix(observer.lat, observer.lon, at, radius, "near_observer", station)
    place = destination(observer, bearing, range_nm)
    along = RADAR_SART_CLOSE_NM if range_nm <= 1 else RADAR_SART_DELAY_NM
    across = range_nm * math.sin(math.radians(RADAR_BEARING_ERROR_DEG))
    uncertainty = round(math.hypot(along, across) + (observer.uncertainty_nm or 0), 2)
    return Fix(place.lat, place.lon, at, uncertainty, report.device or "radar_sart", station)


def cross_fix(new: Bearing, earlier: Sequence[Bearing]) -> Fix | None:
    """The place that best fits a bearing and those taken elsewhere at about the same time."""
    lines = [new] + [
        line
        for line in earlier
        if abs(line.at - new.at) <= CROSS_FIX_WINDOW and not is_within(line, new, MIN_BASELINE_NM)
    ]
    crossings = [found for pair in combinations(lines, 2) if (found := _crossing(*pair))]
    if not crossings:
        return None
    _, place = max(crossings, key=lambda crossing: crossing[0])
    error_nm = 0.0
    for _ in range(4):
        refined = _refine(place, lines)
        if refined is None:
            return None
        place, error_nm = refined
    at = max(line.at for line in lines)
    return Fix(place.lat, place.lon, at, round(error_nm, 2), "cross_fix", new.station)


Vector = tuple[float, float, float]


def _crossing(a: Bearing, b: Bearing) -> tuple[float, Position] | None:
    """The sine of the cut and the place where two bearings meet on a sphere, ahead of both."""
    (from_a, ahead_a), (from_b, ahead_b) = _ray(a), _ray(b)
    meeting = _cross(_cross(from_a, ahead_a), _cross(from_b, ahead_b))
    cut = math.hypot(*meeting)
    if cut < math.sin(math.radians(MIN_CUT_DEG)):
        return None
    side = math.copysign(1 / cut, _dot(meeting, from_a))
    x, y, z = near = (meeting[0] * side, meeting[1] * side, meeting[2] * side)
    if _dot(near, ahead_a) <= 0 or _dot(near, ahead_b) <= 0:
        return None
    lat, lon = math.atan2(z, math.hypot(x, y)), math.atan2(y, x)
    return cut, Position(math.degrees(lat), math.degrees(lon))


def _refine(place: Position, lines: Sequence[Bearing]) -> tuple[Position, float] | None:
    """One weighted least-squares step on the ellipsoid: a better place, and its error in NM."""
    ee = en = nn = pull_e = pull_n = 0.0
    for line in lines:
        path = Geodesic.WGS84.Inverse(line.lat, line.lon, place.lat, place.lon, Geodesic.ALL)
        off_deg = wrap(line.bearing_deg - path["azi1"])
        if abs(off_deg) > 3 * line.error_deg + 5:
            return None  # the bearings do not agree on any one place
        nm_per_deg = max(path["m12"] / METRES_PER_NM, 0.1) * math.pi / 180
        weight = (line.error_deg * nm_per_deg) ** -2
        east, north = math.cos(math.radians(path["azi2"])), -math.sin(math.radians(path["azi2"]))
        ee, en, nn = ee + weight * east**2, en + weight * east * north, nn + weight * north**2
        pull_e += weight * east * off_deg * nm_per_deg
        pull_n += weight * north * off_deg * nm_per_deg
    determinant = ee * nn - en**2
    if determinant <= 0:
        return None
    east = (nn * pull_e - en * pull_n) / determinant
    north = (ee * pull_n - en * pull_e) / determinant
    moved = destination(place, math.degrees(math.atan2(east, north)), math.hypot(east, north))
    return moved, math.sqrt((ee + nn) / determinant)


def _ray(line: Bearing) -> tuple[Vector, Vector]:
    lat, lon, bearing = map(math.radians, (line.lat, line.lon, line.bearing_deg))
    north, east = math.cos(bearing), math.sin(bearing)
    origin = (math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat))
    ahead = (
        -north * math.sin(lat) * math.cos(lon) - east * math.sin(lon),
        -north * math.sin(lat) * math.sin(lon) + east * math.cos(lon),
        north * math.cos(lat),
    )
    return origin, ahead


def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
