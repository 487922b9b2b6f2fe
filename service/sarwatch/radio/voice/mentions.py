"""Identities named in the body of a message, where no THIS IS announces them."""

from sarwatch.radio.voice.callsigns import CALL_SIGN_LABEL, MMSI_LABEL
from sarwatch.radio.voice.identity import Identity, read_identity
from sarwatch.radio.voice.names import Name
from sarwatch.radio.voice.nature import TROUBLE
from sarwatch.radio.voice.offsets import COMPASS
from sarwatch.radio.voice.place_names import KINDS_OF_PLACE
from sarwatch.radio.voice.signals import RELAY, Form
from sarwatch.radio.voice.speech import CLAIMED, Phrases, Speech, words
from sarwatch.radio.voice.times import time_ending
from sarwatch.radio.voice.tokens import Gap
from sarwatch.radio.voice.vocabulary import (
    MAYDAY,
    PAN,
    PLAIN_WORDS,
    PROWORDS,
    THIS_IS,
    VESSEL_TYPE,
)

ON_BEHALF = Phrases("""
    ON BEHALF OF, RELAYING FOR, MAYDAY|PAN|RELAY|CALL|MESSAGE|ALERT|DISTRESS|REPORT FROM
""")
_ABOUT = Phrases("""
    RECEIVED|FOLLOWING FROM, MAYDAY|RELAY|PAN|FEENEE|FINI|TRAFFIC|ALERT FOR|OF,
    REGARDING|CONCERNING, VESSEL IN DISTRESS IS, CASUALTY IS?, NAMED
""")
_PASSED_ON = Phrases("FOLLOWING OBSERVED|RECEIVED, OBSERVED|RECEIVED THE? FOLLOWING")
_SIGHTING = Phrases("SEE|SEEN|SIGHTED|SPOTTED|OBSERVED|FOUND A|AN, THERE IS A|AN, THERES A|AN")
_HEARING = words("HEARD HEAR HEARING RECEIVED COPIED COPY PICKED")
_WE_ARE = Phrases("WE ARE|HAVE, I AM|HAVE, WERE|WEVE|IM|IVE")
_NAMES_LIKE_VERBS = words("MORNING EVENING VIKING FLYING DANCING RISING KING SPRING WING RED")
_NEXT_LINES = words("THIS ALL POSITION SEELONCE")
# Said once and with no THIS IS, a name that ends or begins so is a place or an exclamation.
_NOT_A_SHIP = words("""
    TIME SEA OCEAN STRAIT PACIFIC ATLANTIC MEDITERRANEAN COAST ISLANDS ISLAND POINT HEAD BAY HARBOUR
    HARBOR INLET REEF ROCK ROCKS BEACH GOD CHRIST
""")
_OPENS_NO_SHIP = words("""
    GULF BAY POINT CAPE PORT LAKE OH JESUS ATTENTION SHIT FUCK DAMN HURRY QUICK MATE GUYS MAAM
""")
_OF_A_PLACE = KINDS_OF_PLACE | words("BILL NESS FORELAND TOWER ISLE FIRTH MULL ROADS RACE")
_OF_A_PLACE -= {"LIGHT"}  # NORTHERN LIGHT is as likely a ship
_OF_A_MESSAGE = PLAIN_WORDS | words("WEATHER FORCE SITUATION STATUS UPDATE")
# After anything else, the capitalised words may be the subject, as in KILLER WHALES ATTACKING.
_OPENS_NEWS = words("STILL NOW AGAIN UPDATE THE ENGINE RAFT LIFERAFT CREW EPIRB MAST PUMP PUMPS")
_OF_A_CASUALTY = words(
    f"{CLAIMED} HULL BOARD POB DISTRESS HELP ASSISTANCE MISSING ATTACKED TROUBLE"
)
_REQUESTS = words("REQUIRE REQUEST REQUIRED PLEASE")
_AFTER_A_NAME = (PROWORDS - _REQUESTS) | words("IN ON AT MY HERE CALLING ALL IS HAS")


def find_mentions(
    speech: Speech, start: int, sender: Identity | None, form: Form
) -> list[Identity]:
    """Every identity in the message that something introduces as one."""
    found: list[Identity] = []
    known = sender.name if sender else None
    at = start
    while at < len(speech):
        identity = None
        if _is_introduced(speech, at, start, form):
            identity = read_identity(speech, at, known)
        is_bare = identity and at == start and not (identity.is_certain or identity.is_vessel)
        if identity and is_bare and form.type == "relay":
            is_placed = speech.gap(at) > Gap.SPACE and speech.word(identity.end) == "POSITION"
            is_bare = not (is_placed or is_in_trouble(speech, identity))
        if is_bare and form.type != "silence_ended":
            identity = None
        if identity and (is_credible(speech, identity) or (sender and sender.is_same(identity))):
            found.append(identity)
            at = identity.end
        else:
            at += 1
    return found


def is_credible(speech: Speech, identity: Identity) -> bool:
    """Whether words that no THIS IS announced are a name, and not the start of a sentence."""
    name = identity.name
    if name is None or identity.is_certain or identity.is_station:
        return True
    start = name.end - len(name.words)
    typed = speech.said(start, name.end)
    if speech.is_cased:
        capitals = [word[0].isupper() for word in typed.split()]
        if not (capitals[0] and (capitals[-1] or typed[-1].isdigit())):
            return False
        if identity.is_vessel and speech.gap(start) <= Gap.SPACE:
            return True
    has_own_line = speech.gap(name.end) == Gap.LINE and speech.word(name.end) in _NEXT_LINES
    if has_own_line and (MAYDAY.ending(speech, start) or speech.word(start - 1) == "UTC"):
        return True
    # Capitals at both ends mark a name that is long, or that begins like a verb: Wandering Star.
    is_marked = len(name.words) > 1 and is_capitalised(speech, identity)
    first = name.words[0]
    is_like_verb = first.endswith(("ING", "ED", "LY")) and len(first) > 5
    if is_like_verb and first not in _NAMES_LIKE_VERBS and not is_marked:
        return False
    if identity.is_vessel:
        unnamed = {"A", "AN", "ANY"} & {speech.word(identity.start - back) for back in (0, 1)}
        is_set_off = speech.is_cased and speech.gap(start) == Gap.COMMA <= speech.gap(name.end)
        return (speech.gap(start) <= Gap.SPACE or is_set_off) and not unnamed
    leads_on = speech.word(name.end) in _AFTER_A_NAME or speech.is_number(name.end)
    leads_on |= heads_call(speech, identity)
    if speech.gap(name.end) > Gap.SPACE:
        leads_on |= speech.is_cased or TROUBLE.match(speech, name.end) > 0
    leads_on |= speech.is_cased and speech.word(name.end) in _REQUESTS
    is_plain = speech.word(identity.start) == "THE" or name.words[-1] in _NOT_A_SHIP
    is_plain |= name.words == ("LIFEBOAT",) or name.words[0] in _OPENS_NO_SHIP
    return (len(name.words) <= 3 or is_marked) and leads_on and not is_plain


def is_capitalised(speech: Speech, identity: Identity) -> bool:
    """Whether its name has a capital that the start of a sentence does not explain."""
    if (name := identity.name) is None or not speech.is_cased:
        return False
    start = name.end - len(name.words)
    typed = speech.said(start, name.end).split()
    if not (typed[0].istitle() and typed[-1][0].isupper()):
        return False
    if any(TROUBLE.match(speech, at) for at in range(start, name.end)):
        return False
    if is_like_a_place(name) or is_like_a_message(name):
        return False
    return len(typed) > 1 or (start > 0 and speech.gap(start) <= Gap.SPACE)


def is_like_a_place(name: Name) -> bool:
    """GOODWIN SANDS, ISLE OF WIGHT or SOUTH OF THE NEEDLES, whether or not a gazetteer has it."""
    first, *rest = name.words
    if rest[:1] == ["OF"] and (first in _OF_A_PLACE or first in COMPASS):
        return True
    return bool(rest) and rest[-1] in _OF_A_PLACE


def is_like_a_message(name: Name) -> bool:
    """CREW MEMBER or HEAVY WEATHER, which a typist or a transcriber may give capitals."""
    return name.words[0] in _OF_A_MESSAGE or name.words[-1] in _OF_A_MESSAGE


def heads_call(speech: Speech, identity: Identity) -> bool:
    """Later traffic is headed by the signal and the casualty's name, and runs on into its news.

    A false name could join two casualties, so capitals alone are not enough. MAYDAY SOLENT, COME IN
    and MAYDAY CARBON MONOXIDE POISONING name no ship.
    """
    name = identity.name
    if name is None or not any(each.ending(speech, identity.start) for each in (MAYDAY, PAN)):
        return False
    if len(name.words) == 1:
        is_titled = speech.said(name.end - 1, name.end).istitle()
        is_titled &= speech.is_cased and not is_like_a_message(name)
        return is_titled and speech.joined(name.end) in ("AGAIN", "UPDATE")
    if speech.word(name.end) not in _OPENS_NEWS and not TROUBLE.match(speech, name.end):
        return False
    is_place = speech.gazetteer is not None and speech.gazetteer.find(name.text)
    return (
        speech.gap(identity.start) <= Gap.COMMA
        and is_capitalised(speech, identity)
        and not is_place
    )


def is_in_trouble(speech: Speech, identity: Identity) -> bool:
    """Whether it is the subject of a sentence such as KAHU IS ON FIRE."""
    rest = speech.after(identity.end, 8)
    if rest[:1] not in (["IS"], ["HAS"]) or not {"US", "ME", "OUR", "MY"}.isdisjoint(rest):
        return False
    return any(TROUBLE.match(speech, identity.end + ahead) for ahead in range(1, len(rest[:4])))


def is_told_of(speech: Speech, identity: Identity) -> bool:
    """Whether a ship named in passing is the one in trouble, and not a helper or a landmark."""
    if not (identity.is_vessel or identity.mmsi or identity.is_sign_labelled):
        return False
    lead = [word for word in speech.before(identity.start, 4) if word.isalpha()]
    lead = [word for word in lead if word not in ("THE", "FOOT", "METER", "METRE")]
    if lead[:1] in (["FROM"], ["ABOARD"], ["ONBOARD"], ["BOARD"], ["ON"], ["FOR"], ["ABOUT"]):
        return True
    if lead[:1] == ["AND"]:
        return False
    if TROUBLE.ending(speech, identity.start) or lead[:2] == ["OF", "REPORT"]:
        return True
    for at, word in enumerate(speech.after(identity.end, 16, Gap.COMMA), identity.end):
        if TROUBLE.match(speech, at) or word in _OF_A_CASUALTY:
            return lead[:1] not in (["OF"], ["NEAR"], ["TO"], ["BEHIND"])
        if VESSEL_TYPE.match(speech, at) or word in ("A", "AN", "REPORTS", "SIGHTED"):
            break
    return False


def is_witness(speech: Speech) -> bool:
    """Whether the caller tells of trouble that it has seen, and of none of its own."""
    for _, end in _WE_ARE.find(speech):
        if any(TROUBLE.match(speech, at) for at in range(end, end + len(speech.after(end, 3)))):
            return False
    for _, end in _SIGHTING.find(speech):
        seen = range(end, end + len(speech.after(end, 7)))
        is_vessel = any(VESSEL_TYPE.match(speech, at) for at in seen[:4])
        if is_vessel and any(TROUBLE.match(speech, at) for at in seen if speech.word(at) != "FIRE"):
            return True
    mayday = MAYDAY.first(speech)
    lead = speech.before(mayday.start, 4) if mayday else []
    is_overheard = not (_HEARING.isdisjoint(lead) or {"A", "THAT"}.isdisjoint(lead))
    return is_overheard or _PASSED_ON.first(speech) is not None


def _is_introduced(speech: Speech, at: int, message_start: int, form: Form) -> bool:
    if speech.word(at) == CLAIMED:
        return False
    if at == message_start:
        return True
    if any(opening.match(speech, at) for opening in (VESSEL_TYPE, MMSI_LABEL, CALL_SIGN_LABEL)):
        return True
    if any(lead.ending(speech, at) for lead in (MAYDAY, RELAY, PAN, THIS_IS, ON_BEHALF, _ABOUT)):
        return True
    if speech.word(at - 1) == "FROM":
        return "RECEIVED" in speech.before(at, 10, Gap.COMMA)
    return form.type in ("silence_ended", "relay") and time_ending(speech, at)
