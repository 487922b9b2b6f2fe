"""Calls for help that cannot be committed just now. People are told, and the sender is not."""

import asyncio
import time
from collections import deque
from collections.abc import Callable
from datetime import datetime
from hashlib import sha256
from typing import Any, Literal, NamedTuple

from msgspec import Struct

from sarwatch import metrics
from sarwatch.domain.case.evidence_fold import is_covert
from sarwatch.domain.decide.doubt import triage
from sarwatch.domain.decide.reports import priority_of
from sarwatch.domain.decide.unit_of_work import Actor
from sarwatch.domain.deployment import Network
from sarwatch.domain.report_types import TRAITS, Rank
from sarwatch.domain.reports import NOBODY, Reading, Report, rank
from sarwatch.store.clocks import Clock

AFTER_S = 1.5
SHOWN_S = 60.0
GIVE_UP_S = 4.0
MAX_KEPT = 5000
REMEMBERED_S = 3600.0


class Provisional(Struct, frozen=True):
    """A report that has no receipt, and is not in the log. Its repeats have the same `id`."""

    id: str
    rccs: tuple[str, ...]
    station: str
    received_at: datetime
    priority: Literal["distress", "urgency", "doubt"]
    label: str
    covert: bool
    report: Report
    provisional: bool = True


class _Waiting(NamedTuple):
    since_s: float
    actor: Actor
    reading: Reading
    done: asyncio.Future[Any] | None


def provisional_id(report: Report, station: str) -> str:
    """The same for a retry, for a ship's repeats, and for the report once it is in the log.

    Only a stated identity joins reports that differ, so that no call hides behind another.
    """
    who, place = report.casualty or NOBODY, report.position
    content: tuple[object, ...] = (station, report.type, report.nature)
    if (who.mmsi or who.beacon_id) and not report.from_text and rank(report) is not Rank.ROUTINE:
        content += (who.mmsi, who.beacon_id)
    else:
        content += (report.id, who, report.sender, report.text, report.raw, report.position_text)
        content += (place and (place.lat, place.lon),)
    return sha256(repr(content).encode(errors="replace")).hexdigest()[:24]


class Provisionals:
    def __init__(self, network: Network, clock: Clock) -> None:
        self._network, self._clock = network, clock
        self._waiting: deque[_Waiting] = deque()
        self._told: dict[str, tuple[float, int | None]] = {}  # when, and the event that it became
        self.current: dict[str, Provisional] = {}  # those of the present outage
        self._added_s = 0.0
        self.listeners: list[Callable[[Provisional], None]] = []

    def watch(self, actor: Actor, reading: Reading, done: asyncio.Future[Any] | None) -> None:
        """Note a report on its way to the log. `done` is its result, if it has got so far."""
        self._waiting.append(_Waiting(time.monotonic(), actor, reading, done))

    def review(self, *, is_failing: bool) -> None:
        """Announce what has waited. A stumble that a retry gets past at once tells nobody."""
        now = time.monotonic()
        for _ in range(len(self._waiting)):
            since_s, actor, reading, done = each = self._waiting.popleft()
            is_answered = done is None or done.done()
            if done and done.done() and not done.cancelled() and _is_receipt(done.result()):
                continue
            if is_failing:
                self.announce(actor, reading)
            elif not is_answered or now - since_s < GIVE_UP_S:
                self._waiting.append(each)

    def announce(self, actor: Actor, reading: Reading) -> None:
        report, traits = reading.report, TRAITS[reading.report.type]
        priority: Literal["distress", "urgency", "doubt"]
        triaged, doubt = triage(report, reading.warnings, actor.name)
        if triaged is Rank.ROUTINE:
            return
        if doubt:
            priority = "doubt"
        elif traits.calls_for_help or traits.declares_distress:
            priority = priority_of(report)
        else:
            return
        place = report.position
        regions = self._network.covering(place) if place else []
        found = Provisional(
            provisional_id(report, actor.name),
            tuple(dict.fromkeys((actor.rcc, *regions))),
            actor.name,
            report.received_at or self._clock(),
            priority,
            (report.casualty or NOBODY).label,
            is_covert(report),
            report,
        )
        if self.adopt(found):
            metrics.PROVISIONAL.inc()
            for listener in self.listeners:
                listener(found)

    def adopt(self, found: Provisional) -> bool:
        """Keep one, which may be another process's. False if it is known already."""
        if found.id in self.current:
            return False
        self.current[found.id], self._added_s = found, time.monotonic()
        self._told[found.id] = (time.monotonic(), None)
        for kept in (self.current, self._told):
            if len(kept) > MAX_KEPT:
                del kept[next(iter(kept))]
        return True

    @property
    def is_stale(self) -> bool:
        """For those that no outage of this process will end: a stumble's, or another process's."""
        return bool(self.current) and time.monotonic() - self._added_s > SHOWN_S

    def end(self) -> None:
        """Commits work again. Senders' retries are still to come, so the ids are remembered."""
        self._told |= {each: (time.monotonic(), self._told[each][1]) for each in self._live_ids()}
        self.current = {}

    def became(self, report: Report, station: str, sequence: int) -> bool:
        """Whether this event is the commit of one that was announced. Only one event can be."""
        key = provisional_id(report, station) if self._told else ""
        if key not in self._told:
            return False
        told_s, known = self._told[key]
        if known is None and (key in self.current or time.monotonic() - told_s < REMEMBERED_S):
            self._told[key] = (told_s, known := sequence)
        return known == sequence

    def _live_ids(self) -> set[str]:
        return self.current.keys() & self._told.keys()


def _is_receipt(result: object) -> bool:
    return not isinstance(result, Exception)
