"""Requests waiting for the writer: distress first, and by turns among senders."""

from asyncio import Future
from collections import deque
from typing import Any

from msgspec import Struct

from sarwatch.domain.report_types import Rank
from sarwatch.store.write.requests import Request

# The queue has a separate size limit for each rank, and one sender may use a quarter of it.
MAX_WAITING = 8000
MAX_WAITING_BYTES = 16 * 1024 * 1024
MAX_WAITING_PER_SENDER = MAX_WAITING // 4

# A distress waits for the batch in hand, so one of routine work alone is kept short.
MAX_BATCH = 250
MAX_URGENT_BATCH = 1000
MAX_BATCH_BYTES = 256 * 1024  # the time to decide a long text grows with its length


class Ticket(Struct, frozen=True):
    request: Request[object]
    done: Future[Any]

    @property
    def work(self) -> Request[object]:
        """The released name of `request`."""
        return self.request


class _Line:
    """The waiting requests of one rank."""

    def __init__(self) -> None:
        self.senders: dict[str, deque[Ticket]] = {}
        self.bytes_by_sender: dict[str, int] = {}
        self.count = self.size_bytes = 0

    def has_room_for(self, request: Request[object]) -> bool:
        waiting = self.senders.get(request.sender)
        if waiting is None:
            return True  # however many others flood, a sender with nothing waiting gets in
        return (
            self.count < MAX_WAITING
            and self.size_bytes < MAX_WAITING_BYTES
            and len(waiting) < MAX_WAITING_PER_SENDER
            and self.bytes_by_sender[request.sender] < MAX_WAITING_BYTES // 4
        )

    def add(self, ticket: Ticket) -> None:
        sender, size = ticket.request.sender, ticket.request.size_bytes
        self.senders.setdefault(sender, deque()).append(ticket)
        self.bytes_by_sender[sender] = self.bytes_by_sender.get(sender, 0) + size
        self.count, self.size_bytes = self.count + 1, self.size_bytes + size

    def take(self) -> Ticket:
        """The next sender's oldest; that sender then goes to the back."""
        sender = next(iter(self.senders))
        waiting = self.senders.pop(sender)
        ticket = waiting.popleft()
        size = ticket.request.size_bytes
        self.count, self.size_bytes = self.count - 1, self.size_bytes - size
        self.bytes_by_sender[sender] -= size
        if waiting:
            self.senders[sender] = waiting
        return ticket


class FairQueue:
    def __init__(self) -> None:
        self._lines = [_Line() for _ in Rank]

    def __len__(self) -> int:
        return sum(line.count for line in self._lines)

    def offer(self, ticket: Ticket) -> bool:
        line = self._lines[ticket.request.rank]
        if has_room := line.has_room_for(ticket.request):
            line.add(ticket)
        return has_room

    def take_batch(self) -> list[Ticket]:
        batch: list[Ticket] = []
        size_bytes = 0
        for rank, line in zip(Rank, self._lines, strict=True):
            # A batch with distress in it takes few routine reports, so that it commits quickly.
            room = MAX_URGENT_BATCH
            if rank is Rank.ROUTINE:
                room = min(room, 2 * len(batch) + 8) if batch else MAX_BATCH
            while line.count and len(batch) < room and size_bytes < MAX_BATCH_BYTES:
                batch.append(line.take())
                size_bytes += batch[-1].request.size_bytes
        return batch
