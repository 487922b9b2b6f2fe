"""The one task in each process that appends to the log, committing many requests at a time."""

import asyncio
import time
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, Protocol, TypeVar

import asyncpg
import structlog

from sarwatch import metrics
from sarwatch.domain import events as ev
from sarwatch.domain.decide.reports import Receipt
from sarwatch.domain.decide.unit_of_work import Actor
from sarwatch.domain.deployment import Network
from sarwatch.domain.events import ReportRecorded
from sarwatch.domain.report_types import Rank
from sarwatch.domain.reports import Reading
from sarwatch.store.clocks import system_clock as system_clock
from sarwatch.store.database import Connection, Database, Unavailable
from sarwatch.store.write import transaction
from sarwatch.store.write.batch import Decided
from sarwatch.store.write.queue import FairQueue, Ticket
from sarwatch.store.write.requests import FileReport, Request, ReviewCases

logger = structlog.get_logger()

T = TypeVar("T")

BATCH_TIMEOUT_S = 8.0
FULL_FOR_S = 10.0
HUNG_S = 1.0
LOG_AFTER_S = 0.002
RETRY_FOR_S = 0.05
CONTENDED_FOR_S = 1.0
PROVEN_FOR_S = 5.0
_NO_ROOM = (asyncpg.DiskFullError, asyncpg.PostgresIOError, asyncpg.InternalServerError)


class TimeCheck(Protocol):
    """Compares a time that is in doubt with the database's, before it is written."""

    @property
    def is_due(self) -> bool: ...

    async def check(self, connection: Connection) -> None: ...


class Writer:
    def __init__(
        self, url: str, network: Network, clock: transaction.Clock, on_commit: Callable[[int], None]
    ) -> None:
        # Its own connection, so that readers never hold it up.
        self._database = Database(url, size=1, session=transaction.SESSION)
        self._network, self._clock, self._on_commit = network, clock, on_commit
        self._queue = FairQueue()
        self._wake = asyncio.Event()
        self._committed_at: float | None = None  # None while writes are failing
        self._full_until, self._started_at = 0.0, time.monotonic()
        self._failing_since: float | None = None
        self._locks_until = 0.0
        self._began_at: float | None = None  # the batch in hand
        # Every way in comes through `submit`, so no call for help can pass this by.
        self.on_call: Callable[[Actor, Reading, asyncio.Future[Any]], None] | None = None
        self.time_check: TimeCheck | None = None
        self.last_written: transaction.Written | None = None  # and committed

    @property
    def is_full(self) -> bool:
        return time.monotonic() < self._full_until

    @property
    def is_unproven(self) -> bool:
        """Whether it has nothing in hand, and no commit has lately shown that it works."""
        idle_s = time.monotonic() - (self._committed_at or self._started_at)
        return self._began_at is None and (idle_s >= PROVEN_FOR_S or bool(self._failing_since))

    @property
    def failing_s(self) -> float:
        """For how long commits have failed, or one has hung. 0 if they work."""
        now = time.monotonic()
        if self._failing_since is not None:
            return now - self._failing_since
        return now - self._began_at if self._began_at and now - self._began_at > HUNG_S else 0.0

    def submit(self, request: Request[T]) -> asyncio.Future[T | Exception]:
        """The request's result, or its exception. Either comes only after the commit."""
        ticket = Ticket(request, asyncio.get_running_loop().create_future())
        if self._queue.offer(ticket):
            self._wake.set()
        else:
            metrics.SHED.labels(request.rank.name.lower()).inc()
            ticket.done.set_result(Unavailable("too much is waiting to be written"))
        if self.on_call and isinstance(request, FileReport) and request.rank is not Rank.ROUTINE:
            self.on_call(*request.heard, ticket.done)
        return ticket.done

    async def do(self, request: Request[T]) -> T:
        result = await self.submit(request)
        if isinstance(result, Exception):
            raise result
        return result

    async def can_commit(self) -> bool:
        """Whether a commit has just worked. If none has, one is tried."""
        # On a full disk a probe commit still succeeds, because it appends nothing.
        if self.is_full:
            return False
        if self._committed_at is None or time.monotonic() - self._committed_at > 0.5:
            return not isinstance(await self.submit(ReviewCases(())), Exception)
        return True

    async def run(self) -> None:
        tickets: list[Ticket] = []
        try:
            while True:
                await self._wake.wait()
                self._wake.clear()
                while tickets := self._queue.take_batch():
                    metrics.QUEUED.set(len(self._queue))
                    self._began_at = time.monotonic()
                    await self._commit(tickets)
                self._began_at = None
        finally:
            self._began_at = None
            self._database.close()
            self._turn_away(tickets, Unavailable("the writer was interrupted"))

    async def _commit(self, tickets: list[Ticket]) -> None:
        started = time.perf_counter()
        try:
            async with self._database.connection(BATCH_TIMEOUT_S) as connection:
                results, uow = await self._append(connection, [each.request for each in tickets])
        except Unavailable as error:
            # The commit may or may not have happened. The senders' ids settle it when they retry.
            if self._committed_at is not None:
                logger.error("writes_failing", error=str(error))
            self._committed_at = None
            self._failing_since = self._failing_since or self._began_at
            if isinstance(error.__cause__, _NO_ROOM):
                self._full_until = time.monotonic() + FULL_FOR_S
            self._turn_away(tickets, error)
            return
        except Exception as error:
            logger.exception("batch_failed", size=len(tickets))
            if len(tickets) == 1:
                _answer(tickets[0], error)
            else:  # halve it until the item at fault fails alone
                await self._commit(tickets[: len(tickets) // 2])
                await self._commit(tickets[len(tickets) // 2 :])
            return
        self._committed_at = time.monotonic()
        if uow.entries:
            self._full_until = 0.0
        if not self.is_full:
            self._failing_since = None
        self._on_commit(uow.sequence)
        for ticket, result in zip(tickets, results, strict=True):
            _answer(ticket, result)
        # Receipts and forwarding go first: a line of the service's own log can hold up an alert.
        loop, events = asyncio.get_running_loop(), [entry.event for entry in uow.entries]
        loop.call_soon(_count, events, results, time.perf_counter() - started)
        loop.call_later(LOG_AFTER_S, _log_what_rings, events)

    async def _append(self, connection: Connection, batch: list[Request[object]]) -> Decided:
        """The lock is taken only if another writer keeps getting in first, or to check the time.

        A process that freezes with the lock holds up every other, so a chance collision is met by
        deciding again without it.
        """
        needs_check = self.time_check is not None and self.time_check.is_due
        first_overtaken_at = None
        while not needs_check and time.monotonic() >= self._locks_until:
            try:
                decided, self.last_written = await transaction.append_and_commit(
                    connection, batch, self._network, self._clock
                )
                return decided
            except transaction.Overtaken:
                now = time.monotonic()
                first_overtaken_at = first_overtaken_at or now
                if now - first_overtaken_at >= RETRY_FOR_S:
                    self._locks_until = now + CONTENDED_FOR_S
        await transaction.lock_head(connection)
        if self.time_check:
            await self.time_check.check(connection)
        decided = await transaction.append(connection, batch, self._network, self._clock)
        await transaction.commit(connection)
        return decided

    def _turn_away(self, tickets: list[Ticket], error: Unavailable) -> None:
        """Tell everyone who waits, so that they can try another process at once."""
        while tickets or (tickets := self._queue.take_batch()):
            _answer(tickets.pop(), error)
        metrics.QUEUED.set(0)


def _count(events: Iterable[ev.Event], results: Iterable[object], took_s: float) -> None:
    metrics.COMMIT_SECONDS.observe(took_s)
    metrics.DUPLICATES.inc(sum(type(each) is Receipt and each.duplicate for each in results))
    kinds = Counter(e.body.report.type for e in events if type(e.body) is ReportRecorded)
    for kind, count in kinds.items():
        metrics.REPORTS.labels(kind).inc(count)


def _log_what_rings(events: Iterable[ev.Event]) -> None:
    """For whoever watches the service's own log. A batch's new cases share a line."""
    opened = []
    for event in events:
        match body := event.body:
            case ReportRecorded(opens=ev.Opening() as opens) | ev.CaseOpened(opens=opens):
                opened.append(f"{opens.reference} {opens.priority}")
            case ev.AlarmRaised() | ev.AlarmEscalated():
                level = getattr(body, "level", 1)
                logger.warning("alarm", kind=body.kind, alarm_level=level, case_id=event.case_id)
            case ev.StationAlarmChanged(change="raised" | "escalated"):
                logger.warning("alarm", kind=body.kind, station=body.station)
            case ev.InboxChanged(ringing=True):
                logger.warning("alarm", kind="inbox", item=body.item)
    if opened:
        logger.info("cases_opened", cases=opened)


def _answer(ticket: Ticket, result: object) -> None:
    if not ticket.done.done():
        ticket.done.set_result(result)
