"""Each hot query is answered from the index that was made for it."""

import pytest

from sarwatch.store import alarm_sweep, rebuild, register, ships
from sarwatch.store.database import Database
from sarwatch.store.migrations import migrate
from sarwatch.store.read import board, inbox, tracks
from sarwatch.store.write import load
from sarwatch.streams import publishing

QUERIES = {
    "load": (
        load.LOAD,
        [
            *("events_by_claim", "events_pkey", "case_keys_pkey", "cases_pkey"),
            *("ships_pkey", "registers_pkey"),
        ],
    ),
    "nearby": (ships.SOONEST, ["ships_by_cell"]),
    "register": (register.FIND, ["register_rows_pkey", "registers_pkey"]),
    "board": (board.statements(board.Query(), board.START, 1)[0][0], ["cases_on_board"]),
    "due": (alarm_sweep.DUE, ["cases_to_review"]),
    "fold": (rebuild.NEXT_EVENTS, ["events_by_case"]),
    "track": (tracks.statement(newest_first=True), ["events_by_fix"]),
    "forward": (publishing.NEXT_PAGE, ["events_pkey", "cases_pkey", "inbox_by_likeness"]),
    "items due": (inbox.DUE, ["inbox_to_review"]),
}


@pytest.mark.parametrize(("query", "indexes"), QUERIES.values(), ids=QUERIES)
async def test_plan(database_url, query, indexes):
    database = Database(database_url)
    await migrate(database)
    async with database.connection() as connection:
        nulls = ", ".join(["NULL"] * len((await connection.prepare(query)).get_parameters()))
        await connection.execute(f"PREPARE hot AS {query}")
        plan = [row[0] for row in await connection.fetch(f"EXPLAIN EXECUTE hot({nulls})")]
    database.close()
    scans = [line for line in plan if ("Index" in line and "Scan" in line) or "Seq Scan" in line]
    scans = [line for line in scans if " on head" not in line]  # which has one row
    assert {line.partition(" using ")[2].partition(" ")[0] for line in scans} == set(indexes), plan
