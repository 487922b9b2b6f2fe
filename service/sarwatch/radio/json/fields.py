"""Reads a JSON object field by field, setting aside and naming each that cannot be read."""

from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from difflib import get_close_matches
from typing import Any

import msgspec

from sarwatch.domain.maritime.gazetteer import Gazetteer
from sarwatch.domain.reports import FieldWarning, Position, Report
from sarwatch.radio import values
from sarwatch.radio.coordinates import Unreadable
from sarwatch.radio.json.syntax import Contradiction
from sarwatch.radio.moments import after_rollover, rollover_warning
from sarwatch.radio.text import printable

MAX_WARNINGS = 20
CLOCK_TOLERANCE = timedelta(minutes=5)
# A clock that has rolled over or been reset is at least 19 years out. An old log is not so old.
OLDEST = timedelta(days=15 * 365)

Readers = Mapping[str, "Callable[[Any], Any] | Part"]


def bare_key(key: str) -> str:
    """One spelling for "lat_dir", "latDir" and "LATDIR"."""
    return values.word(key).replace("_", "")


def by_spelling(**rows: str) -> dict[str, str]:
    return {bare_key(each): name for name, row in rows.items() for each in (name, *row.split())}


# These are read alike inside a position and loose in a report.
COORDINATE_KEYS = by_spelling(
    lat="latitude lat_deg",
    lon="longitude lng long lon_deg",
    ns="lat_dir lat_direction lat_hemisphere lat_hem lat_ref latitude_direction latitude_ref",
    ew="lon_dir lon_direction lon_hemisphere lon_hem lon_ref longitude_direction longitude_ref",
)
_ALIASES = {
    "bearing": "bearing_deg",
    "true_bearing": "bearing_deg",
    "heading": "heading_deg",
    "course": "course_deg",
    "speed": "speed_kn",
    "range": "range_nm",
    "distance": "range_nm",
    "distance_nm": "range_nm",
    "class": "bearing_class",
    "callsign": "call_sign",
    "from": "reference",
    "offer": "offers",
    "frequency": "channel",
    "sog": "speed_kn",
    "cog": "course_deg",
    "time": "at",
    "timestamp": "at",
}
_TWICE = "it is given twice, with different values"


class Part(msgspec.Struct, frozen=True):
    """The reader of a value that has parts, or that can be mended, and so may warn."""

    read: Callable[[Any, str, "Notes"], Any]


class Notes:
    """The warnings for one report, and the latest time that it can speak of as past."""

    def __init__(self, latest: datetime, gazetteer: Gazetteer | None = None) -> None:
        self.latest, self.gazetteer = latest, gazetteer
        self.warnings: list[FieldWarning] = []
        self.position_words: str | None = None
        self.readings: tuple[Position, ...] = ()  # of a position that has more than one
        self.set_aside: list[Any] = []  # the values of fields that were not read

    def warn(self, field: str, message: str) -> None:
        if len(self.warnings) < MAX_WARNINGS:
            self.warnings.append(FieldWarning(printable(field[:80]), message))
        elif len(self.warnings) == MAX_WARNINGS:
            self.warnings.append(FieldWarning("", "more fields were set aside than are listed"))


def read_fields(sent: Any, readers: Readers, path: str, notes: Notes) -> dict[str, Any]:
    if not isinstance(sent, dict):
        raise Unreadable(f"{values.shown(sent)} is not an object")
    found: dict[str, Any] = {}
    for key, value in sent.items():
        if value is None or value == "" or (type(value) is str and value.isspace()):
            continue
        name = key if key in readers else _our_name(key)
        reader = readers.get(name)
        try:
            if reader is None:
                raise Unreadable(_unknown(name, readers, hint=len(notes.warnings) < MAX_WARNINGS))
            if type(value) is Contradiction:
                raise Unreadable(_TWICE)
            read = (
                reader.read(value, path + name, notes)
                if isinstance(reader, Part)
                else reader(value)
            )
            if name in found and found[name] != read:
                found[name] = None
                raise Unreadable(_TWICE)
            found[name] = read
        except Unreadable as error:
            notes.warn(path + key, f"set aside: {error}")
            notes.set_aside.append(value)
    return found


def _our_name(key: str) -> str:
    word = values.word(key)
    return _ALIASES.get(word) or COORDINATE_KEYS.get(bare_key(key), word)


def _unknown(name: str, readers: Readers, *, hint: bool) -> str:
    if name == "station":
        return "the station is always the one that the credential names"
    if name in Report.__struct_fields__ and "type" in readers:
        return "this type of report has no such field"
    alike = get_close_matches(name, readers, n=1) if hint else []
    return f"unknown field; did you mean {alike[0]}?" if alike else "unknown field"


def text_of(limit: int, *, one_line: bool = False) -> Part:
    def read(value: Any, path: str, notes: Notes) -> str | None:
        if not isinstance(value, str):
            return values.label(value)
        text = printable(value)
        if text != value:
            notes.warn(path, "control characters were replaced with spaces")
        text = " ".join(text.split()) if one_line else text.strip()
        if len(text) > limit:
            notes.warn(path, f"cut to {limit:,} characters; the whole is kept with the original")
        return text[:limit] or None

    return Part(read)


def past(value: Any, path: str, notes: Notes) -> datetime:
    """A time that has come. One from a wrong clock would make the latest news look like old."""
    at = values.moment(value, notes.latest)
    if at > notes.latest:
        raise Unreadable(f"{values.shown(value)} is in the future: check the clock")
    if notes.latest - at <= OLDEST:
        return at
    if corrected := after_rollover(at, notes.latest):
        notes.warn(path, rollover_warning(at, corrected))
        return corrected
    raise Unreadable(f"{values.shown(value)} is years ago: check the clock")
