"""What the writer can be asked to do. Each request says what must be loaded to decide it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Generic, TypeVar

from msgspec.structs import replace

from sarwatch.domain import commands as do
from sarwatch.domain import events as ev
from sarwatch.domain.decide.commands import execute, open_case
from sarwatch.domain.decide.commands.tasking import mmsi_tasked, names_of
from sarwatch.domain.decide.doubt import Doubt, triage
from sarwatch.domain.decide.inbox import settle_item
from sarwatch.domain.decide.lookup_keys import likely_neighbour_keys, unit_key
from sarwatch.domain.decide.matching import wanted_keys
from sarwatch.domain.decide.recent_ais import mmsi_to_look_up
from sarwatch.domain.decide.reports import Receipt, file_report, receipt_for
from sarwatch.domain.decide.unit_of_work import Actor, Refused, UnitOfWork
from sarwatch.domain.decide.waiting import add_item, review_item
from sarwatch.domain.report_types import Rank
from sarwatch.domain.reports import NOBODY, FieldWarning, Reading
from sarwatch.domain.station_watch import Contact, Watch, acknowledge_alarms, review_watch

Result = TypeVar("Result", covariant=True)

_REUSED_KEY = "this Idempotency-Key was used for a different request"
_REUSED_ID = FieldWarning("id", "already used for a different report; recorded as a new one")


class Needs:
    """What is loaded before a request is decided."""

    keys: Sequence[str] = ()
    case_ids: Sequence[str] = ()
    needs_histories: bool = False  # of `case_ids`, and of every case merged with them
    needs_watches: bool = False
    likeness: str = ""  # of the inbox item that it may add
    item_sequences: Sequence[int] = ()
    needs_messages: bool = False  # of `item_sequences`, and of the items like them
    mmsi: str | None = None  # of a ship whose recent AIS it may use
    needs_registers: bool = False  # for `case_ids`, even if their identities have not changed

    def also_needs(self, uow: UnitOfWork) -> Sequence[str]:
        """The ids of more cases to load, which only those loaded first can tell."""
        return ()

    def also_needs_keys(self, uow: UnitOfWork) -> Sequence[str]:
        """The same, for lookup keys."""
        return ()

    def may_need_keys(self) -> Sequence[str]:
        """Those that the end of its batch is likely to ask for."""
        return ()


class Request(Needs, ABC, Generic[Result]):
    sender: str = ev.SERVICE
    rank: Rank = Rank.URGENCY
    size_bytes: int = 0
    claim: ev.Claim | None = None

    @abstractmethod
    def decide(self, uow: UnitOfWork, key_reused: bool) -> Result:
        """Record the events. `key_reused`: the claim's key came before with other content."""

    def repeat(self, event: ev.Event) -> Result:
        """The answer when this very request is in the log already, as `event`."""
        raise TypeError(f"a {type(self).__name__} makes no claim, so it cannot be a repeat")


class FileReport(Request[Receipt]):
    def __init__(
        self,
        actor: Actor,
        reading: Reading,
        arrived_at: datetime,
        claim: ev.Claim | None,
        size_bytes: int = 0,
    ) -> None:
        report = reading.report
        self._actor, self._reading, self._arrived_at = actor, reading, arrived_at
        self.sender, self.claim, self.size_bytes = actor.name, claim, size_bytes
        self.keys = wanted_keys(report, actor.name)
        self.case_ids = (report.case_id,) if report.case_id else ()
        self.needs_watches = report.type == "watch"
        self.mmsi = mmsi_to_look_up(report)
        self.rank, doubt = self._triaged = triage(report, reading.warnings, actor.name)
        if doubt:
            self.likeness = doubt.likeness

    @property
    def heard(self) -> tuple[Actor, Reading]:
        return self._actor, self._reading

    def may_need_keys(self) -> Sequence[str]:
        report = self._reading.report
        if self.rank is Rank.ROUTINE or report.position is None:
            return ()
        return likely_neighbour_keys(report.casualty or NOBODY, report.position, self.sender)

    def decide(self, uow: UnitOfWork, key_reused: bool) -> Receipt:
        reading = self._reading
        if key_reused:
            reading = replace(reading, warnings=(*reading.warnings, _REUSED_ID))
        event = file_report(
            uow, self._actor, reading, self._arrived_at, self.claim, triaged=self._triaged
        )
        return receipt_for(event)

    def repeat(self, event: ev.Event) -> Receipt:
        return receipt_for(event, duplicate=True)


class RunCommand(Request[str]):
    """Its result is the id of the case. `case_id` is None for the command that opens one."""

    def __init__(
        self,
        actor: Actor,
        case_id: str | None,
        command: do.Open | do.CaseCommand,
        claim: ev.Claim | None = None,
        expected_sequences: Sequence[int] | None = None,
        staffed_rccs: Sequence[str] = (),
        operators: Mapping[str, str | None] | None = None,
    ) -> None:
        self._actor, self._case_id, self._command = actor, case_id, command
        self._expected, self._staffed_rccs = expected_sequences, staffed_rccs
        self.sender, self.claim = actor.name, claim
        self._operators = operators
        other = command.into if isinstance(command, do.Merge | do.RequestMerge) else None
        other = (
            command.to if isinstance(command, do.Move | do.LinkCases | do.UnlinkCases) else other
        )
        self.case_ids = [each for each in (case_id, other) if each]
        self.needs_histories = isinstance(command, do.Unmerge | do.Move)
        if isinstance(command, do.Task):
            self.keys = [unit_key(command.unit)] if command.unit else ()
            self.mmsi = mmsi_tasked(command)

    def also_needs_keys(self, uow: UnitOfWork) -> Sequence[str]:
        ship = uow.ships.get(self.mmsi or "")
        return [unit_key(name) for name in names_of(ship)] if ship else ()

    def also_needs(self, uow: UnitOfWork) -> Sequence[str]:
        answered = isinstance(self._command, do.AcceptHandover)
        case = uow.following_merges(self._case_id or "") if answered else None
        return [into] if case and case.handover and (into := case.handover.merge_into) else ()

    def decide(self, uow: UnitOfWork, key_reused: bool) -> str:
        if key_reused:
            raise Refused(_REUSED_KEY, "invalid")
        if isinstance(self._command, do.Open):
            return open_case(uow, self._actor, self._command, self.claim)
        case = uow.find(self._case_id or "")
        if self._expected is not None and case.sequence not in self._expected:
            raise Refused(f"the case has changed: it is now at sequence {case.sequence}", "stale")
        execute(
            uow,
            self._actor,
            case.id,
            self._command,
            self.claim,
            self._staffed_rccs,
            operators=self._operators,
            has_seen=self._expected is not None,
        )
        return case.id

    def repeat(self, event: ev.Event) -> str:
        return self._case_id or event.case_id or ""


class KeepRefused(Request[None]):
    """Log a body that had to be refused, and put it in the inbox."""

    def __init__(
        self, actor: Actor, kept: ev.MessageRejected, doubt: Doubt, *, is_urgent: bool
    ) -> None:
        self._rcc, self._kept, self._doubt = actor.rcc, kept, doubt
        self.sender, self.claim, self.likeness = actor.name, kept.claim, doubt.likeness
        self.rank, self.size_bytes = Rank.URGENCY if is_urgent else Rank.ROUTINE, len(kept.payload)

    def decide(self, uow: UnitOfWork, key_reused: bool) -> None:
        add_item(uow, uow.record(self.sender, None, self._kept), self._rcc, self._doubt)

    def repeat(self, event: ev.Event) -> None:
        return None


class SettleItem(Request[str | None]):
    """Its result is the id of the case that the item went to."""

    needs_messages = True

    def __init__(
        self, actor: Actor, sequence: int, command: do.InboxCommand, claim: ev.Claim | None = None
    ) -> None:
        self._actor, self._command = actor, command
        self.sender, self.claim, self.item_sequences = actor.name, claim, [sequence]
        self.case_ids = [command.case_id] if isinstance(command, do.FileItem) else ()

    def decide(self, uow: UnitOfWork, key_reused: bool) -> str | None:
        if key_reused:
            raise Refused(_REUSED_KEY, "invalid")
        return settle_item(uow, self._actor, self.item_sequences[0], self._command, self.claim)

    def repeat(self, event: ev.Event) -> str | None:
        assert isinstance(event.body, ev.InboxChanged)
        return event.body.case_id


class ReviewItems(Request[None]):
    """Ring for the inbox items that have waited long enough."""

    def __init__(self, sequences: Sequence[int]) -> None:
        self.item_sequences = sequences

    def decide(self, uow: UnitOfWork, key_reused: bool) -> None:
        for sequence in self.item_sequences:
            review_item(uow, sequence)


class ReviewCases(Request[None]):
    """Raise and escalate the alarms that have fallen due."""

    def __init__(self, case_ids: Sequence[str]) -> None:
        self.case_ids = case_ids

    def decide(self, uow: UnitOfWork, key_reused: bool) -> None:
        for case_id in self.case_ids:
            uow.review(case_id)


class ConsultRegisters(Request[None]):
    """Look these cases up in the vessel registers again. The end of the batch does that."""

    needs_registers = True

    def __init__(self, case_ids: Sequence[str]) -> None:
        self.case_ids = case_ids

    def decide(self, uow: UnitOfWork, key_reused: bool) -> None:
        return None


class ReviewStation(Request[None]):
    """The same for a station, unless another process has done so since its watch was `seen`."""

    needs_watches = True

    def __init__(self, contact: Contact, seen: Watch, now: datetime) -> None:
        self._contact, self._seen, self._now = contact, seen, now

    def decide(self, uow: UnitOfWork, key_reused: bool) -> None:
        if uow.watch(self._contact.station).sequence == self._seen.sequence:
            for change in review_watch(self._seen, self._contact, uow.network, self._now):
                uow.record(ev.SERVICE, None, change)


class AcknowledgeStationAlarm(Request[None]):
    needs_watches = True

    def __init__(self, actor: Actor, contact: Contact, kind: ev.AlarmKind | None) -> None:
        self.sender, self._actor, self._contact, self._kind = actor.name, actor, contact, kind

    def decide(self, uow: UnitOfWork, key_reused: bool) -> None:
        station, rcc = self._contact.station, self._contact.rcc
        if rcc != self._actor.rcc:
            raise Refused(f"{station} works for {rcc}, not {self._actor.rcc}", "forbidden")
        changes = acknowledge_alarms(uow.watch(station), rcc, self._kind)
        if not changes:
            raise Refused(f"no {self._kind or 'such'} alarm is ringing for {station}")
        for change in changes:
            uow.record(self.sender, None, change)


class RecordEvent(Request[int]):
    """An event that belongs to no case and needs no decision. Its result is the sequence."""

    rank = Rank.ROUTINE

    def __init__(self, actor: str, body: ev.Body, claim: ev.Claim | None = None) -> None:
        self.sender, self._body, self.claim = actor, body, claim

    def decide(self, uow: UnitOfWork, key_reused: bool) -> int:
        return uow.record(self.sender, None, self._body).sequence

    def repeat(self, event: ev.Event) -> int:
        return event.sequence
