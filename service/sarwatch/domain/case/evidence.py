"""What the reports in a case add up to, in bounded space and whatever order they came in.

Merges and moves record an `Evidence` in the log, so these shapes are stored: only add to them.
"""

from collections.abc import Iterable
from datetime import datetime
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from sarwatch.domain.maritime.fixes import Bearing, Fix, merit
from sarwatch.domain.maritime.frequencies import Band
from sarwatch.domain.report_types import ReportType
from sarwatch.domain.reports import FieldWarning, Medium, Nature, Party, Position, Priority

FactName = Literal[
    "mmsi",
    "name",
    "call_sign",
    "beacon_id",
    "nature",
    "persons_on_board",
    "assistance",
    "position_text",
    "description",
    "phone",
    "working_name",
    "beacon_kind",
    "unreliable_beacon_id",
]

ObjectKind = Literal["vessel", "person", "raft", "device"]
ObjectStatus = Literal["in_danger", "safe", "recovered", "lost"]
SignalKind = Literal["alert", "relay", "urgency", "answer", "ended", "urgency_ended"]

# Each case is folded by the rules that it was opened under, until an event says otherwise.
FIRST_RULES, RULES = 1, 2

# The weights of a fact. It is replaced only by one of more weight, or a later one of the same.
VAGUE, WEAK, REPORTED, CORRECTED = range(4)
# The authority of a source is the weight of what it says.
SECOND_HAND, OWN, OPERATOR = WEAK, REPORTED, CORRECTED

VESSEL = "vessel"  # the id of the search object that is the case's own casualty


class Stamp(Struct, frozen=True, gc=False):
    by: str
    at: datetime


class Fact(Struct, frozen=True, gc=False):
    weight: int
    at: datetime
    value: str | int


class Call(Struct, frozen=True, omit_defaults=True, gc=False):
    """An alert, acknowledgement or relay with all its repeats, whoever heard them."""

    type: ReportType
    by: str
    first_at: datetime
    last_at: datetime
    medium: Medium | None = None
    band: Band | None = None
    by_coast: bool = False
    consulted: bool = False
    addressed_to: str | None = None
    about: str | None = None  # the id of a merged-in vessel, if it is not about the case's own
    channel: str | None = None  # where a spoken call was heard, if not on its band's own frequency
    unjudged: bool = False  # an answer from the first rules, which counts however it was sent


def earliest_first(calls: Iterable[Call]) -> tuple[Call, ...]:
    return tuple(sorted(calls, key=lambda call: (call.first_at, call.by, call.band or "")))


class Offer(Struct, frozen=True, gc=False):
    """A ship that answered, and what it last said of itself."""

    ship: Party
    at: datetime
    position: Position | None
    speed_kn: float | None
    eta: datetime | None
    offers: str | None


class Signal(Struct, frozen=True, array_like=True, gc=False):
    """A step in the story of an emergency. `pressed` is the nature of an alert sent by DSC."""

    at: datetime
    kind: SignalKind
    pressed: Nature | None = None


class Told(Struct, frozen=True, omit_defaults=True, gc=False):
    """A nature or a number of people, and when one kind of source gave it."""

    value: str | int
    authority: int
    first_at: datetime
    last_at: datetime
    echoes: bool = False  # its source repeats itself, so only the first time was news
    under: Priority | None = None  # the priority of the call that gave it, if it was a call
    about: str | None = None  # the id of a merged-in vessel, if it is not of the case's own

    @property
    def news_at(self) -> datetime:
        return self.first_at if self.echoes else self.last_at


class Candidate(Struct, frozen=True, array_like=True, gc=False):
    """A fix that may be where an object is."""

    fix: Fix
    authority: int
    heard_at: datetime


def in_order(candidate: Candidate) -> tuple[object, ...]:
    """Sorts candidates, the oldest news first. An object's are always kept so."""
    worth = merit(candidate.fix)
    return worth[0], candidate.heard_at, worth, candidate.fix.source, candidate.authority


class Detection(Struct, frozen=True, array_like=True, gc=False):
    """The fixes in one satellite message, the best first. `moving` is an aircraft in flight."""

    at: datetime
    heard_at: datetime
    fixes: tuple[Fix, ...]
    moving: bool = False
    chosen: bool = False  # an operator chose its one fix, which counts as confirming it


class SearchObject(Struct, frozen=True, omit_defaults=True, dict=True):
    """A vessel, person, raft or device that the case is looking for, as it is stored."""

    id: str
    kind: ObjectKind
    first_at: datetime
    candidates: tuple[Candidate, ...] = ()
    ruled_out: tuple[Fix, ...] = ()  # the alternatives that an operator chose against
    on_board: tuple[Told, ...] = ()
    party: Party | None = None  # who a merged-in vessel is
    called_at: datetime | None = None  # its latest call for help
    cancelled: Stamp | None = None
    # What an operator has said of it.
    label: str | None = None
    persons: int | None = None
    status: ObjectStatus | None = None
    detections: tuple[Detection, ...] = ()  # earliest first; they give one of its candidates


class Evidence(Struct, omit_defaults=True, gc=False):
    """Once a case holds it, it never changes. Only the fold writes to one, and only to a draft."""

    reports: int = 0
    first_heard_at: datetime | None = None
    last_heard_at: datetime | None = None
    stations: tuple[str, ...] = ()
    identities: tuple[str, ...] = ()
    facts: dict[FactName, Fact] = {}
    head_counts: tuple[int, ...] = ()
    position: Fix | None = None
    sarts: tuple[Fix, ...] = ()
    bearings: tuple[Bearing, ...] = ()
    calls: tuple[Call, ...] = ()  # earliest first
    offers: tuple[Offer, ...] = ()
    last_signal_at: datetime | None = None  # the casualty's own latest call for help
    cancellation: Stamp | None = None
    silence: Stamp | None = None
    silence_ended: Stamp | None = None
    epirb_activated: bool = False
    warnings: tuple[FieldWarning, ...] = ()

    # The first rules kept nothing below. `position`, `alternatives`, `head_counts`, `cancellation`,
    # and the nature and head count in `facts`, are now worked out from the rest.
    rules: int = FIRST_RULES
    heard_only: tuple[str, ...] = ()  # those `identities` that came only in free text
    names: tuple[str, ...] = ()  # every name it was given, ready for comparing
    phones: tuple[str, ...] = ()
    repeat_keys: tuple[str, ...] = ()
    heard_in: dict[str, tuple[datetime, datetime]] = {}  # by RCC: its stations' first and last
    natures: tuple[Told, ...] = ()
    at_risk: tuple[Told, ...] = ()  # where that is not everyone on board
    objects: tuple[SearchObject, ...] = ()
    other_readings: tuple[Fix, ...] = ()  # what else the latest ambiguous position could mean
    other_readings_at: datetime | None = None
    alternatives: tuple[Fix, ...] = ()
    signals: tuple[Signal, ...] = ()  # earliest first
    declared_at: datetime | None = None  # the latest report that declares a distress
    urgency_cancelled: Stamp | None = None
    contact_at: datetime | None = None  # the latest word of any kind from the casualty itself
    covert: bool = False
    message_numbers: tuple[tuple[str, int], ...] = ()  # the MCCs' latest, each with its feed

    def text(self, name: FactName) -> str | None:
        fact = self.facts.get(name)
        return None if fact is None else str(fact.value)

    @property
    def casualty(self) -> Party:
        text = self.text
        beacon_id = text("beacon_id")
        unreliable = True if beacon_id and beacon_id == text("unreliable_beacon_id") else None
        return Party(
            text("mmsi"), text("name"), text("call_sign"), beacon_id, text("phone"), unreliable
        )

    @property
    def persons_on_board(self) -> int | None:
        fact = self.facts.get("persons_on_board")
        return None if fact is None else int(fact.value)

    @property
    def label(self) -> str:
        """What to call the casualty at the RCC. A working name is never used on the air."""
        return self.text("name") or self.text("working_name") or self.casualty.label

    def object(self, object_id: str) -> SearchObject | None:
        for each in self.objects:
            if each.id == object_id:
                return each
        return None


def draft_of(evidence: Evidence) -> Evidence:
    """A copy to write to. Its `facts` may be changed in place; every other field is replaced."""
    return replace(evidence, facts=evidence.facts.copy())
