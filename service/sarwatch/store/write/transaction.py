"""Appending one batch. It takes a fixed few round trips, however many requests it holds.

The `head` row orders the writers of all processes. A batch is written in one statement, on
condition that the row is still the one that it was decided from. A writer that holds the row's lock
always meets that condition. One without it saves two round trips, and blocks nobody as it decides.
"""

import contextlib
import os
import time
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

import asyncpg

from sarwatch.audit.merkle import SALT_BYTES, Frontier, record_hash
from sarwatch.domain.codec import to_record
from sarwatch.domain.decide.unit_of_work import UnitOfWork
from sarwatch.domain.deployment import Network
from sarwatch.domain.inbox import item_after
from sarwatch.domain.station_watch import station_of
from sarwatch.store import projection
from sarwatch.store.database import FROZEN_AFTER_S, OUTAGES, Connection, Unavailable
from sarwatch.store.read import log
from sarwatch.store.write.batch import Decided, decide_batch
from sarwatch.store.write.load import PostgresSource
from sarwatch.store.write.requests import Request

Clock = Callable[[], datetime]

CHANNEL = "sarwatch_log"

# What `append_and_commit` needs of its connection. `lock_head` sets the same for one transaction.
SESSION = """
    SET default_transaction_isolation = 'read committed';
    SET lock_timeout = '2s';
    SET client_min_messages = warning
"""
# A receipt promises durability, whatever the server's default is. Stronger settings are kept.
_DURABLY = """
    SELECT set_config('synchronous_commit', 'on', true)
    WHERE current_setting('synchronous_commit') NOT IN ('on', 'remote_apply')
"""
# Rewriting the row gives it a new `xmin`, so even a rebuild overtakes a writer that has no lock.
_TOUCH_HEAD = "UPDATE head SET sequence = sequence"
_BEGIN = f"""
    BEGIN ISOLATION LEVEL READ COMMITTED;
    SET LOCAL lock_timeout = '2s';
    SET LOCAL client_min_messages = warning;
    {_DURABLY};
    {_TOUCH_HEAD}
"""
_IF_MOVED = "WHERE EXISTS (SELECT FROM moved)"
_APPEND = f"""
    WITH moved AS (
        UPDATE head SET sequence = $3, recorded_at = $4, peaks = $5, cases_opened = $6
        WHERE xmin = $2 RETURNING pg_notify('{CHANNEL}', sequence::text)
    ), appended AS ({log.INSERT_EVENTS} {_IF_MOVED}), {projection.saving(7, _IF_MOVED)}
    SELECT ({_DURABLY}) FROM moved
"""
# A batch with no events writes too, which shows that writes work. It also waits for the standby:
# the first attempt at a repeated report may have been cut off before the standby had it.
_APPEND_NOTHING = f"{_TOUCH_HEAD} WHERE xmin = $1 RETURNING ({_DURABLY})"
# The server's idle timeout does not cover a client that froze halfway through a message.
_END_FROZEN_WRITERS = f"""
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE datname = current_database() AND application_name = 'sarwatch' AND usename = current_user
        AND backend_xid IS NOT NULL AND wait_event_type = 'Client'
        AND state_change < now() - interval '{FROZEN_AFTER_S} s'
"""


class Overtaken(Exception):
    """Another writer moved the head while this batch was being decided. Nothing was written."""


class Written(NamedTuple):
    """A batch as it was stored, so that its own process can forward it without reading it back."""

    sent_at: float  # by `time.monotonic`: no earlier read can have seen it, or anything after it
    follows: tuple[int, bytes | None]  # the sequence and leaf hash of the event before its first
    events: Sequence[log.Row]
    states: dict[str, bytes]


def new_case_id() -> str:
    """A version 7 UUID: later cases sort later, which keeps the indexes compact."""
    now_ms, noise = f"{time.time_ns() // 1_000_000:012x}", os.urandom(9).hex()
    return f"{now_ms[:8]}-{now_ms[8:]}-7{noise[:3]}-8{noise[3:6]}-{noise[6:]}"


async def lock_head(connection: Connection) -> None:
    """Begin a transaction that no other writer can run beside."""
    try:
        await connection.execute(_BEGIN)
    except asyncpg.LockNotAvailableError:
        await connection.execute("ROLLBACK;" + _END_FROZEN_WRITERS)
        raise


async def append(
    connection: Connection, batch: Sequence[Request[object]], network: Network, clock: Clock
) -> Decided:
    """Decide a batch, and write its events and projections. The caller holds the head lock."""
    source = PostgresSource(connection)
    decided = await decide_batch(source, batch, network, clock(), new_case_id)
    await _write(connection, source, decided.uow)
    return decided


async def commit(connection: Connection) -> None:
    """Raises `Unavailable` unless the commit is as durable as the server is set to make it."""
    with _needing_the_standby(connection):
        if await connection.execute("COMMIT") != "COMMIT":
            raise Unavailable("the transaction was rolled back")


async def append_and_commit(
    connection: Connection, batch: Sequence[Request[object]], network: Network, clock: Clock
) -> tuple[Decided, Written | None]:
    """As `lock_head`, `append` and `commit`, but with no lock, so it may raise `Overtaken`."""
    source = PostgresSource(connection, batch[0].may_need_keys() if len(batch) == 1 else ())
    try:
        decided = await decide_batch(source, batch, network, clock(), new_case_id)
    except (Unavailable, *OUTAGES):
        raise
    except Exception as error:
        # Reads on either side of another's commit need not make sense together. A real fault
        # will show again under the lock.
        raise Overtaken from error
    try:
        with _needing_the_standby(connection):
            return decided, await _write(connection, source, decided.uow)
    except asyncpg.LockNotAvailableError:
        await connection.execute(_END_FROZEN_WRITERS)
        raise


@contextlib.contextmanager
def _needing_the_standby(connection: Connection) -> Iterator[None]:
    """If its wait for the standby is cancelled, PostgreSQL still commits, and only warns.

    That warning is known by the routine that gives it, since its words may be translated. Others,
    such as that of a vacuum that is overdue, must not stop receipts.
    """
    warnings: list[object] = []

    def warned(_: object, message: object) -> None:
        if (getattr(message, "server_source_function", None) or "SyncRep").startswith("SyncRep"):
            warnings.append(message)

    connection.add_log_listener(warned)
    try:
        yield
    finally:
        connection.remove_log_listener(warned)
    if warnings:
        raise Unavailable(f"the commit may have no second copy: {warnings[0]}")


async def _write(connection: Connection, source: PostgresSource, uow: UnitOfWork) -> Written | None:
    if not uow.entries:
        if not await connection.fetch(_APPEND_NOTHING, source.head_version):
            raise Overtaken
        return None
    tree = Frontier(source.head.sequence, source.head.peaks)
    events = _event_rows(uow, tree)
    head = uow.sequence, uow.now, b"".join(tree.peaks), uow.cases_opened
    changes, sent_at = _projection_rows(uow, source.filed_under), time.monotonic()
    if not await connection.fetch(_APPEND, events, source.head_version, *head, *changes):
        raise Overtaken
    follows = source.head.sequence, source.last_leaf
    return Written(sent_at, follows, events, projection.states_in(changes))


def _event_rows(uow: UnitOfWork, tree: Frontier) -> list[tuple[Any, ...]]:
    rows, salts = [], os.urandom(SALT_BYTES * len(uow.entries))
    for n, entry in enumerate(uow.entries):
        event = entry.event
        record = to_record(event, salts[n * SALT_BYTES : (n + 1) * SALT_BYTES])
        rows.append(log.event_row(record, event.body, tree.append(record_hash(record)), entry.rccs))
    return rows


def _projection_rows(uow: UnitOfWork, filed_under: dict[str, list[str]]) -> list[list[Any]]:
    events = [entry.event for entry in uow.entries]
    caseless = [event for event in events if not event.case_id]
    cases = [uow.cases[case_id] for case_id in uow.touched()]
    watches = [uow.watches[station] for station in set(map(station_of, caseless)) if station]
    items = {item.sequence: item for item in map(item_after, caseless) if item}
    texts = projection.text_rows(events)
    return projection.changes(cases, filed_under, watches, items.values(), texts)
