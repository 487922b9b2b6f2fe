"""Finds a name of the gazetteer at a point in a call."""

from typing import NamedTuple

from sarwatch.domain.maritime.gazetteer import MAX_NAME_WORDS, Match, name_words
from sarwatch.radio.voice.nature import TROUBLE
from sarwatch.radio.voice.offsets import COMPASS
from sarwatch.radio.voice.speech import CLAIMED, Speech, words
from sarwatch.radio.voice.tokens import Gap
from sarwatch.radio.voice.vocabulary import PLAIN_WORDS, PROWORDS, VESSEL_TYPE

FEATURES = words("""
    BAY SOUND STRAIT STRAITS HARBOUR HARBOR INLET COVE ESTUARY FJORD LOCH LOUGH RIVER PASSAGE REEF
    BANK SANDS SHOAL SHOALS ISLAND HEAD LIGHTHOUSE LEDGE NARROWS GULF
""")
KINDS_OF_PLACE = FEATURES | words("""
    ISLANDS ROCK ROCKS POINT CAPE BEACH BAR HEADS PENINSULA SPIT MARINA PIER WHARF BUOY PORT COAST
    SHORE LIGHT CHANNEL ENTRANCE
""")
_OF_A_STATION = words("RADIO MARITIME COASTGUARD CONTROL VTS TRAFFIC RESCUE PILOT PILOTS LIFEBOAT")
_ENDS_A_NAME = PLAIN_WORDS | PROWORDS | words("AND OR THE BEARS RANGE DISTANT DIST BRG FIRE MAN")


class PlaceName(NamedTuple):
    match: Match
    end: int


def read_place_name(speech: Speech, start: int) -> PlaceName | None:
    """The longest whole name. WELLINGTON is not found in WELLINGTON ROCK or WELLINGTON RADIO."""
    if speech.gazetteer is None or speech.word(start) in ("", CLAIMED):
        return None
    rest = [*speech.after(start + 1, MAX_NAME_WORDS, Gap.LINE), CLAIMED]
    for end in range(start + 1 + rest.index(CLAIMED), start, -1):
        if speech.word(end - 1) in ("THE", "IS") and speech.joined(end):
            continue  # in KAPITI IS TO THE EAST, it does not stand for ISLAND
        said = speech.said(start, end)
        if match := speech.gazetteer.find(said):
            is_common = KINDS_OF_PLACE.issuperset(name_words(said))  # THE ROCKS are anywhere
            is_common |= match.is_misspelt and end == start + 1 and len(said) < 6
            if is_common and not (speech.is_cased and said.split()[-1].istitle()):
                return None
            end += speech.joined(end) in ("LIGHT", "LIGHTHOUSE")  # which stands on the place
            return PlaceName(match, end) if _ends(speech, end) else None
    return None


def _ends(speech: Speech, end: int) -> bool:
    word = speech.joined(end)
    if word == "CHANNEL" and speech.is_number(end + 1):
        return True
    if word in KINDS_OF_PLACE | _OF_A_STATION or (word and VESSEL_TYPE.match(speech, end)):
        return False
    if not word.isalpha() or word in _ENDS_A_NAME or TROUBLE.match(speech, end):
        return True
    if speech.is_cased:
        return speech.said(end, end + 1).islower()
    return speech.word(end - 1) in KINDS_OF_PLACE and word not in COMPASS
