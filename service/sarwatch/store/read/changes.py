"""Events paired with the case they changed: what RCC streams and live dashboards are sent."""

from collections.abc import Mapping, Sequence

import msgspec
from msgspec import Raw, Struct

from sarwatch.domain.case.state import Case
from sarwatch.domain.codec import EventView
from sarwatch.domain.views.picture import picture
from sarwatch.store.database import Database
from sarwatch.store.projection import decode_case, each_case, load_states
from sarwatch.store.read import log

_encode = msgspec.json.Encoder().encode
_NO_CASE = Raw(b"null")
# An event `e` that is its case's latest may bring the case along as `state`, which saves a read.
LATEST_STATE = "(SELECT state FROM cases c WHERE id = e.case_id AND c.sequence = e.sequence)"

_Drawn = tuple[Raw, bytes | None, tuple[str, ...]]


class CaseChange(Struct, frozen=True, gc=False):
    """`case` is the picture at that event or later. It is null for a station's alarm."""

    sequence: int
    event: EventView
    case: Raw


class Change(Struct, frozen=True, gc=False):
    data: CaseChange
    state: bytes | None  # its case as stored, which is far smaller to keep than the case
    stations: tuple[str, ...] = ()  # that have heard its case

    @property
    def case(self) -> Case | None:
        return None if self.state is None else decode_case(self.state)


async def with_pictures(
    database: Database, rows: Sequence[log.Row], known_states: Mapping[str, bytes] | None = None
) -> list[Change]:
    """Each case is read and drawn once, however many of the rows are about it."""
    events, known = [*map(log.as_view, rows)], known_states or {}
    ids = {event.case_id for event in events if event.case_id}
    states = {each: known[each] for each in ids & known.keys()}
    states |= await load_states(database, ids - states.keys())
    drawn: dict[str | None, _Drawn] = {None: (_NO_CASE, None, ())}
    # One at a time, since a page of decoded cases would not fit the processor's cache.
    async for case, state in each_case(database, states):
        drawn[case.id] = Raw(_encode(picture(case))), state, case.evidence.stations
    if missing := ids - drawn.keys():
        raise LookupError(f"case {min(missing)} has no projection: run `sarwatch rebuild`")
    changes = []
    for event in events:
        shown, stored, stations = drawn[event.case_id]
        changes.append(Change(CaseChange(event.sequence, event, shown), stored, stations))
    return changes
