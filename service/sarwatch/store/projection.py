"""The stored picture of each case and station: loading it, and writing it with its events."""

from collections.abc import AsyncIterator, Collection, Iterable, Mapping
from typing import Any

import msgspec
import structlog

from sarwatch import metrics
from sarwatch.domain.case.fold import fold
from sarwatch.domain.case.state import Case, is_reference
from sarwatch.domain.decide.alarms.causes import next_review
from sarwatch.domain.decide.lookup_keys import CASES_PER_CELL, CASES_PER_KEY, CELL, keys_of
from sarwatch.domain.events import Event
from sarwatch.domain.inbox import Item
from sarwatch.domain.maritime.identity import identity_key, kind_of, value_of
from sarwatch.domain.station_watch import Watch
from sarwatch.domain.views.picture import board_rank
from sarwatch.domain.views.search_words import words_in, words_of
from sarwatch.store.database import Connection, Database
from sarwatch.store.read import log

logger = structlog.get_logger()

TextRow = tuple[str, int, str]

encode_state = msgspec.msgpack.Encoder().encode
decode_case = msgspec.msgpack.Decoder(Case).decode
decode_item = msgspec.msgpack.Decoder(Item).decode
decode_watch = msgspec.msgpack.Decoder(Watch).decode

# In the order of the table, and of `case_row`.
CASE_COLUMNS = (
    *("id", "sequence", "opened_sequence", "board_rank", "review_at", "rcc", "status", "priority"),
    *("merged_into", "lat", "lon", "mmsis", "stations", "keys", "words", "state"),
    *("reference", "assisting", "members"),
)
_STATE = CASE_COLUMNS.index("state")

# The cases named, those stored under the keys, and whatever any of them was merged into. Each
# LATERAL with a LIMIT makes the planner use the index, even while it believes the table is small.
FIND_CASES = f"""
    WITH RECURSIVE wanted(id) AS (
        SELECT unnest($1::text[]) COLLATE "C"
        UNION
        SELECT filed.case_id FROM unnest($2::text[]) AS asked(key), LATERAL (
            SELECT case_id FROM case_keys WHERE key = asked.key
            ORDER BY case_id DESC
            LIMIT CASE WHEN strpos(asked.key, '{CELL}') > 0
                THEN {CASES_PER_CELL} ELSE {CASES_PER_KEY} END
        ) filed
    ), found AS (
        SELECT c.* FROM wanted, LATERAL (
            SELECT merged_into, keys, state, id FROM cases WHERE id = wanted.id LIMIT 1
        ) c
        UNION ALL
        SELECT c.* FROM found, LATERAL (
            SELECT merged_into, keys, state, id FROM cases WHERE id = found.merged_into LIMIT 1
        ) c WHERE found.merged_into IS NOT NULL
    )
    SELECT keys, state, id FROM found
"""


def saving(n: int, condition: str = "") -> str:
    """The WITH clauses that store `changes`, whose values are parameters `n` onwards."""
    updates = ", ".join(f"{name} = excluded.{name}" for name in CASE_COLUMNS[1:])
    return f"""
        saved AS (
            INSERT INTO cases SELECT * FROM unnest(${n}::cases[]) {condition}
            ON CONFLICT (id) DO UPDATE SET {updates}
        ), unfiled AS (
            DELETE FROM case_keys WHERE ctid = ANY (ARRAY(
                SELECT (SELECT ctid FROM case_keys WHERE key = gone.key AND case_id = gone.case_id)
                FROM unnest(${n + 1}::case_keys[]) gone {condition}))
        ), filed AS (
            INSERT INTO case_keys SELECT * FROM unnest(${n + 2}::case_keys[]) {condition}
            ON CONFLICT DO NOTHING
        ), watched AS (
            INSERT INTO watches SELECT * FROM unnest(${n + 3}::watches[]) {condition}
            ON CONFLICT (station) DO UPDATE SET state = excluded.state
        ), waiting AS (
            INSERT INTO inbox SELECT * FROM unnest(${n + 4}::inbox[]) {condition}
            ON CONFLICT (sequence) DO UPDATE SET changed_sequence = excluded.changed_sequence,
                rcc = excluded.rcc, waiting = excluded.waiting, likeness = excluded.likeness,
                rings_at = excluded.rings_at, state = excluded.state
        ), texts AS (
            INSERT INTO case_texts SELECT * FROM unnest(${n + 5}::case_texts[]) {condition}
            ON CONFLICT DO NOTHING
        )
    """


def changes(
    cases: Iterable[Case],
    filed_under: Mapping[str, list[str]],
    watches: Iterable[Watch] = (),
    items: Iterable[Item] = (),
    texts: Iterable[TextRow] = (),
) -> list[list[Any]]:
    """The values for `saving`. `filed_under` has the keys that each case is stored with now."""
    rows, unfiled, filed = [], [], []
    for case in cases:
        keys, old = keys_of(case), filed_under.get(case.id, [])
        rows.append(case_row(case, keys))
        if keys != old:
            unfiled += [(key, case.id) for key in old if key not in keys]
            filed += [(key, case.id) for key in keys if key not in old]
    watch_rows = [(watch.station, encode_state(watch)) for watch in watches]
    return [rows, unfiled, filed, watch_rows, [*map(item_row, items)], list(texts)]


def states_in(changes: list[list[Any]]) -> dict[str, bytes]:
    return {row[0]: row[_STATE] for row in changes[0]}


def item_row(item: Item) -> tuple[Any, ...]:
    state = item.state
    indexed = (state.rcc, item.is_waiting, state.likeness, state.rings_at)
    return item.sequence, item.changed_sequence, *indexed, encode_state(item)


def text_rows(events: Iterable[Event]) -> list[TextRow]:
    return [
        (e.case_id, e.sequence, words) for e in events if e.case_id and (words := words_in(e.body))
    ]


def case_row(case: Case, keys: list[str]) -> tuple[Any, ...]:
    place = case.evidence.position
    return (
        case.id,
        case.sequence,
        case.opened_sequence,
        board_rank(case),
        next_review(case),
        case.rcc,
        case.status,
        case.priority,
        case.merged_into,
        place and place.lat,
        place and place.lon,
        " ".join(mmsis_of(case)),
        " ".join(case.evidence.stations),
        " ".join(keys),
        words_of(case),
        encode_state(case),
        case.reference,
        " ".join(case.assisting),
        " ".join(case.family[1:]),
    )


def mmsis_of(case: Case) -> list[str]:
    known = [value_of(key) for key in case.evidence.identities if kind_of(key) == "mmsi"]
    own = case.evidence.text("mmsi")
    return known if own is None or own in known else [*known, own]


async def decode_cases(source: Database | Connection, rows: Iterable[Any]) -> list[Case]:
    """The cases of rows that end with `state, id`."""
    return [case async for case, _ in each_case(source, {row[-1]: row[-2] for row in rows})]


async def each_case(
    source: Database | Connection, states: Mapping[str, bytes]
) -> AsyncIterator[tuple[Case, bytes]]:
    """Each with its bytes, decoded only when asked for. A damaged one is folded from the log."""
    for case_id, state in states.items():
        if case := _decoded(state):
            yield case, state
        elif case := await _from_the_log(source, case_id):
            yield case, encode_state(case)


def _decoded(state: bytes) -> Case | None:
    try:
        return decode_case(state)
    except (msgspec.DecodeError, ValueError):
        return None


async def _from_the_log(source: Database | Connection, case_id: str) -> Case | None:
    logger.error("case_damaged", case_id=case_id, remedy="sarwatch rebuild")
    metrics.DAMAGED_CASES.inc()
    case: Case | None = None
    while rows := await log.read_cases(source, [case_id], case.sequence if case else 0, 2000):
        case = fold(map(log.as_event, rows), case)
    return case


async def load_cases(source: Database | Connection, ids: Collection[str]) -> dict[str, Case]:
    return {case.id: case async for case, _ in each_case(source, await load_states(source, ids))}


async def load_states(source: Database | Connection, ids: Collection[str]) -> dict[str, bytes]:
    query = "SELECT id, state FROM cases WHERE id = ANY($1::text[])"
    return {row[0]: row[1] for row in await source.fetch(query, list(ids))} if ids else {}


async def ids_of(source: Database | Connection, names: Collection[str]) -> list[str]:
    """The ids of the cases that are named by id or by reference."""
    ids = [name for name in names if not is_reference(name)]
    if references := [name for name in names if is_reference(name)]:
        query = "SELECT id FROM cases WHERE reference = ANY($1::text[])"
        ids += [row[0] for row in await source.fetch(query, references)]
    return ids


async def newest_ids(source: Database | Connection) -> list[str]:
    """The live ones among the cases that were opened last."""
    query = f"""
        SELECT id FROM (
            SELECT id, status FROM cases ORDER BY opened_sequence DESC LIMIT {CASES_PER_CELL}
        ) newest WHERE status IN ('open', 'suspended') LIMIT {CASES_PER_KEY}
    """
    return [row[0] for row in await source.fetch(query)]


async def load_watches(source: Database | Connection) -> dict[str, Watch]:
    rows = await source.fetch("SELECT station, state FROM watches")
    return {row[0]: decode_watch(row[1]) for row in rows}


async def live_casualties(database: Database, mmsis: Collection[str]) -> set[str]:
    """Those of the MMSIs that belong to the casualty of a live case."""
    query = "SELECT DISTINCT key FROM case_keys WHERE key = ANY($1::text[])"
    keys = [identity_key("mmsi", mmsi) for mmsi in mmsis]
    return {value_of(row[0]) for row in await database.fetch(query, keys)}
