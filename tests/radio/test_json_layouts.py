"""Reports as other systems write them: their spellings, their layouts and their times."""

import json
from datetime import UTC, datetime, timedelta

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sarwatch.radio.json.fields import COORDINATE_KEYS, bare_key
from sarwatch.radio.json.syntax import Unacceptable
from tests.support.world import COAST, KAHU, SART, START, TUI, World, read

PLACE = {"lat": -41.5, "lon": 174.9}
MAYDAY = "MAYDAY MAYDAY MAYDAY this is Kahu, position 41 30 S 174 54 E, sinking, 4 persons on board"


def understood(sent, now=START):
    reading = read(sent, now)
    return msgspec.to_builtins(reading.report), [warning.field for warning in reading.warnings]


@pytest.mark.parametrize("key", ["type", "kind", "messageType", "report_type", "Event-Type"])
@pytest.mark.parametrize(
    ("spellings", "expected"),
    [
        (["MAYDAY", "distress", "Distress Alert", "SOS", "S.O.S.", "Mayday, mayday!"], "alert"),
        (["DSC_DISTRESS_CALL", "org.example.distress.v1", "Détresse", "emergency"], "alert"),
        (["mayday_relay", "DistressRelay", "distress alert relay"], "relay"),
        (["PAN-PAN", "panpan", "pan pan pan", "Urgency call"], "urgency"),
        (["ack", "distress_ack", "MAYDAY RECEIVED ACK", "Received Mayday"], "acknowledgement"),
        (["relay_ack", "distress relay acknowledgment"], "relay_acknowledgement"),
        (["sart", "SART activated"], "sart_sighting"),
        (["cancel", "mayday cancel", "org.example.alert.cancelled"], "cancellation"),
        (["Sécurité", "securite securite"], "safety"),
        (["position_report", "AIS position"], "position"),
        (["SEELONCE FEENEE"], "silence_ended"),
        (["epirb", "EPIRB alert"], {"medium": "beacon", "epirb_activated": True}),
        (["PLB"], {"medium": "beacon", "nature": "beacon"}),
        (["mob", "Man Overboard", "MOB alarm"], {"nature": "man_overboard"}),
        (["AIS-SART"], {"type": "sart_sighting", "device": "ais_sart"}),
    ],
)
def test_spellings_of_a_type(key, spellings, expected):
    report = {"type": expected} if isinstance(expected, str) else {"type": "alert"} | expected
    for spelling in spellings:
        assert understood({key: spelling}) == (report, []), spelling


@pytest.mark.parametrize(
    "sent",
    [
        {"type": "org.example.alert.test"},
        {"type": "not distress"},
        {"type": "weather alert"},
        {"type": 7, "nature": "none"},
        {"text": "good morning"},
        {"status": "position", "mmsi": KAHU},
    ],
)
def test_what_tells_no_type_is_refused(sent):
    with pytest.raises(Unacceptable, match="type"):
        read(sent)


@pytest.mark.parametrize(
    ("sent", "kind", "nature"),
    [
        ({"nature": "Taking on water"}, "alert", "flooding"),
        ({"type": "incident", "nature": "aground"}, "alert", "grounding"),
        ({"type": "fire"}, "alert", "fire"),
        ({"nature": "medical"}, "urgency", "medical"),
        ({"nature": "fire", "text": "MAYDAY MAYDAY sinking"}, "alert", "fire"),
        ({"message": "PAN PAN PAN this is Kahu, disabled and adrift"}, "urgency", "adrift"),
        ({"type": "traffic", "nature": "sinking", "text": "MAYDAY MAYDAY"}, "alert", "sinking"),
        ({"type": "safety", "text": MAYDAY}, "alert", "sinking"),
        ({"type": "urgency", "text": MAYDAY}, "alert", "sinking"),
        ({"type": "traffic", "text": "This is Kahu, mayday, we are on fire"}, "alert", "fire"),
        ({"type": "traffic", "sender": KAHU, "text": "Mayday, we are on fire"}, "alert", "fire"),
        ({"type": "traffic", "nature": "sinking"}, "traffic", "sinking"),
        ({"type": "position", "priority": "distress"}, "position", None),
    ],
)
def test_a_type_in_doubt_is_worked_out_and_warned_of(sent, kind, nature):
    report, warned = understood(sent)
    assert (report["type"], report.get("nature"), "type" in warned) == (kind, nature, True)


def test_the_text_fills_only_what_the_fields_leave_out():
    heard, _ = understood({"text": MAYDAY})
    assert (heard["casualty"]["name"].upper(), heard["from_text"]) == ("KAHU", True)
    assert (heard["position"]["lat"], heard["persons_on_board"]) == (-41.5, 4)
    stated, _ = understood({"text": MAYDAY, "mmsi": TUI, "pob": 6})
    assert (stated["casualty"], stated["persons_on_board"]) == ({"mmsi": TUI}, 6)
    assert "from_text" not in stated


@pytest.mark.parametrize(
    "fields",
    [
        {"text": MAYDAY, "nature": "sinking", "case_id": "c1"},
        {"text": "MAYDAY Kahu this is Tui, ETA 20 minutes", "sender": TUI, "casualty": KAHU},
        {"text": "MAYDAY, keep your lifejackets on", "marker": "instruction"},
        {"text": "Radio check please"},
        {"text": "Did you copy a mayday earlier?"},
        {"text": "MAYDAY Sea Rose this is Lodbrog, we have recovered 5"},
    ],
)
def test_later_and_routine_traffic_stays_traffic(fields):
    report, warned = understood({"type": "traffic"} | fields)
    assert (report["type"], warned) == ("traffic", [])


@pytest.mark.parametrize(
    ("fields", "ringing"),
    [
        ({"details": {"note": "vessel on fire"}}, [True]),
        ({"text": "radio check", "log": ["loud and clear", "man overboard"]}, [True]),
        ({**{f"x{n}": n for n in range(30)}, "summary": "we are sinking"}, [True]),
        ({"text": "radio check", "operator": "night watch"}, []),
    ],
)
def test_trouble_rings_even_in_a_field_that_is_set_aside(fields, ringing):
    assert [item.ringing for item in World().when({"type": "traffic"} | fields).inbox] == ringing


@pytest.mark.parametrize(
    "fields",
    [
        {"mmsi": KAHU, "name": "KAHU", **PLACE, "pob": 4},
        {"MMSI": int(KAHU), "vesselName": "KAHU", "Latitude": "-41.5", "lng": 174.9, "POB": "4"},
        {"vessel": "KAHU", "mmsi": KAHU, "location": PLACE, "souls_on_board": 4},
        {"ship": {"mmsi": KAHU, "shipname": "KAHU", **PLACE, "pob": 4}},
        {"casualty": {"mmsi": KAHU, "name": "KAHU", "position": PLACE}, "pob": 4},
        {"casualty.mmsi": KAHU, "casualty[name]": "KAHU", "casualty.position": PLACE, "pob": 4},
        {"casualty_mmsi": KAHU, "name": "KAHU", "pos": "41-30.0S 174-54.0E", "persons": 4},
        {"data": {"mmsi": KAHU, "name": "KAHU", "position": PLACE}, "pob": 4},
    ],
)
def test_flat_and_foreign_layouts(fields):
    report, warned = understood({"type": "alert"} | fields)
    assert (report["casualty"], report["position"]) == ({"mmsi": KAHU, "name": "KAHU"}, PLACE)
    assert (report["persons_on_board"], warned) == (4, [])


@pytest.mark.parametrize(
    ("sent", "sender", "casualty", "warned"),
    [
        ({"type": "alert", "sender": KAHU, "name": "KAHU"}, KAHU, KAHU, []),
        ({"type": "alert", "sender": COAST, "mmsi": KAHU}, COAST, KAHU, []),
        ({"type": "alert", "casualty": KAHU, "mmsi": TUI}, None, KAHU, ["vessel"]),
        ({"type": "traffic", "mmsi": KAHU}, KAHU, None, []),
        ({"type": "relay", "mmsi": COAST}, COAST, None, []),
        ({"type": "ack", "mmsi": KAHU}, None, KAHU, ["vessel"]),
        ({"type": "ack", "casualty": KAHU, **PLACE}, None, KAHU, ["lat", "lon"]),
        ({"type": "sart", "mmsi": SART}, None, SART, []),
    ],
)
def test_whose_a_loose_identity_is(sent, sender, casualty, warned):
    report, fields = understood(sent)
    found = [report.get(role, {}).get("mmsi") for role in ("sender", "casualty")]
    assert (*found, fields) == (sender, casualty, warned)


@pytest.mark.parametrize(
    "flag",
    [{"sos": True}, {"inDistress": "yes"}, {"mob_active": 1}, {"state": {"emergency": True}}],
)
def test_a_raised_flag_is_never_only_logged(flag):
    [item] = World().when({"type": "position", "mmsi": KAHU, **PLACE, **flag}).inbox
    assert item.ringing
    assert read({"mmsi": KAHU, **PLACE, **flag}).report.type == "alert"


@pytest.mark.parametrize("flag", [{"sos": False}, {"epirb": True}, {"has_plb": True}])
def test_a_lowered_flag_or_a_list_of_equipment_does_not_ring(flag):
    assert not World().when({"type": "position", "mmsi": KAHU, **PLACE, **flag}).inbox


@pytest.mark.parametrize("key", [*COORDINATE_KEYS, "latDir", "LONGITUDE_REF", "latitude-direction"])
def test_each_key_of_a_coordinate_is_read_loose_and_in_a_position(key):
    parts = {"lat": 41.5, "ns": "S", "lon": "74.9", "ew": "west"}
    parts[key] = parts.pop(COORDINATE_KEYS[bare_key(key)])
    for fields in (parts, {"position": parts}, {"casualty": {"mmsi": KAHU, **parts}}):
        report, warned = understood({"type": "alert", **fields})
        assert (report["position"], warned) == ({"lat": -41.5, "lon": -74.9}, [])


def test_a_sign_must_agree_with_its_hemisphere():
    report, warned = understood({"type": "alert", **PLACE, "ns": "S", "ew": "E"})
    assert (report["position"], warned) == (PLACE, [])
    report, warned = understood({"type": "alert", **PLACE, "ns": "N"})
    assert ("position" in report, warned) == (False, ["position"])


def test_the_persons_of_a_man_overboard_are_not_those_on_board():
    report, _ = understood({"type": "mob", "persons": 1, "pob": 4})
    assert (report["persons_at_risk"], report["persons_on_board"]) == (1, 4)


@pytest.mark.parametrize("beacon", ["C00D0E4E9142FF1", {"hex_id": "C00D0E4E9142FF1"}])
def test_a_beacon_is_the_casualty(beacon):
    report, _ = understood({"type": "epirb", "beacon": beacon})
    assert report["casualty"] == {"beacon_id": "C00D0E4E9142FF1"}


def test_loose_coordinates_beside_a_bearing_are_the_observer_s():
    report, warned = understood({"type": "bearing", "bearing": 53, **PLACE})
    assert (report["observer"], "position" in report, warned) == (PLACE, False, ["observer"])


@pytest.mark.parametrize(
    ("field", "sent", "expected"),
    [
        ("nature", "Fire/Explosion", "fire"),
        ("nature", "abandon ship", "abandoning"),
        ("medium", "VHF", "voice"),
        ("medium", "VHF-DSC", "dsc"),
        ("medium", "telephone", "phone"),
        ("medium", "Inmarsat-C", "satellite"),
    ],
)
def test_everyday_natures_and_media(field, sent, expected):
    assert understood({"type": "alert", field: sent}) == ({"type": "alert", field: expected}, [])


NOW = datetime(2026, 12, 19, 2, 0, tzinfo=UTC)
EPOCH = 1797643740


@pytest.mark.parametrize(
    "time",
    [
        *(EPOCH * 1000**n for n in range(4)),
        *(float(EPOCH), str(EPOCH), f"{EPOCH}000", f"/Date({EPOCH}000)/"),
        *("190129Z DEC 26", "190129ZDEC2026", "190129 UTC dec 26", "190129Z DEC", "190129Z"),
        *("Sat, 19 Dec 2026 01:29:00 GMT", "19 Dec 2026 14:29 +1300", "2026/12/19 01:29 UTC"),
        *("2026-12-19T14:29:00 13:00", "2026-12-19 14:29 UTC+13:00", "20261219T012900Z"),
    ],
)
def test_spellings_of_a_time(time):
    report, warned = understood({"type": "alert", "timestamp": time}, NOW)
    assert (report["received_at"], warned) == ("2026-12-19T01:29:00Z", [])


@pytest.mark.parametrize(
    "time", [0, 202612190129, True, "320129Z DEC 26", "190329Z", "19 Dec 2026 01:29:00 CST"]
)
def test_a_time_that_is_unsure_or_still_to_come_is_set_aside(time):
    assert understood({"type": "alert", "time": time}, NOW) == ({"type": "alert"}, ["received_at"])


@pytest.mark.parametrize(
    ("age", "taken_age", "warns"),
    [
        (timedelta(weeks=1024, minutes=3), timedelta(minutes=3), True),
        (timedelta(weeks=2048, hours=9), timedelta(hours=9), True),
        (timedelta(weeks=1000), None, True),
        (timedelta(days=3), timedelta(days=3), False),
        (timedelta(days=300), timedelta(days=300), False),
    ],
)
def test_a_wrong_clock_does_not_make_news_look_old(age, taken_age, warns):
    time = (NOW - age).isoformat()
    reading = read({"type": "position", "received_at": time, "position": PLACE | {"at": time}}, NOW)
    taken = taken_age and NOW - taken_age
    assert (reading.report.received_at, reading.report.position.at) == (taken, taken)
    assert [w.field for w in reading.warnings] == ["received_at", "position.at"] * warns


KEYS = st.sampled_from(
    """type kind category data message text nature mmsi name vessel casualty sender from lat lon
    location time pob specversion data_base64 properties geometry casualty.mmsi position[lat]
    alert bearing id""".split()  # noqa: SIM905
)
LEAVES = st.sampled_from(
    [None, True, 4, -41.5, "", "mayday", "Feature", "traffic", "ack", KAHU, '{"type": 1}', "\ud800"]
)
VALUES = st.recursive(
    LEAVES, lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner), max_leaves=10
)


@given(st.dictionaries(KEYS, VALUES, max_size=8))
def test_any_layout_is_refused_by_name_or_can_be_stored_and_posted_back(sent):
    try:
        reading = read(json.dumps(sent))
    except Unacceptable as refusal:
        assert "type" in str(refusal)
    else:
        assert msgspec.json.decode(msgspec.json.encode(reading), type=type(reading)) == reading
        assert read(msgspec.to_builtins(reading.report)).report.type == reading.report.type


def test_only_the_start_of_a_long_text_is_read_and_it_can_only_be_a_call():
    padding = " and so on." * 300
    report, warned = understood({"text": MAYDAY + padding})
    assert (report["type"], report["text"], "type" in warned) == ("alert", MAYDAY + padding, True)
    with pytest.raises(Unacceptable, match="needs a type"):
        understood({"text": f"Cancel my MAYDAY, this is Tui.{padding} {MAYDAY}"})
