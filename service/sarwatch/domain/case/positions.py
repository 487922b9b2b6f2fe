"""Where one search object is: which of its fixes stands, and which cannot be ruled out.

Fixes rank by authority, then by time. Nothing here depends on the order in which they arrived.
"""

from bisect import insort
from collections.abc import Sequence
from operator import attrgetter

from sarwatch.domain.case.detections import solve
from sarwatch.domain.case.evidence import (
    OPERATOR,
    OWN,
    SECOND_HAND,
    VAGUE,
    Candidate,
    SearchObject,
    in_order,
)
from sarwatch.domain.maritime.fixes import ESTIMATES, Fix, merit, out_of_reach, overlap, reachable
from sarwatch.domain.maritime.geometry import is_within
from sarwatch.domain.once import once

KEPT_OF_EACH = 4  # from each kind of source, so that a stream of AIS crowds out no call
SAME_PLACE_NM = 0.5  # as far as reading a position back, to the minute, can move it


def with_candidate(sought: SearchObject, new: Candidate) -> tuple[Candidate, ...]:
    """The candidates stay in order, and each kind of source keeps only a few.

    A source that repeats an old position brings no news, so the first hearing is what counts.
    """
    if sought.ruled_out and new.authority != OPERATOR and is_at_any(new.fix, sought.ruled_out):
        return sought.candidates
    kept, fix, authority = list(sought.candidates), new.fix, new.authority
    insort(kept, new, key=in_order)
    is_ais, alike, dropped = fix.source == "ais", [], []
    for each in kept:
        if each.authority == authority and (each.fix.source == "ais") == is_ais:
            alike.append(each)
        elif each.authority == VAGUE:  # it only stands in for want of any other
            dropped.append(each)
    if len(alike) > 1 and _echoes(new):
        there = [each for each in alike if each.fix.lat == fix.lat and each.fix.lon == fix.lon]
        for repeat in [*filter(_echoes, there)][1:]:
            alike.remove(repeat)
            dropped.append(repeat)
    if authority == OPERATOR:
        alike.remove(max(alike, key=attrgetter("heard_at")))
        dropped += alike
    elif len(alike) > KEPT_OF_EACH:
        dropped += alike[KEPT_OF_EACH:] if _is_datum(sought, new) else alike[:-KEPT_OF_EACH]
    for each in dropped:
        kept.remove(each)
    return tuple(kept)


@once
def standing(sought: SearchObject) -> Candidate | None:
    """The fix that stands.

    One that is out of reach of it waits as an alternative, and wins only when another agrees.
    """
    if len(sought.candidates) < 2:
        return sought.candidates[0] if sought.candidates else None
    if are_together(sought):
        return max(sought.candidates, key=lambda each: merit(each.fix))
    top = max([each.authority for each in sought.candidates])
    current, *later = [each for each in sought.candidates if each.authority == top]
    is_datum, challenger = _is_datum(sought, current), None
    for each in later:
        if is_datum:
            is_finer = each.fix.uncertainty_nm < current.fix.uncertainty_nm
            current = each if is_finer and overlap(each.fix, current.fix) else current
        elif not out_of_reach(current.fix, each.fix):
            current = max(current, each, key=lambda one: merit(one.fix))
        elif challenger and not out_of_reach(challenger.fix, each.fix):
            current, challenger = each, None
        else:
            challenger = each
    return current


def not_ruled_out(sought: SearchObject) -> list[Fix]:
    """Where else it may be: by the satellites' other solutions, and by fixes that lost."""
    found = [] if are_together(sought) else _unexplained(sought)
    solution = solve(sought)
    return solution.alternatives + found if solution else found


def _unexplained(sought: SearchObject) -> list[Fix]:
    """The fixes that lost, but that the standing one neither explains nor has overtaken."""
    if (best := standing(sought)) is None:
        return []
    found: list[Fix] = []
    for each in reversed(news(sought)):
        fix, is_newer = each.fix, each.fix.at > best.fix.at
        if each is best or overlap(fix, best.fix):
            continue
        if _is_datum(sought, each) and fix.source == "dsc" and reachable(fix, best.fix):
            continue  # the ship's own progress, in a repeat of its alert
        if (is_newer or not reachable(fix, best.fix)) and not any(reachable(fix, f) for f in found):
            found.append(fix)
    return found


@once
def are_together(sought: SearchObject) -> bool:
    """Whether its fixes are all of one source's rank and within a mile, as nearly always.

    Then the latest stands and nothing is in doubt, which saves comparing each pair.
    """
    candidates = sought.candidates
    if len(candidates) < 2:
        return True
    first = candidates[0]
    for each in candidates[1:]:
        fix = each.fix
        is_rough = fix.estimated or fix.source in ESTIMATES
        if each.authority != first.authority or is_rough or not is_within(first.fix, fix, 0.5):
            return False
    return not _is_datum(sought, first)


def news(sought: SearchObject) -> list[Candidate]:
    """The candidates, less second-hand copies of older ones and whatever a correction overruled."""
    held = next((each for each in sought.candidates if each.authority == OPERATOR), None)
    own = [each.fix for each in sought.candidates if each.authority == OWN]
    return [
        each
        for each in sought.candidates
        if not (held and each is not held and each.fix.at <= held.heard_at)
        and not (each.authority == SECOND_HAND and _is_copy(each.fix, own))
    ]


def is_repeat(candidate: Candidate, others: Sequence[Candidate]) -> bool:
    """Whether it has proved to be a repeat, since the first hearing of its place has now come."""
    earlier = [each.fix for each in others if _echoes(each) and each.fix.at < candidate.fix.at]
    return is_at_any(candidate.fix, earlier)


def _is_copy(fix: Fix, originals: Sequence[Fix]) -> bool:
    return any(is_within(fix, each, SAME_PLACE_NM + each.uncertainty_nm) for each in originals)


def _is_datum(sought: SearchObject, candidate: Candidate) -> bool:
    """Where a ship says that somebody fell. The first such position stands: the ship moves on."""
    return candidate.authority == OWN and sought.id.partition(":")[0] == "person"


def _echoes(candidate: Candidate) -> bool:
    return candidate.authority == SECOND_HAND or candidate.fix.source == "dsc"


def is_at_any(fix: Fix, others: Sequence[Fix]) -> bool:
    return any((fix.lat, fix.lon) == (each.lat, each.lon) for each in others)
