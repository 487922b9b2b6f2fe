"""Positions that cannot both be right."""

from itertools import combinations

from msgspec.structs import replace

from sarwatch.domain import events as ev
from sarwatch.domain.case.evidence import (
    OPERATOR,
    OWN,
    SECOND_HAND,
    VESSEL,
    Candidate,
    Evidence,
    SearchObject,
)
from sarwatch.domain.case.filings import fix_of, object_of
from sarwatch.domain.case.objects import vessel_of
from sarwatch.domain.case.positions import KEPT_OF_EACH, are_together, is_at_any, news
from sarwatch.domain.maritime.fixes import Fix, out_of_reach, overlap, reachable
from sarwatch.domain.maritime.geometry import distance_nm, format_position

Pair = tuple[Candidate, Candidate]


def position_conflict(
    before: Evidence, after: Evidence, filing: ev.ReportRecorded, station: str
) -> str | None:
    """What a report's position conflicts with, in words. More of a known conflict is no news.

    A conflict among the fixes that a case keeps has rung, in whatever order they arrived.
    """
    if filing.standing not in ("own", "second_hand") or after.objects is before.objects:
        return None
    own_id = object_of(filing)
    for object_id in filter(None, (own_id, vessel_of(own_id))):
        known, now = before.object(object_id), after.object(object_id)
        if now is None or (known and known.candidates is now.candidates):
            continue
        if known and known.candidates == now.candidates and not now.detections:
            now = _with_dropped(now, filing, station)
        if pair := _within(known, now) or _across(before, after):
            return _in_words(*sorted((each.fix for each in pair), key=_order))
    return None


def _with_dropped(sought: SearchObject, filing: ev.ReportRecorded, station: str) -> SearchObject:
    """A fix that comes too late to be kept must still ring, as it would have in good order."""
    fix, authority = fix_of(filing, station), OWN if filing.standing == "own" else SECOND_HAND
    if fix is None or is_at_any(fix, [each.fix for each in sought.candidates]):
        return sought
    late = Candidate(fix, authority, filing.received_at)
    return replace(sought, candidates=(late, *sought.candidates))


def _within(known: SearchObject | None, now: SearchObject) -> Pair | None:
    if known is None or are_together(now) or not (pairs := _conflicts(now)):
        return None
    return _first_new(pairs, _conflicts(known))


def _first_new(pairs: list[Pair], known: list[Pair]) -> Pair | None:
    old = [each.fix for pair in known for each in pair]
    return next((p for p in pairs if not all(_is_among(each.fix, old) for each in p)), None)


def _conflicts(sought: SearchObject) -> list[Pair]:
    return [pair for pair in combinations(news(sought), 2) if _disagree(*pair)]


def _disagree(a: Candidate, b: Candidate) -> bool:
    """A held position does not move, so the casualty's word that it is elsewhere is a conflict."""
    if {a.authority, b.authority} == {OPERATOR, OWN}:
        return not overlap(a.fix, b.fix)
    return not reachable(a.fix, b.fix)


def _is_among(fix: Fix, others: list[Fix]) -> bool:
    return any(reachable(fix, other) for other in others)


def _across(before: Evidence, after: Evidence) -> Pair | None:
    """A report rings if it shows that an object is a stray, whichever object it is about."""
    if len(after.objects) < 2 or not (pairs := _strays(after)):
        return None
    return _first_new(pairs, _strays(before))


def _strays(evidence: Evidence) -> list[Pair]:
    """An object's first fix must be within reach of where another then was, bar another vessel.

    Later fixes may be far apart, since a ship steams on. So an object that may have lost its
    first fix to later ones is not judged.
    """
    placed = [each for each in evidence.objects if each.candidates and not _is_merged_in(each)]
    placed.sort(key=lambda each: each.candidates[0].fix.at)
    found = []
    for sought in placed:
        if len(sought.candidates) >= KEPT_OF_EACH or not (kept := news(sought)):
            continue
        if (first := kept[0]).authority not in (OWN, SECOND_HAND):
            continue
        others = [each for each in placed if each is not sought]
        # In good order it would have met only those placed before it, or else the next one.
        others = [o for o in others if o.candidates[0].fix.at <= first.fix.at] or others[:1]
        if others and all(out_of_reach(first.fix, _then(o, first).fix) for o in others):
            found.append((first, _then(others[0], first)))
    return found


def _then(sought: SearchObject, other: Candidate) -> Candidate:
    """Its fix that is nearest in time to another's."""
    return min(news(sought), key=lambda each: abs(each.fix.at - other.fix.at))


def _is_merged_in(sought: SearchObject) -> bool:
    return f"{VESSEL}:" in sought.id


def _order(fix: Fix) -> tuple[object, ...]:
    return fix.at, fix.lat, fix.lon


def _in_words(a: Fix, b: Fix) -> str:
    first, second = (f"{format_position(f)} ({f.source} via {f.station})" for f in (a, b))
    return f"{first} and {second} are {distance_nm(a, b):.1f} NM apart: both cannot be right"
