"""Loads what a batch asks for: in one statement, unless it has repeats or merges in it."""

from collections.abc import Collection, Sequence
from typing import Any

from sarwatch.audit.merkle import HASH_BYTES
from sarwatch.domain.case.state import Case
from sarwatch.domain.decide.lookup_keys import NEWEST
from sarwatch.domain.events import Claim, Event
from sarwatch.domain.inbox import Item
from sarwatch.domain.register import RegisterEntry
from sarwatch.domain.station_watch import Watch
from sarwatch.store import projection, register, ships
from sarwatch.store.database import Connection, Database
from sarwatch.store.read import inbox, log
from sarwatch.store.write.batch import Start, UsedClaims

# For each claim whose key has been used: its index in the arrays and, if the content is the same
# too, the sequence of the event that it repeats.
_USED_CLAIMS = """
    SELECT (asked.n, (
        SELECT sequence FROM events
        WHERE actor = asked.actor AND claim_key = asked.key AND claim_digest = asked.digest
    ))
    FROM unnest($3::text[], $4::text[], $5::bytea[]) WITH ORDINALITY asked(actor, key, digest, n),
    LATERAL (SELECT FROM events WHERE actor = asked.actor AND claim_key = asked.key LIMIT 1) used
"""
LOAD = f"""
    SELECT ARRAY(SELECT (keys, state, id) FROM ({projection.FIND_CASES}) found),
        ARRAY({_USED_CLAIMS}),
        ARRAY(SELECT ({ships.COLUMNS}) FROM ships WHERE mmsi = ANY($6::text[])),
        (SELECT min(name) FROM registers) IS NOT NULL,
        ARRAY(SELECT key FROM case_keys WHERE key = ANY($7::text[]) LIMIT 1) = '{{}}',
        (SELECT substr(hashes, 1, {HASH_BYTES}) FROM events WHERE sequence = head.sequence),
        xmin, {", ".join(log.Head._fields)} FROM head
"""


class PostgresSource:
    """The stored cases, as one batch reads them. It implements `batch.Source`."""

    head: log.Head
    last_leaf: bytes | None  # of the event at the head
    head_version: int  # the row's `xmin`: while that stays, so does all that was read after it

    def __init__(self, connection: Connection | Database, likely_keys: Sequence[str] = ()) -> None:
        """If the first read finds no case under `likely_keys`, asking for them needs no second."""
        self._connection, self._likely_keys = connection, likely_keys
        self._unused_keys: set[str] = set()
        self.filed_under: dict[str, list[str]] = {}  # the keys that each loaded case is stored with

    async def start(
        self,
        case_ids: Sequence[str],
        keys: Collection[str],
        claims: Sequence[tuple[str, Claim]],
        mmsis: Collection[str],
    ) -> Start:
        [row] = await self._connection.fetch(
            LOAD,
            await projection.ids_of(self._connection, case_ids),
            list(keys),
            [sender for sender, _ in claims],
            [claim.key for _, claim in claims],
            [claim.digest for _, claim in claims],
            list(mmsis),
            self._likely_keys,
        )
        cases, used, heard, has_register, are_unused, self.last_leaf, self.head_version, *fields = (
            row
        )
        self._unused_keys = set(self._likely_keys if are_unused else ())
        head = self.head = log.Head(*fields)
        repeated = await self._repeated([(*claims[n - 1], sequence) for n, sequence in used])
        return Start(
            head.sequence,
            head.recorded_at,
            head.cases_opened,
            await self._decoded(cases),
            repeated,
            [ships.as_ship(row) for row in heard],
            has_register,
        )

    async def cases(self, case_ids: Sequence[str], keys: Collection[str]) -> list[Case]:
        if not case_ids and self._unused_keys.issuperset(keys):
            return []
        ids = await projection.ids_of(self._connection, case_ids)
        ids += await projection.newest_ids(self._connection) if NEWEST in keys else ()
        rows = await self._connection.fetch(projection.FIND_CASES, ids, list(keys))
        return await self._decoded(rows)

    async def histories(self, case_ids: Sequence[str]) -> list[Event]:
        events: list[Event] = []
        after = 0
        while rows := await log.read_cases(self._connection, case_ids, after, 5000):
            events += map(log.as_event, rows)
            after = events[-1].sequence
        return events

    async def register(self, keys: Collection[str]) -> list[RegisterEntry]:
        return await register.find(self._connection, keys)

    async def watches(self) -> dict[str, Watch]:
        return await projection.load_watches(self._connection)

    async def items(
        self, sequences: Collection[int], likenesses: Collection[str], most: int
    ) -> list[Item]:
        return await inbox.find(self._connection, sequences, likenesses, most)

    async def events(self, sequences: Collection[int]) -> list[Event]:
        return await log.read_events(self._connection, sequences)

    async def _decoded(self, rows: Sequence[Any]) -> list[Case]:
        self.filed_under |= {case_id: keys.split() for keys, _, case_id in rows}
        return await projection.decode_cases(self._connection, rows)

    async def _repeated(self, used: list[tuple[str, Claim, int | None]]) -> UsedClaims:
        sequences = [sequence for _, _, sequence in used if sequence]
        events = {event.sequence: event for event in await self.events(sequences)}
        claims: UsedClaims = {}
        for sender, claim, sequence in used:
            earlier = claims.setdefault((sender, claim.key), {})
            if sequence:
                earlier[claim.digest] = events[sequence]
        return claims
