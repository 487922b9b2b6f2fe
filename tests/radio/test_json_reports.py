import json

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sarwatch.compat.retired import read_array
from sarwatch.domain.reports import Report
from sarwatch.radio.json import syntax
from sarwatch.radio.json.bodies import read_reports
from sarwatch.radio.json.reports import OWN_FIELDS
from sarwatch.radio.json.syntax import TooLarge, Unacceptable
from sarwatch.radio.text import decode_text
from tests.support.world import KAHU, World, read


def plain(reading):
    return msgspec.to_builtins(reading.report)


def test_a_report_in_normal_form_is_not_kept_twice():
    sent = {"type": "alert", "sender": {"mmsi": KAHU}, "received_at": "2026-03-01T02:14:05Z"}
    reading = read(sent)
    assert (reading.original, reading.warnings) == (None, ())
    assert plain(reading) == sent | {"casualty": {"mmsi": KAHU}}


@pytest.mark.parametrize(
    ("sent", "field", "expected"),
    [
        ({"Nature": " Man Overboard "}, "nature", "man_overboard"),
        ({"personsOnBoard": "4"}, "persons_on_board", 4),
        ({"persons_on_board": 0}, "persons_on_board", 0),
        ({"sender": {"mmsi": 512001234}}, "sender", {"mmsi": KAHU}),
        ({"sender": {"MMSI": "512 001 234"}}, "sender", {"mmsi": KAHU}),
        ({"sender": {"mmsi": "５１２００１２３４"}}, "sender", {"mmsi": KAHU}),
        ({"sender": {"mmsi": 5120010}}, "sender", {"mmsi": "005120010"}),
        ({"sender": {"callsign": "zm-1234"}}, "sender", {"call_sign": "ZM1234"}),
        ({"sender": {"name": "Sea\u00a0Spray\r\nII"}}, "sender", {"name": "Sea Spray II"}),
        ({"sender": "Kāhu"}, "sender", {"name": "Kāhu"}),
        ({"received_at": "2026-03-01 15:14:05+13:00"}, "received_at", "2026-03-01T02:14:05Z"),
        ({"received_at": "2026-03-01t02:14:05 utc"}, "received_at", "2026-03-01T02:14:05Z"),
        ({"channel": 8414.5}, "channel", "8414.5"),
        ({"id": 417}, "id", "417"),
        ({"epirb_activated": "Yes"}, "epirb_activated", True),
        ({"position": {"lat": "-41,5", "lng": "174.9"}}, "position", {"lat": -41.5, "lon": 174.9}),
        (
            {"position": {"lat": "41 30.0 S", "lon": "174°54'00\"E"}},
            "position",
            {"lat": -41.5, "lon": 174.9},
        ),
        ({"position": "41-30.0S 174-54.0E"}, "position", {"lat": -41.5, "lon": 174.9}),
    ],
)
def test_ordinary_variation_is_normalised_without_a_warning(sent, field, expected):
    reading = read({"type": " ALERT"} | sent)
    assert (plain(reading)[field], reading.warnings) == (expected, ())
    assert json.loads(reading.original) == {"type": " ALERT"} | sent


@pytest.mark.parametrize(
    ("fragment", "field", "cause"),
    [
        ('"position": {"lat": 95, "lon": 174}', "position.lat", "between -90 and 90"),
        ('"position": {"lat": NaN, "lon": 174}', "position.lat", "not a number"),
        ('"position": {"lat": "nan", "lon": 174}', "position.lat", "set aside"),
        ('"position": {"lat": 1, "lon": 1e999}', "position.lon", "between"),
        ('"position": {"lat": true, "lon": 174}', "position.lat", "not a number"),
        ('"position": {"lat": -41}', "position", "both lat and lon"),
        ('"position": {"lat": 0, "lon": 0}', "position", "no fix"),
        ('"position": [174, -41]', "position", "which number"),
        ('"postion": {"lat": -41, "lon": 174}', "postion", "did you mean position"),
        ('"received_at": "2026-03-01T02:14:05"', "received_at", "no time zone"),
        ('"received_at": "0001-01-01T00:00:00+14:00"', "received_at", "believable"),
        ('"received_at": "2027-03-01T02:14:05Z"', "received_at", "future"),
        ('"received_at": "01/03/2026 02:14"', "received_at", "not a time"),
        ('"sender": {"mmsi": 51200123}', "sender.mmsi", "nine digits"),
        ('"sender": {"mmsi": "5120056"}', "sender.mmsi", "nine digits"),
        (
            '"position": {"lat": -41, "lon": 174, "bearing": 90, "range": 9}',
            "position",
            "reference",
        ),
        ('"persons_on_board": "1,200"', "persons_on_board", "one reading"),
        ('"persons_on_board": "1.000"', "persons_on_board", "whole number"),
        ('"persons_on_board": -1', "persons_on_board", "between"),
        ('"nature": "fire", "nature": "sinking"', "nature", "twice"),
        ('"nature": "fire", "Nature": "sinking"', "Nature", "twice"),
        ('"station": "someone-else"', "station", "credential"),
        ('"test": true', "test", "no such field"),
    ],
)
def test_what_is_unreadable_or_ambiguous_is_set_aside_and_named(fragment, field, cause):
    reading = read(text := f'{{"type": "alert", {fragment}}}')
    assert (reading.report, reading.original) == (Report("alert"), text)
    [warning] = reading.warnings
    assert warning.field == field
    assert cause in warning.message


@pytest.mark.parametrize("bad", ["\\u0000", "\0", "\\ud800", "\\u001b"])
def test_control_characters_are_taken_out_of_text(bad):
    reading = read(f'{{"type": "alert", "text": "on{bad}fire"}}')
    assert (reading.report.text, reading.warnings[0].field) == ("on fire", "text")


def test_long_text_is_cut_and_kept_whole_in_the_original():
    reading = read({"type": "alert", "text": "x" * 10_001})
    assert (len(reading.report.text), len(json.loads(reading.original)["text"])) == (10_000, 10_001)
    assert "cut" in reading.warnings[0].message


def test_a_bearing_from_a_point_is_a_position_and_from_a_landmark_is_words():
    located = read(
        {
            "type": "alert",
            "position": {"bearing": 180, "distance_nm": 6, "from": {"lat": -41, "lon": 174}},
        }
    )
    assert (located.report.position.lat, located.report.position.lon) == pytest.approx(
        (-41.1, 174), abs=1e-3
    )
    named = read(
        {"type": "alert", "position": {"bearing": 180, "distance_nm": 6, "from": "Baring Head"}}
    )
    assert (named.report.position, named.report.position_text) == (
        None,
        "6 NM 180.0 from Baring Head",
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not JSON"),
        ('{"type": "alert"} x', "More text"),
        ("{}", "needs a type"),
        ('{"type": "banana"}', "'banana' is not one of alert"),
        ('"alert"', "JSON object"),
        ('{"type": "alert", "x": ' + "[" * 16 + "]" * 16 + "}", "16 deep"),
        ('{"type": "alert", "x": ' + "[" * 5000 + "]" * 5000 + "}", "16 deep"),
        ('{"type": "alert", "text": "' + "x" * 70_000 + '"}', "65,536 characters"),
    ],
    ids=range(8),
)
def test_only_what_is_no_report_is_refused(text, cause):
    with pytest.raises(Unacceptable, match=cause):
        read(text)


@pytest.mark.parametrize("split", [lambda text: read_reports(text.encode(), {}), read_array])
def test_an_item_past_a_limit_does_not_take_its_neighbours_with_it(split):
    deep = '{"x": ' + "[" * 5000 + '"]"' + "]" * 5000 + "}"
    items = list(split(f'[{deep}, {json.dumps({"text": "}" * 70_000})}, {{"a": 1}}]'))
    assert [isinstance(item.value, Unacceptable) for item in items] == [True, True, False]
    with pytest.raises(TooLarge, match="1,000"):
        list(split(json.dumps([{}] * 1001)))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
def test_any_usual_encoding(encoding):
    text = '{"type": "alert", "text": "Sécurité – 41°S"}'
    assert decode_text(text.encode(encoding)) == text


def test_a_stray_byte_does_not_spoil_the_text_around_it():
    assert decode_text("41°S ".encode() + b"\xff") == "41°S ÿ"


def test_the_digest_of_content_is_fixed_for_ever():
    value = json.loads('{ "type": "alert", "id": "1" }')
    assert syntax.content_digest(value).hex() == "5cfb8bbe753b9fbd86356caa2b6821bb"


NAMES = st.sampled_from(
    [
        *Report.__struct_fields__,
        "lat",
        "lon",
        "at",
        "mmsi",
        "name",
        "from",
        "warnings",
        "beacon_id",
        "eta",
    ]
)
LEAVES = (
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(st.characters(), max_size=12)
    | st.sampled_from([KAHU, "41S 174E", "2026-03-01T02:00:00Z", "9" * 15])
)
VALUES = st.recursive(
    LEAVES,
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(NAMES | st.text(max_size=3), inner, max_size=4)
    ),
    max_leaves=8,
)


@given(st.sampled_from(list(OWN_FIELDS)), st.dictionaries(NAMES, VALUES, max_size=8))
def test_anything_with_a_type_is_recorded_and_can_be_read_back(kind, fields):
    sent = fields | {"type": kind}
    reading = read(sent)
    assert msgspec.json.decode(msgspec.json.encode(reading), type=type(reading)) == reading
    assert read(plain(reading)).report == reading.report
    assert b"\\u0000" not in msgspec.json.encode(World().when(sent).cases).replace(b"\\\\", b"")
