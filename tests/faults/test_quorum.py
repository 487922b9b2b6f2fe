"""A NATS leader that is cut off from its cluster goes on answering. Its clients must leave it."""

import asyncio
import contextlib
import json
from types import SimpleNamespace

import pytest
from nats.js.api import ClusterInfo, PeerInfo

from sarwatch.client import consumer, follow
from sarwatch.streams import link
from tests.faults.members import LOOPBACK, Nats
from tests.support.ports import free_port
from tests.support.service import eventually, nats_answer


def heard(*seconds_ago):
    peers = [PeerInfo(current=True, active=int(each * 1e9)) for each in seconds_ago]
    return ClusterInfo(leader="one", replicas=peers or None)


@pytest.mark.parametrize(
    "group", [None, heard(), heard(0, 0), heard(1, 1), heard(0.2, 60), heard(1, 1, 9, 9)]
)
def test_a_leader_that_hears_from_most_of_its_group_has_a_quorum(group):
    assert link.check_quorum(group) is None


NEVER_HEARD = ClusterInfo(leader="one", replicas=[PeerInfo(current=False, active=0)] * 2)


@pytest.mark.parametrize("group", [heard(3), heard(3, 3), heard(1, 3, 9, 9), NEVER_HEARD])
def test_a_leader_that_hears_from_half_or_fewer_is_cut_off(group):
    with pytest.raises(link.CutOff):
        link.check_quorum(group)


@contextlib.asynccontextmanager
async def running(coroutine):
    task = asyncio.create_task(coroutine)
    try:
        yield
    finally:
        while task.cancel():  # nats-py can swallow one
            await asyncio.wait([task], timeout=0.1)


async def fill(url, replicas, words):
    """Makes the two streams, with one event that says which servers it came from."""
    event = json.dumps({"data": {"event": {"type": words}}}).encode()

    async def attempt():
        client = await link.connect(url)
        try:
            js = client.jetstream(timeout=0.5)
            for name in ("REPORTS", "CASES_rcc"):
                await js.add_stream(name=name, num_replicas=replicas)
            return await js.publish("CASES_rcc", event, headers={"Sarwatch-Leaf": words})
        finally:
            await link.close(client)

    await nats_answer(attempt, 60)


@pytest.fixture
async def cluster(tmp_path):
    servers = [Nats(tmp_path / f"nats-{number}", LOOPBACK) for number in range(3)]
    try:
        for each in servers:
            each.peers = [other for other in servers if other is not each]
            await each.start()
        await fill(servers[0].url, 3, "old")
        yield servers[0]
    finally:
        for each in servers:
            each.kill()


@pytest.fixture(autouse=True)
def the_first_server_is_tried_first(monkeypatch):
    monkeypatch.setattr(link, "random", SimpleNamespace(shuffle=list))
    monkeypatch.setattr(link, "PROBE_S", 0.02)
    monkeypatch.setattr(consumer, "RETRY_S", 0.05)


async def test_the_service_and_a_follower_leave_a_leader_that_answers_without_a_quorum(
    cluster, outside_nats, monkeypatch
):
    told, urls = [], f"{cluster.url},{outside_nats.url}"
    service = link.Link(urls)

    def handle(change):
        told.append(change["data"]["event"]["type"])

    async def is_on(server):
        return (await service.client()).connected_url.port == server.port

    await fill(outside_nats.url, 1, "new")
    outside_nats.stop()
    async with running(service.run()), running(follow(urls, "duty", "token", handle, rcc="rcc")):
        await eventually(lambda: told == ["old"])
        assert await is_on(cluster)
        # A real leader is in this state for only some seconds, which a test would have to race.
        monkeypatch.setattr(link, "MAX_SILENCE_S", 0)
        await outside_nats.start()
        await eventually(lambda: is_on(outside_nats))
        await eventually(lambda: told == ["old", "new"])


async def test_the_service_keeps_its_server_while_no_other_is_better(tmp_path, monkeypatch):
    electing = Nats(tmp_path / "nats", LOOPBACK)
    electing.peers = [Nats(tmp_path / "never-started", LOOPBACK)]
    found, search = [], link.server_with_quorum

    async def noting(*arguments, **options):
        found.append(await search(*arguments, **options))
        return found[-1]

    monkeypatch.setattr(link, "server_with_quorum", noting)
    monkeypatch.setattr(link, "PROBE_TIMEOUT_S", 0.05)
    service = link.Link(f"{electing.url},nats://127.0.0.1:{free_port()}")
    try:
        await electing.start()
        async with running(service.run()):
            client = await service.client()
            await eventually(lambda: len(found) >= 3)
            assert client.is_connected
    finally:
        electing.kill()
