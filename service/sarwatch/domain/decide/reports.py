"""Taking a report: which case it joins or opens, and what that sets off."""

from datetime import datetime, timedelta

from msgspec import Struct
from msgspec.structs import replace

from sarwatch.domain import events as ev
from sarwatch.domain.case.evidence import RULES, Evidence
from sarwatch.domain.case.state import MAX_ASSISTING, Case
from sarwatch.domain.decide.alarms import notices
from sarwatch.domain.decide.clues import Hearing, repeat_key
from sarwatch.domain.decide.doubt import Doubt, Triage, doubt_about
from sarwatch.domain.decide.findings import call_findings, findings, note_finding
from sarwatch.domain.decide.matching import closed_namesake, match, near_miss, still_takes
from sarwatch.domain.decide.recent_ais import in_words, taken_from_ais
from sarwatch.domain.decide.satellites import GAP, gap_warnings, new_conflict
from sarwatch.domain.decide.standing import is_muted, sent_by_coast, standing_of, subject_of
from sarwatch.domain.decide.suggestions import suggest
from sarwatch.domain.decide.unit_of_work import Actor, UnitOfWork
from sarwatch.domain.decide.waiting import add_item
from sarwatch.domain.maritime.fixes import Fix, bearing_line, cross_fix, sighting_fix
from sarwatch.domain.report_types import TRAITS, Rank
from sarwatch.domain.reports import FieldWarning, Priority, Reading, Report, rank

CLOCKS_MAY_DIFFER = timedelta(minutes=5)

_NO_EVIDENCE = Evidence(rules=RULES)
_NO_SUCH_CASE = FieldWarning("case_id", "no such case; the report was matched without it")
_CAN_BE_WRONG: tuple[ev.MatchRule, ...] = ("case_id", "beacon", "call_sign")


class Receipt(Struct, frozen=True, gc=False):
    """Proof that a report is committed. `inbox` is whether it was put before a person to decide."""

    id: str
    sequence: int
    case_id: str | None
    duplicate: bool
    warnings: tuple[FieldWarning, ...]
    inbox: bool = False


def receipt_for(event: ev.Event, *, duplicate: bool = False) -> Receipt:
    filing = event.body
    assert isinstance(filing, ev.ReportRecorded)
    report_id = filing.report.id or f"sarwatch-{event.sequence}"
    return Receipt(
        report_id, event.sequence, event.case_id, duplicate, filing.warnings, filing.inbox
    )


def file_report(
    uow: UnitOfWork,
    actor: Actor,
    reading: Reading,
    arrived_at: datetime,
    claim: ev.Claim | None = None,
    *,
    sent_by: str | None = None,
    triaged: Triage | None = None,
) -> ev.Event:
    """Record a report. It ends in a case, in the inbox or, if positively routine, in the log alone.

    Any sign of distress or urgency that joins no case opens one. `triaged` is what `triage` made of
    this very reading, which saves screening its words while other reports wait.
    """
    report, warnings = reading.report, reading.warnings
    received_at = report.received_at or arrived_at
    if report.case_id and uow.following_merges(report.case_id) is None:
        warnings, triaged = (*warnings, _NO_SUCH_CASE), None
    warnings += gap_warnings(uow, report, actor.name)
    if report.type == "bearing" and report.observer is None and report.sender is None:
        report = replace(report, observer=uow.network.station(actor.name).position)

    case, rule = match(uow, report, received_at, actor.name, actor.rcc, warnings) or (None, "none")
    station = actor.name if actor.role == "station" else None
    filing = ev.ReportRecorded(
        report,
        received_at,
        rule,
        claim,
        warnings,
        reading.original,
        by_coast=sent_by is not None or sent_by_coast(uow.network, report, warnings, station),
        sent_by=sent_by,
        rcc=actor.rcc,
    )
    if case and (still_takes(case, report, received_at) or is_muted(case, report, received_at)):
        case_id, case = case.id, uow.under_current_rules(case.id)
    elif rank(report) is not Rank.ROUTINE:
        earlier = case or closed_namesake(uow, Hearing(report, received_at, actor.name, actor.rcc))
        opens = uow.opening(actor.rcc, priority_of(report), after=earlier)
        case_id, case, filing = uow.new_id(), None, replace(filing, rule="opened", opens=opens)
    else:
        doubt = triaged[1] if triaged else doubt_about(report, warnings, actor.name)
        if not (doubt and doubt.ringing):
            doubt = near_miss(uow, Hearing(report, received_at, actor.name, actor.rcc)) or doubt
        return _without_case(uow, actor, filing, doubt)

    if uow.ships and (taken := taken_from_ais(uow.ships, case, report, received_at)):
        filing = replace(filing, from_ais=taken)
    filing = judged(case, filing, actor.name, may_dispute=rule in _CAN_BE_WRONG)
    event = uow.record(actor.name, case_id, filing)
    follow_up(uow, case, event, filing, actor.name)
    return event


def _without_case(
    uow: UnitOfWork, actor: Actor, filing: ev.ReportRecorded, doubt: Doubt | None
) -> ev.Event:
    report, station = filing.report, actor.name
    fix = derived_fix(_NO_EVIDENCE, report, station, filing.received_at)
    event = uow.record(station, None, replace(filing, inbox=doubt is not None, derived_fix=fix))
    if doubt:
        add_item(uow, event, actor.rcc, doubt)
    return event


def judged(
    case: Case | None, filing: ev.ReportRecorded, station: str, *, may_dispute: bool = False
) -> ev.ReportRecorded:
    """The filing with every decision that depends on the case it goes into, which may be new."""
    report, at = filing.report, filing.received_at
    if case is None:
        return placed(_NO_EVIDENCE, filing, station)
    if is_muted(case, report, at):
        return replace(placed(case.evidence, filing, station), standing="muted")
    disputed = may_dispute and notices.disputes(case.evidence, report)
    filing = placed(case.evidence, replace(filing, disputed=True) if disputed else filing, station)
    by_air, restarts = _priority_by_air(case, filing), notices.restarts(case, report, at)
    return replace(
        filing,
        upgrades=notices.upgrades(case, report, at) or (by_air == "distress" != case.priority),
        lowers=not disputed and by_air == "urgency" != case.priority,
        restarts=restarts,
        afresh=notices.afresh(case, report) if restarts and not disputed else None,
    )


def placed(evidence: Evidence, filing: ev.ReportRecorded, station: str) -> ev.ReportRecorded:
    """The filing with its standing, its subject and its fix worked out against this evidence."""
    report = filing.report
    standing = "not_casualty" if filing.disputed else standing_of(evidence, report, filing.rule)
    return replace(
        filing,
        standing=standing,
        about=subject_of(evidence, report, standing),
        repeat_key=repeat_key(report, station) if filing.rule in ("opened", "repeat") else None,
        derived_fix=derived_fix(evidence, report, station, filing.received_at),
    )


def priority_of(report: Report) -> Priority:
    return "urgency" if report.type == "urgency" or report.cancels == "urgency" else "distress"


def _priority_by_air(case: Case, filing: ev.ReportRecorded) -> Priority | None:
    """The priority of a case in which nobody has declared a distress, whatever arrived first.

    An overheard answer opens a distress case. If it proves to be the answer to a PAN-PAN, and no
    operator has taken the case yet, the case is the urgency that it would have been in good order.
    """
    evidence, report, at = case.evidence, filing.report, filing.received_at
    if evidence.declared_at or case.accepted or TRAITS[report.type].declares_distress:
        return None
    urgencies = [signal.at for signal in evidence.signals if signal.kind == "urgency"]
    urgencies += [evidence.urgency_cancelled.at] if evidence.urgency_cancelled else []
    urgencies += [at] if priority_of(report) == "urgency" else []
    answers = [call.first_at for call in evidence.calls if call.type == "acknowledgement"]
    answers += [at] if report.type == "acknowledgement" else []
    if not urgencies:
        return None
    answered_earlier_call = answers and min(answers) < min(urgencies) - CLOCKS_MAY_DIFFER
    return "distress" if answered_earlier_call else "urgency"


def follow_up(
    uow: UnitOfWork, before: Case | None, event: ev.Event, filing: ev.ReportRecorded, station: str
) -> None:
    """Record what the service makes of a report that has just been filed in a case."""
    assert event.case_id
    if filing.standing == "muted":
        return
    if before:
        notices.notice_report(uow, before, filing, station, event.sequence)
        if event.body is filing:  # an operator who files or moves a report has just read it
            notices.notice_words(uow, before, filing)
    case = uow.cases[event.case_id]
    found = list(findings(before, case, filing, station))
    if before is None or case.evidence.calls is not before.evidence.calls:
        found += call_findings(case)
    if filing.warnings:
        found += (("message_gap", w.message) for w in filing.warnings if w.field == GAP)
    if case.live and (conflict := new_conflict(before.evidence if before else None, case.evidence)):
        found.append(("position_conflict", conflict))
        notices.raise_notice(uow, case, "position_conflict", conflict)
    if filing.from_ais and filing.standing != "not_casualty":
        found.append(("taken_from_ais", in_words(filing.from_ais)))
    for rule, message in found:
        note_finding(uow, case.id, rule, message, event.sequence)


def settle(uow: UnitOfWork, altered: list[Case]) -> None:
    """End a batch: suggest twins for the `altered` cases, and review every case in it."""
    earlier = uow.as_loaded()
    suggest(uow, [case.id for case in altered])
    for case_id, before in earlier.items():
        if before is None or _whereabouts(uow.cases[case_id]) != _whereabouts(before):
            _tell_regions(uow, case_id)
        uow.review(case_id)


def _whereabouts(case: Case) -> tuple[object, ...]:
    evidence = case.evidence
    return evidence.position, evidence.alternatives, case.rcc, case.live, evidence.rules


def _tell_regions(uow: UnitOfWork, case_id: str) -> None:
    """Every RCC whose region holds the casualty assists, and may be the better owner."""
    case = uow.cases[case_id]
    if not case.live:
        return
    place = case.evidence.position
    holding = uow.network.covering(place) if place else []
    # Until the alternatives are ruled out, their RCCs may have to search as well.
    may_hold = [name for fix in case.evidence.alternatives for name in uow.network.covering(fix)]
    for name in dict.fromkeys(holding + may_hold):
        if name != case.rcc and name not in case.assisting and len(case.assisting) < MAX_ASSISTING:
            uow.record(ev.SERVICE, case_id, ev.RccInvolved(name))
    other = None if case.rcc in holding else next(iter(holding), None)
    if other != case.suggested_rcc:
        uow.record(ev.SERVICE, case_id, ev.HandoverSuggested(other))


def derived_fix(evidence: Evidence, report: Report, station: str, at: datetime) -> Fix | None:
    if report.position is not None:
        return None
    if report.type == "sart_sighting":
        return sighting_fix(report, station, at)
    if report.type == "bearing" and (line := bearing_line(report, station, at)):
        return cross_fix(line, evidence.bearings)
    return None
