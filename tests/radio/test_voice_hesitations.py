"""Positions as people really say them. The calls and their readings are model-written."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sarwatch.radio.voice import read_voice

PLACE = (pytest.approx(-(43 + 26 / 60)), pytest.approx(172 + 58 / 60))
EAST = "one seven two degrees five eight minutes east"
SOUTH = "four three degrees two six minutes south"


def heard(words):
    reading = read_voice(f"Mayday, this is Petrel, position {words}, we are sinking")
    position = reading.report.position
    warnings = [warning.message for warning in reading.warnings if warning.field == "position"]
    return position and (position.lat, position.lon), warnings


@pytest.mark.parametrize(
    "words",
    [
        f"four… three degrees two six minutes south, {EAST}",
        f"forty, er, three degrees twenty... six minutes south {EAST}",
        f"FORTY UM THREE DEGREES TWO SIX MINUTES SOUTH {EAST.upper()}",
        f"forty... forty three degrees two six minutes south, {EAST}",
        f"f-f-forty three degrees twenty six minutes s-south, {EAST}",
        f"four. Three degrees. Two six minutes. South. {EAST}",
        f"four, hang on, three degrees, uh, two six minutes, erm, south, {EAST}",
        f"four three degrees... degrees two six minutes south... south, {EAST}",
        f"{SOUTH}, one... seven... two degrees five eight minutes east",
        f"{SOUTH}, one seven, uh, one seven two degrees five eight minutes east",
        f"{SOUTH}, one hundred... seventy two degrees fifty eight minutes east",
        f"{SOUTH}, one seventy, um, two degrees 58 minutes east",
        "for three degrees to six minutes south won seven to degrees five ate minutes east",
        "forty 3 degrees 26 minutes south 1 72 degrees 58 minutes east",
        "43, uh, 26 south... 172, um, 58 east",
        "four... three two six south, one seven two, five eight east",
        "four three, uh, two six south one seven two five eight east",
        "43 26 south, I repeat, 43 26 south, 172 58 east 172 58 east",
        f"we are forty - three degrees two six minutes south, {EAST}",
        "S43^26 E172^58",
        "43.26.000'S,172.58.0'E",
        "at 1420, uh, 43 degrees 26 south 172 degrees 58 east",
    ],
)
def test_a_hesitation_does_not_change_the_position(words):
    assert heard(words) == (PLACE, [])


@pytest.mark.parametrize(
    "words",
    [
        f"forty two, sorry, forty three degrees two six minutes south, {EAST}",
        f"43 degrees 25 minutes, correction, 26 minutes south, {EAST}",
        f"43 degrees 25, uh, 26 minutes south, {EAST}",
        f"43 degrees 26 minutes north, no, south, {EAST}",
        "43 26 south 172 58 west, I mean east",
        "43 26 south 172 57 make that 58 east",
    ],
)
def test_a_correction_is_followed_and_pointed_out(words):
    position, warnings = heard(words)
    assert position == PLACE and "corrected" in warnings[0]


@pytest.mark.parametrize(
    "words",
    [
        f"four... four degrees two six minutes south, {EAST}",
        f"four two, uh, three degrees two six minutes south, {EAST}",
        f"four [inaudible] three degrees two six minutes south, {EAST}",
        f"{SOUTH}, one seven one, correction, two degrees five eight minutes east",
        f"{SOUTH}, one... one seven degrees five eight minutes east",
        f"four, over. Three degrees two six minutes south, {EAST}",
        f"forty and three degrees two six minutes south, {EAST}",
        "four... three south, one seven... two east",
        "43 26 south 172 58 west, uh, east",
    ],
)
def test_a_stumble_with_two_readings_gives_no_position(words):
    position, warnings = heard(words)
    assert position is None and warnings


def test_a_pause_between_two_head_counts_does_not_join_them():
    reading = read_voice("Mayday, this is Petrel, sinking, four... five persons on board")
    assert reading.report.persons_on_board is None


DIGITS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
PAUSES = st.sampled_from([" "] * 6 + ["... ", ", uh, ", " um ", "… er… "])


@settings(max_examples=300)
@given(st.integers(1, 89), st.integers(1, 179), st.integers(0, 59), st.booleans(), st.data())
def test_pauses_anywhere_give_the_right_position_or_none(lat, lon, minutes, has_units, data):
    def spoken(figures, unit):
        return [DIGITS[int(digit)] for digit in figures] + [unit] * has_units

    tail = spoken(f"{minutes:02}", "minutes")
    words = [*spoken(f"{lat:02}", "degrees"), *tail, "north"]
    words += [*spoken(f"{lon:03}", "degrees"), *tail, "west"]
    position, warnings = heard("".join(word + data.draw(PAUSES) for word in words))
    if position is None:
        assert warnings
    else:
        assert position == pytest.approx((lat + minutes / 60, -lon - minutes / 60))


@pytest.mark.parametrize(
    ("said", "name"),
    [
        ("MAYDAY THIS IS AH SING AH SING AH SING, SINKING", "AH SING"),
        ("Mayday, this is Ah Sing, we are sinking", "AH SING"),
        ("Mayday, this is yacht Ah Sing, we are sinking", "AH SING"),
        ("Mayday, this is Eh Voila, sinking", "EH VOILA"),
        ("Mayday, this is, uh, Petrel, sinking", "PETREL"),
        ("Mayday, this is ah Kahu, we are sinking", "KAHU"),
        ("Mayday, this is Um yacht Kahu, we are sinking", "KAHU"),
        ("MAYDAY THIS IS ER KAHU KAHU KAHU, SINKING", "KAHU"),
    ],
)
def test_a_filler_is_no_part_of_a_name_but_a_name_may_begin_like_one(said, name):
    assert read_voice(said).report.casualty.name == name
