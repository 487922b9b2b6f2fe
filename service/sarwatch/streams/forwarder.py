"""Publishes each RCC's events to its stream: every one, once, in log order.

The stream is the cursor. Each message names its event's sequence and leaf hash, and is published
on condition that the stream ends where we believe it does. So after any crash the last message
says where to go on, and a second forwarder can only be refused, never repeat an event.
"""

import asyncio
import contextlib
import json
import time

from nats.aio.client import Client
from nats.js import JetStreamContext
from nats.js.errors import NotFoundError

from sarwatch import metrics
from sarwatch.store.database import Unavailable
from sarwatch.store.integrity import history_loss
from sarwatch.store.read import log
from sarwatch.store.service import Store
from sarwatch.store.write.transaction import Written
from sarwatch.streams import lost_cases, subjects
from sarwatch.streams.courier import Courier
from sarwatch.streams.leases import Lease, known_rccs
from sarwatch.streams.link import REQUEST_TIMEOUT_S, Link
from sarwatch.streams.publishing import (
    LEAF_HEADER,
    SEQUENCE_HEADER,
    Cursor,
    Job,
    Overtaken,
    Stuck,
    publish_page,
    publish_written,
)
from sarwatch.tasks import Supervisor

RENEW_S = 0.75
MAX_FALSE_STARTS = 3


async def forward_to_every_rcc(
    store: Store, link: Link, supervisor: Supervisor, max_bytes: int, courier: Courier | None = None
) -> None:
    while True:
        for rcc in {*store.network.rccs, *await known_rccs(store.database)}:
            if (name := f"forwarder:{rcc}") not in supervisor.states:
                supervisor.start(name, Forwarder(store, link, rcc, max_bytes, courier).run)
        await asyncio.sleep(0.5)


class Forwarder:
    def __init__(
        self, store: Store, link: Link, rcc: str, max_bytes: int, courier: Courier | None = None
    ) -> None:
        self._database, self._listener = store.database, store.log_listener
        self._writer, self._courier = store.writer, courier
        self._link, self._rcc, self._max_bytes = link, rcc, max_bytes
        self._stream, self._lease = subjects.cases_stream(rcc), Lease(store.database, rcc)
        self._lag = metrics.FORWARDER_LAG.labels(rcc)
        self._forwarded = metrics.FORWARDED.labels(rcc)
        self._stream_end, self._has_messages, self._origin = 0, False, ""
        self._false_starts, self._is_end_proven = 0, False
        self._read_at = 0.0  # no picture in the stream was read from the database later than this

    async def run(self) -> None:
        try:
            while True:
                client = await self._link.client()
                if marks := await self._lease.hold():
                    try:
                        await self._forward(client, *marks)
                    except Overtaken:
                        self._false_starts += 1
                        if self._false_starts > MAX_FALSE_STARTS:
                            raise Stuck(self._rcc) from None
                else:
                    self._lag.set(0)
                await asyncio.sleep(0.25)
        finally:
            with contextlib.suppress(Unavailable, TimeoutError):
                await asyncio.wait_for(self._lease.give_up(), 0.4)

    async def _forward(self, client: Client, forwarded_through: int, refill_through: int) -> None:
        cursor = await self._resume(client)
        head = await log.head(self._database)
        self._origin, self._read_at = head.origin, time.monotonic()
        if cursor is None:
            cursor, refill_through = Cursor(0, None), min(forwarded_through, head.sequence)
            if not await self._lease.hold(refill_through=refill_through):
                raise Overtaken
        renewed, idle = time.monotonic(), True
        while client.is_connected:
            await self._listener.wait_beyond(cursor.sequence, RENEW_S / 2)
            self._lag.set(max(0, self._listener.sequence - cursor.sequence))
            if self._listener.sequence != cursor.sequence:
                cursor, idle = await self._advance(client, cursor, refill_through), False
            if time.monotonic() - renewed > RENEW_S:
                await self._renew(client, max(cursor.sequence, refill_through), check_stream=idle)
                renewed, idle, self._false_starts = time.monotonic(), True, 0

    async def _renew(self, client: Client, through: int, *, check_stream: bool) -> None:
        with contextlib.suppress(Unavailable):  # with a full disk, what is committed still goes out
            if not await self._lease.hold(forwarded_through=through):
                raise Overtaken
        self._origin = (await log.head(self._database)).origin
        if check_stream:  # a stream that is lost while nothing happens must be refilled too
            state = (
                await client.jetstream(timeout=REQUEST_TIMEOUT_S).stream_info(self._stream)
            ).state
            if state.last_seq != self._stream_end or self._has_messages != (state.messages > 0):
                raise Overtaken

    async def _resume(self, client: Client) -> Cursor | None:
        """The stream's last event that is also in the log; None if the stream is empty."""
        js = client.jetstream(timeout=REQUEST_TIMEOUT_S)
        info = await self._link.stream(
            js,
            self._stream,
            subjects=[f"{subjects.CASES}.{self._rcc}.*", f"{subjects.STATIONS}.{self._rcc}.*"],
            max_bytes=self._max_bytes,
        )
        self._stream_end, self._has_messages = info.state.last_seq, info.state.messages > 0
        self._is_end_proven = False
        if not self._has_messages:
            return None
        first, last = info.state.first_seq, info.state.last_seq
        sent = await self._sent(js, last, first)
        if sent is None or await self._in_log(sent):
            return sent or Cursor(0, None)
        await history_loss.report(
            self._database,
            f"The stream {self._stream} holds event {sent.sequence}, which is not in the log: the"
            " database was restored or failed over to an earlier state.",
        )
        # Its sequence will be used again, and a CloudEvent's source and id must not be.
        with contextlib.suppress(NotFoundError, KeyError, TypeError, ValueError):
            source = json.loads((await js.get_msg(self._stream, last)).data or b"")["source"]
            await history_loss.leave_origin(self._database, str(source))

        async def is_lost(number: int) -> bool:
            sent = await self._sent(js, number, first)
            return sent is not None and not await self._in_log(sent)

        await lost_cases.recall(self._writer, js, self._rcc, range(first, last + 1), is_lost)
        return await self._last_in_log(js, first, last)

    async def _last_in_log(self, js: JetStreamContext, first: int, lost: int) -> Cursor:
        """Look back from a lost message in doubling steps, then bisect: new distress is waiting."""
        found, kept, step = Cursor(0, None), first - 1, 1
        while lost - kept > 1:
            number = max(lost - step, (kept + lost) // 2)
            sent = await self._sent(js, number, first)
            if sent is None or await self._in_log(sent):
                found, kept = sent or found, number
            else:
                lost, step = number, 2 * step
        return found

    async def _sent(self, js: JetStreamContext, number: int, first: int) -> Cursor | None:
        """The event in the message of that number or, if it is deleted or not ours, before it."""
        for earlier in range(number, first - 1, -1):
            with contextlib.suppress(NotFoundError, KeyError, ValueError):
                headers = (await js.get_msg(self._stream, earlier)).headers or {}
                return Cursor(int(headers[SEQUENCE_HEADER]), bytes.fromhex(headers[LEAF_HEADER]))
        return None

    async def _in_log(self, sent: Cursor) -> bool:
        return await log.leaf_at(self._database, sent.sequence) == sent.leaf

    async def _advance(self, client: Client, cursor: Cursor, refill_through: int) -> Cursor:
        """Publish some of what follows the cursor: through the courier, if there is a lot."""
        through = max(cursor.sequence, self._listener.sequence)
        end = self._stream_end, self._is_end_proven
        job = Job(self._rcc, self._origin, cursor, through, refill_through, *end)
        courier = self._courier if self._courier and self._courier.would_take(job) else None
        if courier is None and (batch := self._batch_after(job)):
            done = await publish_written(self._database, client, job, batch)
        else:
            done = await (
                courier.carry(job) if courier else publish_page(self._database, client, job)
            )
            self._read_at = time.monotonic()
        if done.stream_end > self._stream_end:
            self._forwarded.inc(done.stream_end - self._stream_end)
            self._stream_end, self._has_messages, self._is_end_proven = done.stream_end, True, True
        return done.cursor

    def _batch_after(self, job: Job) -> Written | None:
        """The writer's last batch, if it comes next and no newer picture can have been sent."""
        batch = self._writer.last_written
        if batch is None or batch.follows != job.cursor or job.cursor.sequence < job.refill_through:
            return None
        return batch if batch.sent_at > self._read_at else None
