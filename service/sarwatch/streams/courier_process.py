"""The courier's own process. It answers a line for each line, and ends when its input does."""

import asyncio
import gc
import sys
import time

import msgspec
import structlog
import uvloop
from nats.aio.client import Client

from sarwatch.logs import configure_logging
from sarwatch.store.database import Database
from sarwatch.streams import link
from sarwatch.streams.courier import Servers
from sarwatch.streams.publishing import Done, Job, publish_page
from sarwatch.streams.subjects import REPORTS_STREAM

TURN_S = 0.2  # then the forwarder must hear how far it has got


async def serve() -> None:
    lines = asyncio.StreamReader()
    await asyncio.get_running_loop().connect_read_pipe(
        lambda: asyncio.StreamReaderProtocol(lines), sys.stdin
    )
    servers = msgspec.json.decode(await lines.readline(), type=Servers)
    database, pinned_file = Database(servers.database_url, size=1), servers.nats_pinned_file
    await database.value("SELECT 1")
    ca_file, tls = (None, link.pinned(pinned_file)) if pinned_file else (servers.nats_ca_file, None)
    client = await link.connect_for(
        servers.nats_url, REPORTS_STREAM, ca_file=ca_file, name="sarwatch courier", tls=tls
    )
    gc.freeze()
    gc.set_threshold(20_000)
    _answer("ready")
    try:
        async for line in lines:
            _answer(await _work_on(database, client, msgspec.json.decode(line, type=Job)))
    finally:
        await link.close(client)


async def _work_on(database: Database, client: Client, job: Job) -> Done:
    until = time.monotonic() + TURN_S
    while True:
        done = await publish_page(database, client, job)
        if done.cursor.sequence >= job.through or time.monotonic() > until:
            return done
        job = job._replace(cursor=done.cursor, stream_end=done.stream_end)


def _answer(answer: object) -> None:
    print(msgspec.json.encode(answer).decode(), flush=True)


if __name__ == "__main__":
    configure_logging("warning")
    try:
        uvloop.run(serve())
    except Exception as error:  # as one line of the service's log, with no password in it
        structlog.get_logger().warning("courier_stopped", error=repr(error))
        sys.exit(1)
