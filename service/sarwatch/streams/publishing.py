"""One step of forwarding: a page of the log, published on condition of where the stream ends."""

import asyncio
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from nats.aio.client import Client
from nats.js.errors import APIError

from sarwatch.audit.merkle import HASH_BYTES
from sarwatch.store.database import Database
from sarwatch.store.read import log
from sarwatch.store.read.changes import LATEST_STATE, with_pictures
from sarwatch.store.write.transaction import Written
from sarwatch.streams import subjects
from sarwatch.streams.link import REQUEST_TIMEOUT_S
from sarwatch.streams.messages import message

PAGE = 1000
SCAN = 20_000
HEADER_ROOM_BYTES = 1024
SEQUENCE_HEADER, LEAF_HEADER = "Sarwatch-Sequence", "Sarwatch-Leaf"
_WRONG_LAST_SEQUENCE = (10071, 10164)

# The RCC's next events, between the rows at either end of the range. The first of those shows
# that this is still the log we were reading, and the last is where to go on from. Events up to
# $4 were in a stream that was lost, and are sent again only if their case or item still matters.
_PAGE = log.within_page_bytes(f"""
    SELECT * FROM (
        SELECT {log.COLUMNS}, hashes, $3 = ANY (string_to_array(rccs, ' ')) AND (
            sequence > $4 OR (
                SELECT board_rank IS NOT NULL OR c.sequence > $4 FROM cases c WHERE id = case_id)
            OR sequence IN (SELECT changed_sequence FROM inbox WHERE waiting)
        ) AS wanted
        FROM events WHERE sequence BETWEEN $1 AND $2
    ) scanned WHERE wanted OR sequence IN ($1, $2) ORDER BY sequence LIMIT {PAGE}
""")
NEXT_PAGE = f"""
    SELECT *, CASE WHEN wanted THEN {LATEST_STATE} END AS state FROM ({_PAGE}) e ORDER BY sequence
"""


class Cursor(NamedTuple):
    sequence: int
    leaf: bytes | None


class Job(NamedTuple):
    """The events after `cursor`, up to `through`, are for a stream that ends at `stream_end`."""

    rcc: str
    origin: str
    cursor: Cursor
    through: int
    refill_through: int
    stream_end: int
    is_end_proven: bool = False  # by a message that the stream has stored there


class Done(NamedTuple):
    cursor: Cursor
    stream_end: int


class Overtaken(Exception):
    """The stream, the log or the lease is not as this forwarder left it."""


class Stuck(Exception):
    """NATS drops a message that it cannot write without a word.

    So there is no ack for it, and the next is refused as if a second forwarder had got in first.
    """

    def __init__(self, rcc: str) -> None:
        super().__init__(f"{subjects.cases_stream(rcc)} is not storing messages")


async def publish_page(database: Database, client: Client, job: Job) -> Done:
    cursor = job.cursor
    through = min(job.through, cursor.sequence + SCAN)
    rows = await database.fetch(NEXT_PAGE, cursor.sequence, through, job.rcc, job.refill_through)
    if cursor.leaf and (not rows or _cursor_at(rows.pop(0)) != cursor):
        raise Overtaken
    if not rows:
        # A notification named events that this connection cannot see yet.
        await asyncio.sleep(0.05)
        return Done(cursor, job.stream_end)
    if wanted := [row for row in rows if row["wanted"]]:
        states = {row["case_id"]: row["state"] for row in wanted if row["state"]}
        await _publish(database, client, job, wanted, states)
    return Done(_cursor_at(rows[-1]), job.stream_end + len(wanted))


async def publish_written(database: Database, client: Client, job: Job, batch: Written) -> Done:
    """The same for a batch that follows the cursor, and that this process has just committed."""
    if wanted := [row for row in batch.events if job.rcc in row[log.RCCS].split()]:
        await _publish(database, client, job, wanted, batch.states)
    return Done(_cursor_at(batch.events[-1]), job.stream_end + len(wanted))


async def _publish(
    database: Database,
    client: Client,
    job: Job,
    rows: Sequence[log.Row],
    states: Mapping[str, bytes],
) -> None:
    """Each message is conditional on the one before, so the last one's ack covers them all.

    That holds only if the stream ends where we believe. A server that has lost its store may call
    it empty, and some later message's condition would then be met by chance, leaving a hole. So
    nothing follows the first message until an ack has proved the end.
    """
    limit = client.max_payload - HEADER_ROOM_BYTES
    changes = await with_pictures(database, rows, states)
    for stream_end, (row, change) in enumerate(zip(rows, changes, strict=True), job.stream_end):
        subject, payload = message(change, job.rcc, job.origin, limit)
        headers = {
            "Content-Type": "application/cloudevents+json",
            "Nats-Expected-Last-Sequence": str(stream_end),
            SEQUENCE_HEADER: str(change.data.sequence),
            LEAF_HEADER: row[log.HASHES][:HASH_BYTES].hex(),
        }
        if row is not rows[-1] and (job.is_end_proven or row is not rows[0]):
            await client.publish(subject, payload, headers=headers)
            continue
        try:
            await client.jetstream().publish(subject, payload, REQUEST_TIMEOUT_S, headers=headers)
        except APIError as error:
            raise Overtaken if error.err_code in _WRONG_LAST_SEQUENCE else error from None
        except TimeoutError:
            await client.flush(round(REQUEST_TIMEOUT_S))  # which fails if the link is at fault
            raise Stuck(job.rcc) from None


def _cursor_at(row: log.Row) -> Cursor:
    return Cursor(row[0], row[log.HASHES][:HASH_BYTES])
