"""Folds reports, and operators' statements, into a case's evidence."""

from collections.abc import Iterable
from datetime import datetime
from functools import reduce
from typing import assert_never

from msgspec.structs import replace

from sarwatch.domain import events as ev
from sarwatch.domain.case import first_rules
from sarwatch.domain.case.beacons import detection_in, learn_beacon, with_numbers
from sarwatch.domain.case.calls import call_in, with_call, with_signal
from sarwatch.domain.case.detections import with_detections
from sarwatch.domain.case.evidence import (
    FIRST_RULES,
    OWN,
    REPORTED,
    SECOND_HAND,
    VESSEL,
    WEAK,
    Candidate,
    Evidence,
    Signal,
    SignalKind,
    Stamp,
    Told,
    draft_of,
)
from sarwatch.domain.case.facts import MAX_IDENTITIES, learn, learn_identity, with_keys, with_member
from sarwatch.domain.case.filings import (
    filing_in,
    fix_of,
    heard_by,
    object_of,
    other_readings_of,
    vessel_in,
)
from sarwatch.domain.case.listed import MAX_LISTED, with_bearing, with_offer, with_sart
from sarwatch.domain.case.objects import begun_afresh, found_or_new, with_fix, with_object
from sarwatch.domain.case.statements import with_act, with_opening
from sarwatch.domain.case.summary import inputs_of_summary, summed_up, with_deductions
from sarwatch.domain.case.told import with_told
from sarwatch.domain.maritime.beacons import beacon_kind
from sarwatch.domain.maritime.fixes import bearing_line
from sarwatch.domain.maritime.identity import plain_name, strong_keys
from sarwatch.domain.report_types import TRAITS, Rank, ReportType
from sarwatch.domain.reports import NOBODY, Party, Priority, Report, caller_phone, names_a_relayer

Heard = tuple[ev.ReportRecorded, str]  # a report, and the station that heard it

_SIGNALS: dict[ReportType, SignalKind] = {"alert": "alert", "relay": "relay", "urgency": "urgency"}
_OUTSIDE_PROCEDURE = frozenset(kind for kind in TRAITS if TRAITS[kind].rank is Rank.ROUTINE)


def with_event(evidence: Evidence, event: ev.Event) -> Evidence:
    """The evidence after any event of its case. Most leave it as it was."""
    body, by = event.body, Stamp(event.actor, event.recorded_at)
    if filing := filing_in(body):
        return with_report(evidence, filing, heard_by(event))
    if isinstance(body, ev.CaseOpened):
        return with_opening(evidence, body, by)
    return with_act(evidence, body, by) if isinstance(body, ev.Statement) else evidence


def with_report(evidence: Evidence, filing: ev.ReportRecorded, station: str) -> Evidence:
    """The evidence with one more report in it. Reports count by their time, not their arrival."""
    return with_reports(evidence, ((filing, station),))


def with_reports(evidence: Evidence, filings: Iterable[Heard]) -> Evidence:
    """The same as `with_report` for each in turn, but it copies and sums up only once."""
    if evidence.rules == FIRST_RULES:
        return reduce(_by_the_first_rules, filings, evidence)
    draft, is_stale = draft_of(evidence), False
    for filing, station in filings:
        _add_hearing(draft, filing, station)
        if (authority := _authority_of(filing.standing)) is None:
            if filing.rule == "sender":
                draft.contact_at = _later(draft.contact_at, filing.received_at)
            continue
        if filing.afresh:
            draft = begun_afresh(summed_up(draft), filing.afresh, filing.received_at)
            is_stale = True
        objects = draft.objects
        _add_identity(draft, filing)
        _add_situation(draft, filing, authority)
        _add_places(draft, filing, station, authority)
        _add_procedure(draft, filing, station)
        if draft.objects is not objects:
            draft.objects, is_stale = with_deductions(draft.objects), True
    is_stale = is_stale or inputs_of_summary(draft) != inputs_of_summary(evidence)
    return summed_up(draft) if is_stale else draft


def _by_the_first_rules(evidence: Evidence, heard: Heard) -> Evidence:
    draft = replace(evidence, **first_rules.changes_for(evidence, *heard))
    _add_hearing(draft, *heard)
    return draft


def _authority_of(standing: ev.Standing | None) -> int | None:
    """None for a test, a helper's word about itself, or a report about another vessel.

    Those are logged, and no more: they never move, rename, answer or end this casualty's distress.
    """
    match standing:
        case "own":
            return OWN
        case "second_hand":
            return SECOND_HAND
        case "not_casualty" | "muted" | None:
            return None
        case _:
            assert_never(standing)


def _add_hearing(draft: Evidence, filing: ev.ReportRecorded, station: str) -> None:
    at, rcc = filing.received_at, filing.rcc
    draft.reports += 1
    if draft.first_heard_at is None or at < draft.first_heard_at:
        draft.first_heard_at = at
    if draft.last_heard_at is None or at > draft.last_heard_at:
        draft.last_heard_at = at
    if station not in draft.stations and not filing.sent_by:  # nobody heard what we sent
        draft.stations = tuple(sorted((*draft.stations, station)))
    if filing.warnings:
        draft.warnings = tuple(dict.fromkeys(draft.warnings + filing.warnings))[-MAX_LISTED:]
    if message := filing.report.satellite:
        draft.message_numbers = with_numbers(draft.message_numbers, message, station)
    if rcc and filing.standing:
        heard = draft.heard_in.get(rcc)
        if heard is None or at > heard[1]:
            draft.heard_in = draft.heard_in | {rcc: (heard[0] if heard else at, at)}
        elif at < heard[0]:
            draft.heard_in = draft.heard_in | {rcc: (at, heard[1])}


def _add_identity(draft: Evidence, filing: ev.ReportRecorded) -> None:
    report, at, party = filing.report, filing.received_at, party_in(filing)
    is_its_caller = filing.standing == "own" or TRAITS[report.type].about_sender
    if phone := caller_phone(report) if is_its_caller else party.phone:
        draft.phones = with_member(draft.phones, phone, MAX_LISTED)
        learn(draft.facts, "phone", phone, REPORTED, at)
    if filing.repeat_key:
        draft.repeat_keys = with_member(draft.repeat_keys, filing.repeat_key, MAX_LISTED)
    if not vessel_in(filing):  # a merged-in vessel does not rename the case
        learn_beacon(draft.facts, report, at)
        learn_identity(draft.facts, party, REPORTED, at)
        if filing.from_ais and filing.from_ais.name and party != NOBODY:
            party = replace(party, name=filing.from_ais.name)
            learn(draft.facts, "name", filing.from_ais.name, WEAK, at)
    known, draft.identities = draft.identities, with_keys(draft.identities, party)
    if party.name and (name := plain_name(party.name)):
        draft.names = with_member(draft.names, name, MAX_IDENTITIES)
    if report.from_text:
        new = set(draft.identities) - set(known)
        draft.heard_only = tuple(sorted({*draft.heard_only, *new}))
    elif draft.heard_only:
        draft.heard_only = _without(draft.heard_only, strong_keys(party))


def _without(keys: tuple[str, ...], gone: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(key for key in keys if key not in gone)


def party_in(filing: ev.ReportRecorded) -> Party:
    """Who a report says the casualty is. In the casualty's own traffic, that is its sender."""
    report = filing.report
    if report.casualty:
        return NOBODY if names_a_relayer(report) else report.casualty
    is_speaking = filing.standing == "own" and TRAITS[report.type].joins_by_sender
    return report.sender if is_speaking and report.sender else NOBODY


def _add_situation(draft: Evidence, filing: ev.ReportRecorded, authority: int) -> None:
    report, at = filing.report, filing.received_at
    if report.nature or report.epirb_activated or report.medium == "beacon":
        _add_natures(draft, filing, authority)
    if report.persons_at_risk is not None:
        told = Told(report.persons_at_risk, authority, at, at, about=vessel_in(filing))
        draft.at_risk = with_told(draft.at_risk, told)
    if report.persons_on_board is not None:
        vessel = found_or_new(draft.objects, vessel_in(filing) or VESSEL, at)
        on_board = with_told(vessel.on_board, Told(report.persons_on_board, authority, at, at))
        draft.objects = with_object(draft.objects, replace(vessel, on_board=on_board))
    if report.assistance:
        learn(draft.facts, "assistance", report.assistance, authority, at)
    if report.position_text:
        learn(draft.facts, "position_text", report.position_text, authority, at)
    if report.description:
        learn(draft.facts, "description", report.description, authority, at)
    if is_covert(report):
        draft.covert = True


def _add_natures(draft: Evidence, filing: ev.ReportRecorded, authority: int) -> None:
    """A beacon's signal is a nature of distress too, and only an EPIRB's is called one."""
    report, at, kind = filing.report, filing.received_at, beacon_kind(filing.report)
    echoes = authority == SECOND_HAND or report.medium == "dsc"
    is_epirb = kind == "epirb" or (kind is None and report.nature != "beacon")
    signal = "epirb" if is_epirb else "beacon"
    signalled = signal if report.medium == "beacon" else None
    for nature in (signal if report.nature == "epirb" else report.nature, signalled):
        if nature:
            under, about = _priority_called(report), vessel_in(filing)
            told = Told(nature, authority, at, at, echoes, under, about)
            draft.natures = with_told(draft.natures, told)
    is_said = report.epirb_activated and (signalled is None or kind == "unknown")
    if is_said or signalled == "epirb" or report.nature == signal == "epirb":
        draft.epirb_activated = True


def _priority_called(report: Report) -> Priority | None:
    if TRAITS[report.type].declares_distress:
        return "distress"
    return "urgency" if report.type == "urgency" else None


def is_covert(report: Report) -> bool:
    """A security alert is sent so that those aboard do not know, and must not be answered."""
    silent_piracy = report.nature == "piracy" and report.medium in ("satellite", "beacon")
    return silent_piracy or bool(report.covert) or beacon_kind(report) == "ship_security"


def _add_places(draft: Evidence, filing: ev.ReportRecorded, station: str, authority: int) -> None:
    report, at = filing.report, filing.received_at
    if authority == OWN and (detection := detection_in(filing, station)):
        sought = found_or_new(draft.objects, object_of(filing), at)
        draft.objects = with_object(draft.objects, with_detections(sought, [detection]))
        return
    if fix := fix_of(filing, station):
        if filing.from_ais and filing.from_ais.position:  # it gives way to any that the ship sends
            authority = SECOND_HAND
        draft.objects = with_fix(draft.objects, Candidate(fix, authority, at))
        if report.type == "sart_sighting":
            draft.sarts = with_sart(draft.sarts, fix)
    elif (object_id := object_of(filing)) != VESSEL:
        draft.objects = with_object(draft.objects, found_or_new(draft.objects, object_id, at))
    if report.alternatives and at >= (draft.other_readings_at or at):
        draft.other_readings, draft.other_readings_at = other_readings_of(filing, station), at
    if report.type == "bearing" and (line := bearing_line(report, station, at)):
        draft.bearings = with_bearing(draft.bearings, line)


def _add_procedure(draft: Evidence, filing: ev.ReportRecorded, station: str) -> None:
    """The calls, answers and cancellations that the timers and findings work from."""
    report, at, traits = filing.report, filing.received_at, TRAITS[filing.report.type]
    if filing.standing == "own" and (traits.from_casualty or traits.joins_by_sender):
        draft.contact_at = _later(draft.contact_at, at)
    if report.type in _OUTSIDE_PROCEDURE:
        return
    if traits.declares_distress:
        draft.declared_at = _later(draft.declared_at, at)
    if traits.from_casualty:
        draft.last_signal_at = _later(draft.last_signal_at, at)
        caller = found_or_new(draft.objects, filing.about or VESSEL, at)
        caller = replace(caller, called_at=_later(caller.called_at, at))
        draft.objects = with_object(draft.objects, caller)
    if traits.is_call or report.type == "urgency":
        draft.calls = with_call(draft.calls, call_in(filing, station))
    if report.type == "acknowledgement" and not filing.by_coast:
        draft.offers = with_offer(draft.offers, report, at)
    if traits.marks_case:
        _add_mark(draft, filing, Stamp(report.sender.label if report.sender else station, at))
    if signal := signal_in(filing):
        draft.signals = with_signal(draft.signals, signal)


def _add_mark(draft: Evidence, filing: ev.ReportRecorded, by: Stamp) -> None:
    report = filing.report
    if report.type == "silence":
        draft.silence = _latest(draft.silence, by)
    elif report.type == "silence_ended":
        draft.silence_ended = _latest(draft.silence_ended, by)
    elif report.cancels == "urgency":
        draft.urgency_cancelled = _latest(draft.urgency_cancelled, by)
    else:
        caller = found_or_new(draft.objects, filing.about or VESSEL, by.at)
        caller = replace(caller, cancelled=_latest(caller.cancelled, by))
        draft.objects = with_object(draft.objects, caller)


def signal_in(filing: ev.ReportRecorded) -> Signal | None:
    """The story is of the case's own vessel, so a device or another vessel cannot end it."""
    report, at = filing.report, filing.received_at
    if filing.about and (vessel_in(filing) or report.type == "cancellation"):
        return None
    if TRAITS[report.type].ends:
        return Signal(at, "urgency_ended" if report.cancels == "urgency" else "ended")
    if report.type == "acknowledgement":
        return Signal(at, "answer") if filing.by_coast else None
    if report.type == "alert" and report.medium == "dsc":
        return Signal(at, "alert", report.nature or "undesignated")
    return Signal(at, _SIGNALS[report.type]) if report.type in _SIGNALS else None


def _later(known: datetime | None, at: datetime) -> datetime:
    return at if known is None or at > known else known


def _latest(known: Stamp | None, new: Stamp) -> Stamp:
    return new if known is None else max(known, new, key=lambda each: (each.at, each.by))
