"""Released names that the service no longer uses, and that nothing new can stand in for."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from sarwatch.domain.decide.unit_of_work import UnitOfWork
from sarwatch.domain.events import Claim, Event
from sarwatch.domain.report_types import Rank
from sarwatch.radio.json.syntax import MAX_ARRAY_ITEMS, Cursor, Sent, too_many
from sarwatch.store.database import Connection
from sarwatch.store.write.requests import Needs


@dataclass
class _TwoFunctions:
    sender: str
    rank: Rank
    decide: Callable[[UnitOfWork, bool], Any]
    claim: Claim | None = None
    repeat: Callable[[Event], Any] = lambda event: None
    keys: Sequence[str] = ()
    case_ids: Sequence[str] = ()
    needs_histories: bool = False
    needs_watches: bool = False
    size_bytes: int = 0


class Work(_TwoFunctions, Needs):
    """A request made of two functions. It has a `Request`'s attributes, so the writer takes it."""


async def confirm(connection: Connection) -> None:
    """Give a transaction a write, so that its commit proves something. `lock_head` now does."""
    await connection.execute("UPDATE head SET sequence = sequence")


def is_array(text: str) -> bool:
    return Cursor(text).sees("[")


def read_array(text: str) -> Iterator[Sent]:
    """The items of a JSON array, one at a time. `read_reports` now reads arrays among the rest."""
    cursor = Cursor(text)
    for number, _ in enumerate(cursor.entries()):
        if number == MAX_ARRAY_ITEMS:
            raise too_many()
        yield cursor.item()
    if cursor.at < len(text):
        raise cursor.fault("More text after the end")


find = UnitOfWork.find
