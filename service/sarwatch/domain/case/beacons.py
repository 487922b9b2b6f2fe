"""What a case keeps of a beacon's reports: its kind, its fixes and the MCC's message numbers."""

from collections.abc import Iterable
from datetime import datetime

from sarwatch.domain import events as ev
from sarwatch.domain.case.evidence import REPORTED, VAGUE, Detection
from sarwatch.domain.case.facts import Known, learn
from sarwatch.domain.case.filings import stated_fixes
from sarwatch.domain.maritime.beacons import beacon_kind, decode_beacon
from sarwatch.domain.reports import Report, SatelliteMessage
from sarwatch.domain.satellite import SOURCES

MAX_NUMBERS = 16

Numbers = tuple[tuple[str, int], ...]


def learn_beacon(facts: Known, report: Report, at: datetime) -> None:
    if kind := beacon_kind(report):
        learn(facts, "beacon_kind", kind, VAGUE if kind == "unknown" else REPORTED, at)
    if (party := report.casualty) and party.beacon_id and party.beacon_unreliable:
        learn(facts, "unreliable_beacon_id", party.beacon_id, REPORTED, at)


def detection_in(filing: ev.ReportRecorded, station: str) -> Detection | None:
    """The fixes of a report whose position is the satellites' or the beacon's own."""
    report, heard_at = filing.report, filing.received_at
    if report.position is None or report.position.source not in SOURCES:
        return None
    message = report.satellite or SatelliteMessage()
    places = message.fixes or (report.position, *(report.alternatives or ()))
    fixes = tuple(fix for fix in stated_fixes(filing, station, places) if fix.source in SOURCES)
    beacon = decode_beacon(report.casualty.beacon_id or "") if report.casualty else None
    is_moving = "distress_tracking" in message.flags or bool(beacon and beacon.protocol == "elt_dt")
    return Detection(max(f.at for f in fixes), heard_at, fixes, is_moving) if fixes else None


def with_numbers(known: Numbers, message: SatelliteMessage, station: str) -> Numbers:
    """A retransmission makes good the message that it repeats."""
    numbers = filter(None, (message.number, message.repeats))
    return latest_numbers({*known, *((message.feed(station), each) for each in numbers)})


def latest_numbers(numbers: Iterable[tuple[str, int]]) -> Numbers:
    """The highest of each feed, with those from after its numbering wrapped counted as higher."""
    every = list(numbers)
    wrapped = {feed for feed, number in every if number > 90_000}

    def age(each: tuple[str, int]) -> tuple[bool, int]:
        return each[0] in wrapped and each[1] < 10_000, each[1]

    feeds = sorted({feed for feed, _ in every})[:4]
    runs = (sorted((each for each in every if each[0] == feed), key=age) for feed in feeds)
    return tuple(each for run in runs for each in run[-MAX_NUMBERS:])
