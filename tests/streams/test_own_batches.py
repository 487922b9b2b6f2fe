"""A process forwards its own batch from memory, and an RCC cannot tell."""

import asyncio

import pytest

from sarwatch.domain.deployment import Network
from sarwatch.store.write import transaction
from sarwatch.streams import forwarder
from tests.store.test_overtaking import filings
from tests.support.service import eventually
from tests.support.world import KAHU, START, alert, place, report


@pytest.fixture
def from_memory(monkeypatch):
    """The sequences that were forwarded without being read back."""
    sequences, publish = [], forwarder.publish_written

    async def watched(database, client, job, batch):
        sequences.extend(row[0] for row in batch.events)
        return await publish(database, client, job, batch)

    monkeypatch.setattr(forwarder, "publish_written", watched)
    return sequences


async def by_another_process(service, *reports):
    async with service.database.connection() as connection:
        await transaction.lock_head(connection)
        _, uow = await transaction.append(connection, filings(*reports), Network(), lambda: START)
        await transaction.commit(connection)
    return uow.sequence


async def test_the_message_is_the_one_that_the_log_gives(service, station, from_memory):
    streamed = []

    async def one_went_from_memory():
        receipt = await station.report(alert(f"5120{len(streamed):05}", persons_on_board=3))
        streamed[:] = await service.streamed_through(receipt["sequence"])
        return receipt["sequence"] in from_memory

    await eventually(one_went_from_memory)
    await (await service.nats()).jetstream().delete_stream("CASES_rcc")
    assert await service.streamed_through(streamed[-1]["data"]["sequence"]) == streamed


async def test_a_case_never_goes_back_to_an_older_picture(service, station, monkeypatch):
    await service.streamed_through((await station.report(alert()))["sequence"])
    reading, may_read, publish = asyncio.Event(), asyncio.Event(), forwarder.publish_page

    async def held_up(*arguments):
        reading.set()
        await may_read.wait()
        return await publish(*arguments)

    monkeypatch.setattr(forwarder, "publish_page", held_up)
    first, ours, last = (
        report("position", KAHU, position=place(-41, 174 + n / 99)) for n in (1, 2, 3)
    )
    await by_another_process(service, first)
    await asyncio.wait_for(reading.wait(), 30)
    await station.report(ours)
    sequence = await by_another_process(service, last)
    may_read.set()

    drawn_at = [
        each["data"]["case"]["sequence"] for each in await service.streamed_through(sequence)
    ]
    assert drawn_at == sorted(drawn_at)
