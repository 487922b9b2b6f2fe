"""A writer that decides without the head lock writes nothing that another has made stale."""

import asyncio

import pytest
from prometheus_client import REGISTRY

from sarwatch.domain.decide.unit_of_work import Actor
from sarwatch.domain.deployment import Network
from sarwatch.domain.events import Claim
from sarwatch.store import rebuild
from sarwatch.store.database import Database
from sarwatch.store.integrity import check
from sarwatch.store.migrations import migrate
from sarwatch.store.write import transaction
from sarwatch.store.write import writer as writer_module
from sarwatch.store.write.load import PostgresSource
from sarwatch.store.write.requests import FileReport, ReviewCases
from sarwatch.store.write.writer import Writer
from tests.support.servers import sql
from tests.support.world import KAHU, START, TUI, alert, place, read, report

TABLES = ("head", "events", "cases", "case_keys", "case_texts", "inbox", "watches")
RECORD_THE_SETTING = """
    CREATE TABLE seen (setting text);
    CREATE FUNCTION see() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        INSERT INTO seen VALUES (current_setting('synchronous_commit')); RETURN NULL;
    END $$;
    CREATE CONSTRAINT TRIGGER at_commit AFTER UPDATE ON head INITIALLY DEFERRED
        FOR EACH ROW EXECUTE FUNCTION see()
"""


def filings(*reports):
    return [FileReport(Actor("zlm", "station", "rcc"), read(each), START, None) for each in reports]


@pytest.fixture
async def database(database_url):
    database = Database(database_url, session=transaction.SESSION)
    await migrate(database)
    yield database
    database.close()


@pytest.fixture
def after_next_load(monkeypatch):
    """Runs a coroutine between a batch's first read and its write."""
    waiting, start = [], PostgresSource.start

    async def interrupted(*arguments):
        loaded = await start(*arguments)
        if waiting:
            await waiting.pop()
        return loaded

    monkeypatch.setattr(PostgresSource, "start", interrupted)
    return waiting.append


async def commit(database, batch):
    async with database.connection() as connection:
        decided, _ = await transaction.append_and_commit(
            connection, batch, Network(), lambda: START
        )
    return decided


async def contents(database):
    return {table: sorted(map(repr, await database.fetch(f"TABLE {table}"))) for table in TABLES}


@pytest.mark.parametrize("other", ["a report", "a rebuild"])
async def test_an_overtaken_batch_changes_no_table(database, after_next_load, other):
    await commit(database, filings(alert(position=place(-41, 174))))
    left = {}

    async def overtake():
        if other == "a report":
            await commit(database, filings(alert(TUI)))
        else:
            await rebuild.rebuild(database)
        left.update(await contents(database))

    batch = filings(
        report("position", KAHU, position=place(-41, 174.2), text="moved on"),
        alert("512000003"),
        report("traffic", text="we are in trouble", nature="fire"),
        report("watch", state="open"),
    )
    after_next_load(overtake())
    with pytest.raises(transaction.Overtaken):
        await commit(database, batch)
    assert await contents(database) == left

    await commit(database, batch)
    written = await contents(database)
    assert [table for table in TABLES if written[table] == left[table]] == []


async def test_a_batch_with_no_events_is_not_answered_from_what_it_read_before(
    database, after_next_load
):
    after_next_load(commit(database, filings(alert())))
    with pytest.raises(transaction.Overtaken):
        await commit(database, [ReviewCases(())])


@pytest.fixture
async def writer(database):
    writer = Writer(database.url, Network(), lambda: START, lambda sequence: None)
    running = asyncio.create_task(writer.run())
    yield writer
    running.cancel()
    await asyncio.wait([running])


@pytest.mark.parametrize(("retry_for_s", "takes_the_lock"), [(60, False), (0, True)])
async def test_the_writer_decides_again_and_so_one_casualty_makes_one_case(
    database, writer, after_next_load, monkeypatch, retry_for_s, takes_the_lock
):
    monkeypatch.setattr(writer_module, "RETRY_FOR_S", retry_for_s)
    free = []

    async def see_if_the_head_is_free():
        free.extend(await sql(database.url, "SELECT 1 FROM head FOR UPDATE SKIP LOCKED"))

    async def overtake():
        await commit(database, filings(alert()))
        after_next_load(see_if_the_head_is_free())

    after_next_load(overtake())
    assert (await writer.do(*filings(alert()))).sequence == 2
    assert bool(free) != takes_the_lock
    assert await check.check_projections(database) == 1


async def test_a_repeat_that_is_decided_twice_is_counted_once(database, writer, after_next_load):
    actor, claim = Actor("zlm", "station", "rcc"), Claim("id:1", b"digest")
    filing = FileReport(actor, read(alert()), START, claim)
    await writer.do(filing)
    before = REGISTRY.get_sample_value("sarwatch_duplicate_reports_total")
    after_next_load(commit(database, filings(alert(TUI))))
    assert (await writer.do(filing)).duplicate
    await writer.do(ReviewCases(()))  # counting follows the receipt
    assert REGISTRY.get_sample_value("sarwatch_duplicate_reports_total") == before + 1


async def test_a_writer_that_stops_as_it_decides_holds_up_no_other(database, after_next_load):
    async def see_that_the_head_is_free():
        assert await sql(database.url, "SELECT 1 FROM head FOR UPDATE NOWAIT")

    after_next_load(see_that_the_head_is_free())
    assert (await commit(database, filings(alert()))).uow.sequence == 1


@pytest.mark.parametrize(
    ("default", "used"), [("off", "on"), ("local", "on"), ("remote_apply", "remote_apply")]
)
async def test_its_commit_is_durable_whatever_the_default(database, default, used):
    async with database.connection() as connection:
        await connection.execute(f"{RECORD_THE_SETTING}; SET synchronous_commit = {default}")
        for batch in (filings(alert()), [ReviewCases(())]):
            await transaction.append_and_commit(connection, batch, Network(), lambda: START)
    assert [row[0] for row in await database.fetch("TABLE seen")] == [used, used]


async def test_a_warning_about_something_else_does_not_withhold_a_receipt(database):
    warn = RECORD_THE_SETTING.replace("RETURN NULL", "RAISE WARNING 'vacuum me'; RETURN NULL")
    async with database.connection() as connection:
        await connection.execute(warn)
    assert (await commit(database, filings(alert()))).results[0].sequence == 1
