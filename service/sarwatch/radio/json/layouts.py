"""Moves the fields of a flat or foreign layout to where our own has them."""

import re
from typing import Any, NamedTuple

from msgspec.structs import asdict, replace

from sarwatch.domain.maritime.mmsi import DEVICES
from sarwatch.domain.report_types import ANSWERS, TRAITS, Rank
from sarwatch.domain.reports import Party, Report
from sarwatch.radio import values
from sarwatch.radio.json.envelopes import TYPE_KEYS, open_envelopes
from sarwatch.radio.json.fields import COORDINATE_KEYS, Notes, bare_key, by_spelling
from sarwatch.radio.json.spellings import Kind, kind_of
from sarwatch.radio.json.syntax import Contradiction

MAX_PARTS = 32

_FIELDS = by_spelling(
    received_at="timestamp time datetime ts received received_time time_utc utc dtg epoch"
    " sent_at reported_at created_at event_time time_ms timestamp_ms",
    position="location pos posn coordinates coords geometry geo gps point lat_lon lat_lng"
    " last_position last_known_position lkp",
    persons_on_board="pob persons people souls persons_aboard people_on_board souls_on_board",
    nature="nature_of_distress distress_nature distress_type emergency_type incident_type",
    text="message msg body transcript content remarks comment notes details",
    channel="ch vhf_channel freq",
    medium="via",
    sender="from caller reporter reported_by",
    addressed_to="to",
    casualty="",
    case_id="",
    vessel="ship boat craft beacon",
)
_IDENTITY = by_spelling(
    mmsi="mmsi_number user_id",
    name="",
    call_sign="",
    beacon_id="hex_id hex beacon_hex_id uin",
    phone="phone_number telephone tel mobile msisdn",
)
_FIX = COORDINATE_KEYS | by_spelling(
    at="fix_time position_time position_at",
    uncertainty_nm="accuracy_nm",
)
# Other things than a type go under these, so they count only when they tell of trouble.
_PRIORITY_KEYS = ("category", "priority", "status", "alarm", "alert", "severity")
_OF_THE_CASUALTY = ("position", "persons_on_board", "nature", "description")
# A bare `"epirb": true` only says that one is carried.
_FLAG = re.compile(
    r"(?!(?:epirb|plb|elt|beacon|sart)\Z)(?:i[sn]_)?(\w+?)"
    r"(?:_(?:active|activated|pressed|button|flag))*"
)
_PATH = re.compile(r"(\w+)(?:\.(.+)|\[(\w+)\](.*))")
_PREFIXED = re.compile("(casualty|sender|from|caller|vessel|ship|boat)(.+)")


class Rearranged(NamedTuple):
    fields: dict[str, Any]
    vessel: dict[str, Any]  # an identity that was not said to be the sender's or the casualty's
    type: Any  # one of ours, or else whatever was sent as one


def rearrange(sent: dict[str, Any], implied: dict[str, Any] | None, notes: Notes) -> Rearranged:
    """A field moves only to a place that is free. One that stays is later named as unknown."""
    sent, envelopes = open_envelopes(sent)
    envelopes += [implied] if implied else []
    fields = {key: value for key, value in _nested(sent).items() if value not in (None, "")}
    kind, given = _take_type(fields, [each.get("type") for each in envelopes], notes)
    _rename(fields, kind)
    _gather_parties(fields, kind)
    _gather_fix(fields, kind, notes)
    for defaults in (*envelopes, dict(kind.implies if kind else ())):
        fields |= {k: v for k, v in defaults.items() if k != "type" and k not in fields}
    vessel = fields.pop("vessel", {})
    return Rearranged(fields, vessel, kind.type if kind else given)


def identity_field(text: str) -> str:
    """Which part of a party a lone value is."""
    digits = text.replace(" ", "")
    if re.fullmatch("(?=.*[0-9])[0-9A-F]{15}", text, re.IGNORECASE):
        return "beacon_id"
    return "mmsi" if digits.isdigit() else "phone" if re.fullmatch(r"\+[0-9]+", digits) else "name"


def with_vessel(report: Report, vessel: Party | None, notes: Notes) -> Report:
    """Give an identity with no stated role to the party that a report of this type is about."""
    if vessel is None:
        return report
    about_sender = TRAITS[report.type].about_sender
    is_device = (vessel.mmsi or "")[:3] in DEVICES
    role = "casualty"
    if report.type in ("traffic", "safety", "watch") or (vessel.is_ashore and not about_sender):
        role = "sender"
    elif about_sender and not report.casualty and (sender := report.sender):
        is_senders = not sender.is_ashore and (sender.mmsi or not vessel.mmsi)
        role = "sender" if is_senders and _joined(sender, vessel) else role
    elif not (about_sender or is_device or report.casualty):
        notes.warn("vessel", f"{vessel.label} was taken to be the casualty, and not the sender")
    joined = _joined(getattr(report, role), vessel)
    if joined is None:
        notes.warn("vessel", f"set aside: {vessel.label} is not the {role} that the report names")
        return report
    return (
        replace(report, casualty=joined) if role == "casualty" else replace(report, sender=joined)
    )


def _joined(party: Party | None, other: Party) -> Party | None:
    known = {name: value for name, value in asdict(party or other).items() if value}
    if any(getattr(other, name) not in (None, value) for name, value in known.items()):
        return None
    return replace(other, **known)


def _nested(sent: dict[str, Any]) -> dict[str, Any]:
    """Keys such as `casualty.mmsi` and `position[lat]`, as objects."""
    paths = {key: found for key in sent if (found := _PATH.fullmatch(key[:100]))}
    fields = {key: value for key, value in sent.items() if key not in paths}
    for key, path in paths.items():
        outer, inner = path[1], path[2] or path[3] + path[4]
        holder = fields.get(outer, {})
        if isinstance(holder, dict) and inner not in holder and len(holder) < MAX_PARTS:
            fields[outer] = holder | {inner: sent[key]}
        else:
            fields[key] = sent[key]
    for outer in {path[1] for path in paths.values()}:
        if isinstance(fields.get(outer), dict):
            fields[outer] = _nested(fields[outer])
    return fields


def _take_type(fields: dict[str, Any], implied: list[Any], notes: Notes) -> tuple[Kind | None, Any]:
    order = (*TYPE_KEYS, *_PRIORITY_KEYS)
    keys = [key for key in fields if values.word(key) in order]
    keys.sort(key=lambda key: (order.index(values.word(key)), key != "type"))
    found: list[Kind] = []
    unknown = None
    for key in keys:
        value, is_type_key = fields[key], values.word(key) in TYPE_KEYS
        both = value if isinstance(value, Contradiction) else [value]
        kinds = sorted(filter(None, map(kind_of, both)), key=_rank)
        if kinds and (is_type_key or _rank(kinds[0]) is not Rank.ROUTINE):
            if not found or kinds[0].type == found[0].type or values.word(key) == "type":
                del fields[key]
            found += kinds
        elif is_type_key and unknown is None and not found:
            unknown = fields.pop(key)
    found += filter(None, map(kind_of, implied))
    if not found or _rank(found[0]) is Rank.ROUTINE:
        found += _flagged(fields)
    if not found:
        return None, unknown if unknown is not None else next(filter(None, implied), None)
    kind, gravest = found[0], min(found, key=_rank)
    if _rank(kind) is Rank.ROUTINE and _rank(gravest) is not Rank.ROUTINE:
        notes.warn("type", f"it is marked both as {kind.type} and as {gravest.type}")
    implies = (pair for each in reversed(found) if each.type == kind.type for pair in each.implies)
    return Kind(kind.type, tuple(implies)), None


def _flagged(fields: dict[str, Any]) -> list[Kind]:
    """A tracker says `"sos": true` in its ordinary report, and that must never be only logged."""
    holders = [fields, *(value for value in fields.values() if isinstance(value, dict))]
    raised = (
        _FLAG.fullmatch(values.word(key))
        for holder in holders
        for key, value in holder.items()
        if key not in Report.__struct_fields__ and _is_raised(value)
    )
    kinds = (kind_of(flag[1]) for flag in raised if flag)
    return [kind for kind in kinds if kind and TRAITS[kind.type].calls_for_help]


def _is_raised(value: Any) -> bool:
    is_scalar = isinstance(value, str | int)
    return is_scalar and str(value).lower() in ("true", "1", "yes", "on", "active")


def _rank(kind: Kind) -> Rank:
    return TRAITS[kind.type].rank


def _rename(fields: dict[str, Any], kind: Kind | None) -> None:
    said = kind_of(fields.get("nature")) or kind
    is_overboard = said is not None and ("nature", "man_overboard") in said.implies
    # Other spellings of our own names go first, so that `receivedAt` wins over `timestamp`.
    found = [(key, name) for key in fields if (name := _FIELDS.get(bare_key(key)))]
    for key, name in sorted(found, key=lambda pair: bare_key(pair[0]) != bare_key(pair[1])):
        if is_overboard and bare_key(key) in ("persons", "people"):
            name = "persons_at_risk"
        if name not in fields:
            fields[name] = fields.pop(key)


def _gather_parties(fields: dict[str, Any], kind: Kind | None) -> None:
    if not isinstance(vessel := fields.get("vessel", {}), dict):
        fields["vessel"] = {identity_field(str(vessel)): vessel}
    for key in list(fields):
        role, part = "vessel", _IDENTITY.get(bare_key(key))
        if part is None and (prefixed := _PREFIXED.fullmatch(bare_key(key))):
            role, part = _FIELDS[prefixed[1]], _IDENTITY.get(prefixed[2])
        if part and isinstance(party := fields.get(role, {}), dict) and part not in party:
            fields[role] = party | {part: fields.pop(key)}
    speaks_of_itself = kind is not None and TRAITS[kind.type].about_sender
    is_casualty = speaks_of_itself and not fields.keys() & {"casualty", "vessel"}
    for role in ("casualty", "vessel", "sender"):
        if isinstance(party := fields.get(role), dict):
            fields[role] = _only_identity(
                party, fields if role != "sender" or is_casualty else None
            )


def _only_identity(party: dict[str, Any], fields: dict[str, Any] | None) -> dict[str, Any]:
    """The party in our spelling, with what it says of the casualty moved up into `fields`."""
    kept: dict[str, Any] = {}
    for key, value in party.items():
        bare = bare_key(key)
        prefixed = _PREFIXED.fullmatch(bare)
        name = _FIELDS.get(bare, bare)
        if fields is not None and (name in _OF_THE_CASUALTY or bare in _FIX) and name not in fields:
            fields[name] = value
        else:
            part = _IDENTITY.get(prefixed[2] if prefixed else bare, key)
            kept[key if part in party or part in kept else part] = value
    return kept


def _gather_fix(fields: dict[str, Any], kind: Kind | None, notes: Notes) -> None:
    keys = {part: key for key in fields if (part := _FIX.get(bare_key(key)))}
    # On an answer, loose coordinates are as likely to be the helper's as the casualty's.
    if not keys.keys() & {"lat", "lon"} or (kind and kind.type in ANSWERS):
        return
    place = "position"
    takes_bearing = any(bare_key(key) in ("bearing", "bearingdeg", "truebearing") for key in fields)
    if kind and kind.type in ("bearing", "sart_sighting") and takes_bearing:
        place = "observer"
    elif isinstance(fields.get(place), str) and "position_text" not in fields:
        fields["position_text"] = fields.pop(place)
    if place not in fields:
        fields[place] = {part: fields.pop(key) for part, key in keys.items()}
        if place == "observer":
            notes.warn(place, "the coordinates were taken to be where the bearing is from")
