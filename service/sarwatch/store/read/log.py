"""Reading the log, and the shape of its rows.

Several queries say `sequence + 0`. The sum has no index, which keeps the planner from walking the
primary key through the whole log when the index by case, time or fix would find a few rows.
"""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any, NamedTuple

import asyncpg
from msgspec import Raw

from sarwatch.audit.merkle import HASH_BYTES
from sarwatch.domain import events as ev
from sarwatch.domain.case.filings import fix_in
from sarwatch.domain.codec import EventView, Record, decode_body
from sarwatch.store.database import Connection, Database

LATEST = 2**63 - 1
MAX_PAGE_BYTES = 4 * 1024 * 1024

# In the order of `Record`; every reader of the log selects these first.
COLUMNS = "sequence, recorded_at, type, version, actor, case_id, salt, body"
# A row that is read or about to be written. After `COLUMNS` the table has these two.
Row = asyncpg.Record | tuple[Any, ...]
HASHES, RCCS = 8, 9


class Head(NamedTuple):
    origin: str
    sequence: int
    recorded_at: datetime
    peaks: bytes
    cases_opened: int


HEAD = f"SELECT {', '.join(Head._fields)} FROM head"

INSERT_EVENTS = "INSERT INTO events SELECT * FROM unnest($1::events[])"


def event_row(r: Record, body: ev.Body, hashes: bytes, rccs: Sequence[str]) -> tuple[Any, ...]:
    """A row for `INSERT_EVENTS`: the record, and the columns derived from it."""
    claim: ev.Claim | None = getattr(body, "claim", None)
    fix = fix_in(body, r.actor)
    return (
        *(r.sequence, r.recorded_at, r.type, r.version, r.actor, r.case_id, r.salt, r.body),
        hashes,
        " ".join(rccs),
        claim and claim.key,
        claim and claim.digest,
        fix and fix.at,
    )


def as_record(row: asyncpg.Record) -> Record:
    return Record(*row[:8])


def as_event(row: asyncpg.Record) -> ev.Event:
    return ev.Event(row[0], row[1], row[4], row[5], decode_body(row[2], row[3], row[7]))


def as_view(row: Row) -> EventView:
    return EventView(row[0], row[2], row[3], row[1], row[4], row[5], Raw(row[7]))


def within_page_bytes(query: str) -> str:
    """Cut a query's rows off at `MAX_PAGE_BYTES` of bodies, so that a page has a bounded size."""
    return f"""
        SELECT * FROM (
            SELECT *, sum(octet_length(body)) OVER (ORDER BY sequence) AS bytes FROM ({query}) page
        ) sized WHERE bytes - octet_length(body) < {MAX_PAGE_BYTES} ORDER BY sequence
    """


_AFTER = within_page_bytes(
    f"SELECT {COLUMNS}, hashes, rccs FROM events WHERE sequence > $1 AND sequence <= $3"
    " ORDER BY sequence LIMIT $2"
)
_OF_CASES = within_page_bytes(f"""
    SELECT e.* FROM unnest($1::text[]) AS wanted(id), LATERAL (
        SELECT {COLUMNS} FROM events
        WHERE case_id = wanted.id AND (case_id, sequence) > (wanted.id, $2) AND sequence + 0 <= $4
        ORDER BY case_id, sequence LIMIT $3
    ) e ORDER BY sequence LIMIT $3
""")
_REJECTED = within_page_bytes(
    f"SELECT {COLUMNS} FROM events WHERE type = 'message_rejected' AND sequence > $1"
    " ORDER BY sequence LIMIT $2"
)


async def head(source: Database | Connection) -> Head:
    return Head(*(await source.fetch(HEAD))[0])


async def read_after(
    database: Database, after: int, limit: int, through: int = LATEST
) -> list[asyncpg.Record]:
    """The next rows in order, with `hashes` and `rccs`. A short page need not be the last."""
    return await database.fetch(_AFTER, after, limit, through)


async def read_cases(
    source: Database | Connection,
    case_ids: Sequence[str],
    after: int,
    limit: int,
    through: int = LATEST,
) -> list[asyncpg.Record]:
    """The next rows of a few cases, in order. A short page need not be the last."""
    return await source.fetch(_OF_CASES, case_ids, after, limit, through)


async def read_events(
    source: Database | Connection, sequences: Collection[int], *, paged: bool = False
) -> list[ev.Event]:
    """These events in order or, if `paged`, as many of the first as fit a page."""
    query = f"SELECT {COLUMNS} FROM events WHERE sequence = ANY($1::bigint[]) ORDER BY sequence"
    query = within_page_bytes(query) if paged else query
    return [*map(as_event, await source.fetch(query, list(sequences)))] if sequences else []


async def read_rejected(database: Database, after: int, limit: int) -> list[asyncpg.Record]:
    return await database.fetch(_REJECTED, after, limit)


async def sequence_at(database: Database, moment: datetime) -> int:
    """The last sequence recorded at or before a moment; 0 if there is none."""
    query = """
        SELECT max(sequence + 0) FROM events
        WHERE recorded_at = (SELECT max(recorded_at) FROM events WHERE recorded_at <= $1)
    """
    return int(await database.value(query, moment) or 0)


async def leaf_at(database: Database, sequence: int) -> bytes | None:
    hashes = await database.value("SELECT hashes FROM events WHERE sequence = $1", sequence)
    return None if hashes is None else bytes(hashes[:HASH_BYTES])
