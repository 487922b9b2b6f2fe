"""Checks a live store: the tree against the events, and the projections against a fresh fold."""

from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager

from sarwatch.audit.chain import BadEvent, Chain
from sarwatch.audit.checkpoints import Checkpoint
from sarwatch.audit.merkle import HASH_BYTES, SALT_BYTES, record_hash
from sarwatch.audit.notes import Invalid
from sarwatch.audit.replay import UNFOLDABLE
from sarwatch.domain.case.state import Case
from sarwatch.domain.codec import decode_body
from sarwatch.domain.decide.lookup_keys import keys_of
from sarwatch.domain.inbox import Item
from sarwatch.domain.station_watch import Watch
from sarwatch.store import projection, rebuild
from sarwatch.store.database import Connection, Database
from sarwatch.store.integrity import proofs
from sarwatch.store.read import log

PAGE = 5000

_ROWS = log.within_page_bytes(f"""
    SELECT {log.COLUMNS}, hashes, claim_key, claim_digest, fix_at FROM events
    WHERE sequence > $1 AND sequence <= $2 ORDER BY sequence LIMIT {PAGE}
""")
_OUTSIDE_THE_TREE = """
    SELECT sequence FROM events WHERE sequence < 1
    UNION ALL SELECT min(sequence) FROM events WHERE sequence > (SELECT sequence FROM head)
"""
_CASES = f"SELECT {', '.join(projection.CASE_COLUMNS)} FROM cases WHERE id = ANY($1::text[])"
_TEXTS = "SELECT case_id, sequence, words FROM case_texts WHERE case_id = ANY($1::text[])"
# Each check is one statement, so it sees one snapshot even while the service is writing.
_STRAYS = {
    "case {} is stored, but is not in the log": """
        SELECT id FROM cases WHERE NOT EXISTS (SELECT FROM events WHERE case_id = cases.id)
    """,
    "case {} is filed under a key that is not its own": """
        SELECT case_id FROM case_keys k WHERE NOT EXISTS (
            SELECT FROM cases WHERE id = k.case_id AND k.key = ANY (string_to_array(keys, ' ')))
    """,
    "case {} is not filed under one of its keys": """
        SELECT id FROM cases, unnest(string_to_array(keys, ' ')) AS own(key)
        WHERE NOT EXISTS (SELECT FROM case_keys k WHERE k.key = own.key AND case_id = id)
    """,
}


class StaleProjection(Invalid):
    def __init__(self, problem: str) -> None:
        super().__init__(f"{problem}; the log is whole, so `sarwatch rebuild` will mend this")


async def check_log(
    database: Database, kept: Sequence[Checkpoint], signed: Sequence[Checkpoint]
) -> Checkpoint:
    """Work out every hash afresh. Of those `signed`, only this origin's checkpoint applies."""
    head = await log.head(database)
    chain = Chain([*kept, *(each for each in signed if each.origin == head.origin)])
    opened = 0
    while rows := await database.fetch(_ROWS, chain.tree.size, head.sequence):
        for row in rows:
            record = log.as_record(row)
            sequence, leaf = record.sequence, record_hash(record)
            if sequence == chain.tree.size + 1 and (
                leaf != row["hashes"][:HASH_BYTES] or len(record.salt) != SALT_BYTES
            ):
                raise BadEvent(sequence, "it has been changed, and no longer gives its leaf hash")
            if chain.add(record, leaf) != row["hashes"]:
                raise Invalid(
                    f"the tree's hashes at sequence {sequence} do not follow from the events:"
                    " it or an earlier one was changed"
                )
            try:
                body = decode_body(record.type, record.version, record.body)
            except UNFOLDABLE as error:
                raise BadEvent(sequence, f"its body cannot be read: {error!a}") from None
            if log.event_row(record, body, b"", ())[-3:] != row[9:12]:
                raise BadEvent(sequence, "its claim or fix_at does not follow from its body")
            opened += getattr(getattr(body, "filing", body), "opens", None) is not None
    checkpoint = proofs.checkpoint_of(head)
    chain.finish(checkpoint.size, checkpoint.root)
    for (sequence,) in await database.fetch(_OUTSIDE_THE_TREE):
        if sequence is not None:
            raise BadEvent(sequence, "it was put in the table, but is not in the tree")
    if (head.peaks, head.cases_opened) != (b"".join(chain.tree.peaks), opened):
        raise Invalid("the head row's peaks or count of cases do not follow from the events")
    return checkpoint


async def check_projections(database: Database) -> int:
    """Count the cases. Each is folded at leisure, and then caught up and compared in a snapshot."""
    count = 0
    async for ids in rebuild.case_ids_in_log(database):
        texts: list[projection.TextRow] = []
        try:
            cases = await rebuild.fold_cases(database, ids, texts=texts)
        except UNFOLDABLE as error:
            raise Invalid(f"the log cannot be folded: {error}") from None
        async with _snapshot(database) as connection:
            await rebuild.fold_cases(connection, ids, folded=cases, texts=texts)
            stored = {row[0]: tuple(row) for row in await connection.fetch(_CASES, ids)}
            stored_texts = {tuple(row) for row in await connection.fetch(_TEXTS, ids)}
        for case in cases.values():
            if not _is_stored_as(case, stored.get(case.id)):
                raise StaleProjection(f"case {case.id} is not stored as its events give it")
        if wrong := stored_texts ^ set(texts):
            raise StaleProjection(f"case {min(wrong)[0]} is not stored with its events' words")
        count += len(cases)
    for problem, query in _STRAYS.items():
        async with database.connection(timeout_s=None) as connection:
            if (case_id := await connection.fetchval(query)) is not None:
                raise StaleProjection(problem.format(case_id))
    await _check_watches(database)
    return count


async def _check_watches(database: Database) -> None:
    watches: dict[str, Watch] = {}
    items: dict[int, Item] = {}
    through = (await log.head(database)).sequence
    await rebuild.fold_watches(database, watches, 0, through, items)
    async with _snapshot(database) as connection:
        await rebuild.fold_watches(connection, watches, through, log.LATEST, items)
        stored = {tuple(row) for row in await connection.fetch("TABLE inbox")}
        try:
            same = await projection.load_watches(connection) == watches
        except UNFOLDABLE:
            same = False
    if stored != set(map(projection.item_row, items.values())):
        raise StaleProjection("the inbox is not stored as its events give it")
    if not same:
        raise StaleProjection("the stations' watches are not stored as their events give them")


def _is_stored_as(case: Case, row: tuple[object, ...] | None) -> bool:
    """States are compared decoded, since equal ones need not have the same bytes."""
    columns = projection.CASE_COLUMNS
    stored = dict(zip(columns, row or (), strict=False))
    fresh = dict(zip(columns, projection.case_row(case, keys_of(case)), strict=True))
    state, _ = stored.pop("state", None), fresh.pop("state")
    try:
        return (
            stored == fresh and isinstance(state, bytes) and projection.decode_case(state) == case
        )
    except UNFOLDABLE:
        return False


@asynccontextmanager
async def _snapshot(database: Database) -> AsyncIterator[Connection]:
    async with database.connection() as connection:
        await connection.execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
        yield connection
        await connection.execute("COMMIT")
