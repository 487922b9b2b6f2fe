"""Whether a message that has no case must go before a person, and whether it rings at once."""

import re
from hashlib import sha256
from typing import NamedTuple

from sarwatch.domain.report_types import Rank
from sarwatch.domain.reports import NOBODY, FieldWarning, Report, rank
from sarwatch.domain.screen import routine_class, sign_of_trouble
from sarwatch.domain.views.wording import spoken

_NOT_LETTERS = re.compile(r"[\W\d_]+")
# An MMSI or an Inmarsat-C number, a satellite phone's number, an IMEI, or a beacon's ID.
_IDENTITY = re.compile(r"\b(?:[2-9]\d{8}|(?:870|881[67])\d{8,9}|[0-9A-F]{15})\b")


class Doubt(NamedTuple):
    reason: str
    ringing: bool
    likeness: str  # the same for like items from one sender; empty if it is like no other


Triage = tuple[Rank, Doubt | None]


def triage(report: Report, warnings: tuple[FieldWarning, ...], station: str) -> Triage:
    """How pressing a report is, and the doubt about it if its type is a routine one.

    What may be a call for help never waits with routine traffic: a report that would ring in the
    inbox ranks as urgency.
    """
    if (stated := rank(report)) is not Rank.ROUTINE:
        return stated, None
    doubt = doubt_about(report, warnings, station)
    return Rank.URGENCY if doubt and doubt.ringing else Rank.ROUTINE, doubt


def doubt_about(report: Report, warnings: tuple[FieldWarning, ...], station: str) -> Doubt | None:
    """None only for what is positively routine. Safety never rests on a reader's understanding.

    So the words are screened here afresh, whatever type the reader or the sender gave them.
    """
    unsure = next((each.message for each in warnings if each.field == "type"), None)
    # A test is known by its sender's word or its device's, and its text is bound to be alarming.
    text = "" if report.test else report.text or ""
    if report.nature:
        reason, ringing = f"it tells of {spoken(report.nature)}", True
    elif report.epirb_activated:
        reason, ringing = "it says that an EPIRB is activated", True
    elif sign := _trouble_in(text) or unsure or _trouble_in(report.assistance or ""):
        reason, ringing = sign, True
    elif report.from_text and report.type == "traffic" and not _is_routine(text):
        reason, ringing = "it was not recognised", False
    elif any(each.field == "case_id" for each in warnings):
        reason, ringing = "it names a case that does not exist", False
    elif unread := next((w for w in warnings if w.field in ("nature", "text")), None):
        reason, ringing = f"its {unread.field} could not be read", unread.field == "nature"
    else:
        return None
    sender = report.sender or NOBODY
    if report.medium == "phone" and sender == NOBODY:
        return Doubt(reason, ringing, "")  # two callers may use the very same words
    return Doubt(reason, ringing, _likeness(station, sender, reason, words=report.text or ""))


def doubt_about_refusal(problem: str, text: str, station: str) -> Doubt:
    """A body that was refused always rings. Unless it shows trouble, one cause rings once."""
    reason = f"it was refused: {problem}"
    if trouble := _trouble_in(text[:10_000]):
        return Doubt(f"{reason}; {trouble}", True, _likeness(station, words=text))
    return Doubt(reason, True, _likeness(station, words=problem))


def _trouble_in(text: str) -> str | None:
    return sign_of_trouble(text) if text else None


def _is_routine(text: str) -> bool:
    return bool(text) and routine_class(text) is not None


def _likeness(*who: object, words: str) -> str:
    """Numbers are left out, since a machine's repeats differ in their ids and times.

    Those that name a ship are not: two ships' printouts may differ in nothing else.
    """
    who += (*sorted(set(_IDENTITY.findall(words))),)
    letters = _NOT_LETTERS.sub("", words.casefold())
    return sha256(repr((who, letters)).encode(errors="replace")).hexdigest()[:24]
