"""What an event says of a report: which it files, who heard it, and the fix that it gives."""

from collections.abc import Iterable

from msgspec.structs import replace

from sarwatch.domain import events as ev
from sarwatch.domain.case.evidence import VESSEL
from sarwatch.domain.maritime.fixes import Fix, stated_fix
from sarwatch.domain.reports import Position

_LEFT_BEHIND = {"man_overboard": "person", "abandoning": "raft"}


def filing_in(body: ev.Body) -> ev.ReportRecorded | None:
    """The report that an event files: as it arrives, after a move, or from the inbox."""
    if isinstance(body, ev.ReportRecorded):
        return body
    return body.filing if isinstance(body, ev.ReportRefiled | ev.ReportFiled) else None


def heard_by(event: ev.Event) -> str:
    """The station of the report that an event files. A move's own actor is the operator."""
    body = event.body
    return body.station if isinstance(body, ev.ReportRefiled | ev.ReportFiled) else event.actor


def vessel_in(filing: ev.ReportRecorded) -> str | None:
    """The id of the merged-in vessel that a report is about, if it is about one."""
    return filing.about if filing.about and filing.about.startswith(VESSEL) else None


def object_of(filing: ev.ReportRecorded) -> str:
    """The id of the search object whose position a report gives.

    People who are overboard or have abandoned ship are an object of their own, so that they stay
    where they were left while their ship moves on.
    """
    kind = _LEFT_BEHIND.get(filing.report.nature or "")
    if filing.about is None:
        return kind or VESSEL
    return f"{kind}:{filing.about}" if kind and vessel_in(filing) else filing.about


def fix_of(filing: ev.ReportRecorded, station: str) -> Fix | None:
    if filing.report.test or filing.standing == "not_casualty":
        return None
    object_id = object_of(filing) if filing.standing else None
    if fix := filing.derived_fix:
        return replace(fix, object=object_id) if object_id else fix
    report, ship = filing.report, filing.from_ais
    if report.position is None and ship and ship.position:
        report = replace(
            report, position=ship.position, speed_kn=ship.speed_kn, course_deg=ship.course_deg
        )
    return stated_fix(report, station, filing.received_at, report.position, object_id)


def other_readings_of(filing: ev.ReportRecorded, station: str) -> tuple[Fix, ...]:
    """The other places that a report's words could mean."""
    return stated_fixes(filing, station, filing.report.alternatives or ())


def stated_fixes(
    filing: ev.ReportRecorded, station: str, places: Iterable[Position]
) -> tuple[Fix, ...]:
    report, at, object_id = filing.report, filing.received_at, object_of(filing)
    return tuple(filter(None, (stated_fix(report, station, at, p, object_id) for p in places)))


def fix_in(body: ev.Body, station: str) -> Fix | None:
    """The point that an event adds to a track, whether a report gives it or an operator."""
    if filing := filing_in(body):
        return fix_of(filing, station)
    return body.fix if isinstance(body, ev.FactsCorrected | ev.ObjectChanged) else None


def withdrawn_sequences(history: Iterable[ev.Event]) -> set[int]:
    """The reports in a history that have since been taken to another case."""
    gone: set[int] = set()
    for event in history:
        if isinstance(event.body, ev.ReportWithdrawn):
            gone.add(event.body.report_sequence)
        elif isinstance(event.body, ev.CaseReleased):
            gone.update(event.body.withdrawn)
    return gone
