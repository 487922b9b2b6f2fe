"""Folding cases afresh from the log: for a past moment, for a rebuild, or for a check."""

from collections.abc import AsyncIterator, Sequence
from itertools import groupby
from operator import itemgetter

from sarwatch.domain.case.fold import fold
from sarwatch.domain.case.state import Case
from sarwatch.domain.codec import decode_body
from sarwatch.domain.events import Event
from sarwatch.domain.inbox import Item, item_after
from sarwatch.domain.station_watch import Watch, evolve_watch, station_of
from sarwatch.store import projection
from sarwatch.store.database import Connection, Database
from sarwatch.store.read import log
from sarwatch.store.write import transaction

CASES_AT_A_TIME = 200
EVENTS_AT_A_TIME = 2000

_CASE_IDS = """
    WITH RECURSIVE ids(id) AS (
        SELECT min(case_id) FROM events WHERE case_id > $1
        UNION ALL
        SELECT (SELECT min(case_id) FROM events WHERE case_id > ids.id)
        FROM ids WHERE id IS NOT NULL
    )
    SELECT id FROM ids WHERE id IS NOT NULL LIMIT $2
"""
# Each case's events from where its fold has got to. The planner walks the cases in turn and stops
# at the limit, so a page costs its own length.
NEXT_EVENTS = """
    SELECT e.* FROM unnest($1::text[], $2::bigint[]) AS folded(id, sequence), LATERAL (
        SELECT sequence, recorded_at, actor, case_id, type, version, body FROM events
        WHERE case_id = folded.id AND (case_id, sequence) > (folded.id, folded.sequence)
            AND sequence + 0 <= $3
        ORDER BY case_id, sequence LIMIT $4
    ) e LIMIT $4
"""
_WATCH_EVENTS = f"""
    SELECT {log.COLUMNS} FROM events WHERE case_id IS NULL AND sequence > $1 AND sequence <= $2
    ORDER BY case_id, sequence LIMIT {EVENTS_AT_A_TIME}
"""
_SAVE = f"WITH {projection.saving(1)} SELECT"
_FROM_AN_EARLIER_RELEASE = "SELECT id FROM cases WHERE reference IS NULL LIMIT $1"
_STALE = """
    DELETE FROM cases WHERE NOT EXISTS (SELECT FROM events WHERE case_id = cases.id);
    DELETE FROM case_texts t WHERE NOT EXISTS (SELECT FROM cases WHERE id = t.case_id);
    DELETE FROM case_keys k WHERE NOT EXISTS (
        SELECT FROM cases WHERE id = k.case_id AND k.key = ANY (string_to_array(keys, ' ')));
"""


async def fold_cases(
    source: Database | Connection,
    case_ids: Sequence[str],
    through: int = log.LATEST,
    folded: dict[str, Case] | None = None,
    texts: list[projection.TextRow] | None = None,
) -> dict[str, Case]:
    """The cases as they stood at a sequence, carrying on from `folded` if it is given.

    The events' searchable words are added to `texts`.
    """
    cases = {} if folded is None else folded
    while True:
        reached = [cases[each].sequence if each in cases else 0 for each in case_ids]
        rows = await source.fetch(NEXT_EVENTS, case_ids, reached, through, EVENTS_AT_A_TIME)
        for case_id, its_rows in groupby(rows, itemgetter(3)):
            events = [
                Event(sequence, recorded_at, actor, case_id, decode_body(name, version, body))
                for sequence, recorded_at, actor, _, name, version, body in its_rows
            ]
            if case := fold(events, cases.get(case_id)):
                cases[case_id] = case
            if texts is not None:
                texts += projection.text_rows(events)
        if len(rows) < EVENTS_AT_A_TIME:
            return cases


async def fold_watches(
    source: Database | Connection,
    watches: dict[str, Watch],
    after: int,
    through: int,
    items: dict[int, Item] | None = None,
) -> None:
    """Fold the events that belong to no case: stations' watches and, if asked, the inbox."""
    while rows := await source.fetch(_WATCH_EVENTS, after, through):
        for event in map(log.as_event, rows):
            if station := station_of(event):
                watches[station] = evolve_watch(watches.get(station) or Watch(station), event)
            elif items is not None and (item := item_after(event)):
                items[item.sequence] = item
        after = rows[-1]["sequence"]


async def case_ids_in_log(source: Database | Connection) -> AsyncIterator[list[str]]:
    after = ""
    while ids := [row[0] for row in await source.fetch(_CASE_IDS, after, CASES_AT_A_TIME)]:
        yield ids
        after = ids[-1]


async def rebuild(database: Database) -> int:
    """Make the projections afresh from the log, and count the cases. The service may be running.

    A few cases at a time are folded without the head lock. It is taken only to fold in what has
    arrived for them meanwhile, and to store them.
    """
    count = 0
    async for ids in case_ids_in_log(database):
        await _store_afresh(database, ids, distrust=True)
        count += len(ids)

    watches: dict[str, Watch] = {}
    items: dict[int, Item] = {}
    through = (await log.head(database)).sequence
    await fold_watches(database, watches, 0, through, items)
    async with database.connection() as connection:
        await transaction.lock_head(connection)
        await fold_watches(connection, watches, through, log.LATEST, items)
        await connection.execute("DELETE FROM watches; DELETE FROM inbox")
        await connection.execute(
            _SAVE, *projection.changes((), {}, watches.values(), items.values())
        )
        await transaction.commit(connection)
    async with database.connection(timeout_s=None) as connection:
        await connection.execute(_STALE)
    return count


async def refresh(database: Database) -> None:
    """Fold afresh the cases that an earlier release stored. The service's own role may do this."""
    while rows := await database.fetch(_FROM_AN_EARLIER_RELEASE, CASES_AT_A_TIME):
        ids = [row[0] for row in rows]
        if await _store_afresh(database, ids) < len(ids):
            return  # a row that is not in the log: only a rebuild can remove it


async def _store_afresh(database: Database, ids: list[str], *, distrust: bool = False) -> int:
    texts: list[projection.TextRow] = []
    cases = await fold_cases(database, ids, texts=texts)
    async with database.connection() as connection:
        await transaction.lock_head(connection)
        await fold_cases(connection, ids, folded=cases, texts=texts)
        if distrust:
            await connection.execute("DELETE FROM case_texts WHERE case_id = ANY($1::text[])", ids)
            filed_under = {}  # what the rows say of their keys is not to be trusted either
        else:
            rows = await connection.fetch(
                "SELECT id, keys FROM cases WHERE id = ANY($1::text[])", ids
            )
            filed_under = {row[0]: row[1].split() for row in rows}
        await connection.execute(
            _SAVE, *projection.changes(cases.values(), filed_under, texts=texts)
        )
        await transaction.commit(connection)
    return len(cases)
