"""The fixes that one search object keeps are the same, in whatever order they arrive."""

from datetime import timedelta
from itertools import permutations

from msgspec.structs import replace

from sarwatch.domain.case.evidence import OWN, SECOND_HAND, VESSEL, Candidate, SearchObject
from sarwatch.domain.case.positions import with_candidate
from sarwatch.domain.maritime.fixes import Fix
from tests.support.world import START


def heard(minutes, lat, source, authority=OWN):
    at = START + timedelta(minutes=minutes)
    return Candidate(Fix(lat, 174, at, 1, source, "zlm"), authority, at)


def kept_in_each_order(candidates):
    found = set()
    for order in permutations(candidates):
        sought = SearchObject(VESSEL, "vessel", START)
        for each in order:
            sought = replace(sought, candidates=with_candidate(sought, each))
        found.add(sought.candidates)
    return found


def test_a_stream_of_ais_keeps_its_latest_four_and_crowds_out_no_call():
    call, track = heard(0, -41, "dsc"), [heard(n, -41 + n / 100, "ais") for n in range(1, 6)]
    assert kept_in_each_order([call, *track]) == {(call, *track[1:])}


def test_a_repeated_position_counts_from_its_first_hearing():
    first, moved, repeat = heard(0, -41, "dsc"), heard(1, -41.1, "dsc"), heard(2, -41, "dsc")
    assert kept_in_each_order([first, moved, repeat]) == {(first, moved)}


def test_authority_settles_a_tie():
    relayed, own = heard(0, -41, "voice", SECOND_HAND), heard(0, -41, "voice")
    assert kept_in_each_order([own, relayed]) == {(relayed, own)}
