"""The opening of a call: who is called, and who is calling."""

from sarwatch.domain.report_types import ANSWERS
from sarwatch.domain.reports import ALL_SHIPS, AREA
from sarwatch.radio.voice.identity import Identity, read_identity
from sarwatch.radio.voice.mentions import (
    heads_call,
    is_capitalised,
    is_credible,
    is_like_a_message,
    is_like_a_place,
)
from sarwatch.radio.voice.nature import TROUBLE
from sarwatch.radio.voice.offsets import COMPASS
from sarwatch.radio.voice.signals import RELAY, Form
from sarwatch.radio.voice.speech import CLAIMED, Phrases, Speech, words
from sarwatch.radio.voice.tokens import Gap
from sarwatch.radio.voice.vocabulary import (
    ALL_STATIONS,
    ANGLE_UNITS,
    DISTANCE_UNITS,
    GIVEN_NAMES,
    MAYDAY,
    PAN,
    SECURITE,
    THIS_IS,
)

_OPENING = (
    RELAY,
    MAYDAY,
    PAN,
    SECURITE,
    ALL_STATIONS,
    Phrases("PAN|MEDICO|EMERGENCY|HELLO|TO|CALLING|DE, X 3, 3 X|TIMES"),
)
_OWN_NAME = Phrases("""
    MY|OUR|THE? VESSEL|BOAT|VESSELS|BOATS|SHIPS NAME IS?, NAME OF THE|MY|OUR? VESSEL|BOAT IS?,
    WE ARE THE, WERE THE, MY|OUR|THE VESSEL|BOAT IS CALLED|NAMED, MY|OUR VESSEL|BOAT IS THE|CALLED
""")
_WE_ARE_ON = Phrases("WE ARE ON|ABOARD|ONBOARD?, WERE|IM ON|ABOARD|ONBOARD?, I AM ON|ABOARD")
_HAILED = Phrases("COME IN|BACK, DO|CAN YOU READ|COPY|HEAR|RECEIVE, ARE YOU THERE|RECEIVING")
_IT_IS = Phrases("ITS, IT IS")
_SPEAKER = words("I IM IVE MY WE WERE WEVE OUR")
_TO_YOUR_AID = Phrases("""
    PROCEEDING|COMING|WAY TO YOU, PROCEEDING|COMING TO ASSIST|HELP YOU,
    PROCEEDING|COMING|WAY TO YOUR POSITION|LOCATION|ASSISTANCE|AID
""")
_OF_A_POSITION = COMPASS | ANGLE_UNITS | DISTANCE_UNITS | words(f"{CLAIMED} POSITION DECIMAL POINT")
_OF_AN_OFFER = words("""
    AM ARE IS WILL BE ON YOU YOUR NOW AT IN OF FROM AND WITH THERE AWAY ABOUT SPEED FULL BEST KNOTS
    COURSE ETA HOUR HOURS UTC HOLD HANG ROGER OVER OUT
""")
_OF_AN_OFFER |= _SPEAKER | _OF_A_POSITION
_AS_WELL = Phrases("TOO|ALSO, AS WELL")
_UNSURE = "the name was said once, with no THIS IS: check that it is the casualty's"
_IN_AREA = Phrases("IN THE? AREA|VICINITY, IN SEA AREA, NEAR, WITHIN")


def find_sender(speech: Speech, form: Form) -> tuple[Identity | None, int]:
    """The party after THIS IS, and where the part of the call that addresses others ends."""
    for start, end in THIS_IS.find(speech):
        identity = read_identity(speech, end)
        if identity and not _signs_on(speech, start, identity):
            continue
        if identity and not (form.type == "relay" and _is_quoted(speech, form, start)):
            return identity, start
    if form.type in ("alert", "urgency", "traffic"):
        for start, end in _OWN_NAME.find(speech):
            identity = read_identity(speech, end)
            # WE ARE THE ONLY ONES HERE names no ship.
            is_titled = speech.said(end, end + 1).istitle() or speech.word(end - 1) != "THE"
            if identity and (is_titled or identity.is_vessel or identity.is_certain):
                return identity, start
        for start, end in _WE_ARE_ON.find(speech):
            identity = read_identity(speech, end)
            if identity and identity.name and identity.is_vessel and is_credible(speech, identity):
                return identity, start
    # Without THIS IS, an answer or a relay still names whom it calls first and itself second.
    called, _ = find_called(speech, len(speech), None)
    if form.type in ANSWERS and len(called) == 2:
        return called[1], called[1].start
    if form.type == "acknowledgement" and len(called) == 1 and called[0].is_station:
        return called[0], called[0].start
    for identity in called if form.type in ("relay", "silence", "silence_ended") else ():
        if ALL_STATIONS.ending(speech, identity.start) and identity.is_station:
            return identity, identity.start
    if form.type in ("alert", "urgency", "traffic") and (caller := _short_form(speech, called)):
        return caller, caller.start
    return None, len(speech)


def _short_form(speech: Speech, called: list[Identity]) -> Identity | None:
    """The caller in COASTGUARD FROM KEA, in MAYDAY, IT'S KEA, or in a helper's MAYDAY KEA, TUI."""
    if second := _second_ship(speech, called):
        is_helper = _offers_help(speech, second) and MAYDAY.ending(speech, called[0].start)
        return second if is_helper else None
    if not all(each.is_station for each in called):
        return None
    at = called[-1].end if called else 0
    while length := max(phrases.match(speech, at) for phrases in (MAYDAY, PAN)):
        at += length
    lead = 1 if called and speech.joined(at) == "FROM" else _IT_IS.match(speech, at)
    caller = read_identity(speech, at + lead) if at and lead else None
    if caller is None or caller.is_station or not _is_no_person_or_place(speech, caller):
        return None
    is_set_off = speech.gap(caller.end) > Gap.SPACE or speech.word(caller.end) == "AGAIN"
    if not (is_set_off and is_credible(speech, caller)):
        return None
    if caller.is_certain:
        return caller
    is_person = caller.name and caller.name.words[0] in GIVEN_NAMES and not caller.is_vessel
    is_voyage = speech.word(caller.end) == "BOUND" and not caller.is_vessel
    if is_person or is_voyage or not is_capitalised(speech, caller):
        return None
    speech.warn("casualty", _UNSURE)
    return caller


def _offers_help(speech: Speech, ship: Identity) -> bool:
    """A casualty too may be PROCEEDING, and its call must never be taken for a helper's.

    No table has every trouble, so a helper is one that says nothing but where it is and how soon.
    """
    if (offer := _TO_YOUR_AID.first(speech)) is None:
        return False
    rest = [*range(ship.end, offer.start), *range(offer.end, len(speech))]
    return all(speech.word(at) in _OF_AN_OFFER or speech.is_number(at) for at in rest)


def _second_ship(speech: Speech, called: list[Identity]) -> Identity | None:
    """In KEA, TUI, WE ARE, the second may be a ship that is calling the first."""
    if len(called) != 2 or any(each.is_station for each in called):
        return None
    first, second = called
    if not (first.name and second.name) or first.name.is_like(second.name):
        return None
    is_no_ship = is_like_a_place(second.name) or is_like_a_message(second.name)
    is_no_ship &= not (second.is_vessel or second.is_certain)
    if is_no_ship and not (_AS_WELL.first(speech) or _offers_help(speech, second)):
        return None
    is_set_off = speech.gap(second.start) == Gap.COMMA and second.start == first.end
    is_speaking = is_set_off and speech.word(second.end) in _SPEAKER and not first.is_certain
    return second if is_speaking and _is_no_person_or_place(speech, second) else None


def _is_no_person_or_place(speech: Speech, identity: Identity) -> bool:
    name = identity.name.text if identity.name else ""
    return not (name in GIVEN_NAMES or (speech.gazetteer and speech.gazetteer.find(name)))


def _signs_on(speech: Speech, this_is: int, identity: Identity) -> bool:
    """THE WATER HERE IS COLD and "I think this is bad" introduce nobody."""
    if identity.is_certain or identity.is_vessel or speech.gap(this_is) > Gap.SPACE:
        return True
    if speech.word(this_is) == "HERE":
        return any(phrases.ending(speech, this_is) for phrases in _OPENING)
    return speech.word(this_is - 1) not in ("THINK", "THAT", "BECAUSE", "BUT", "AND", "IF")


def _is_quoted(speech: Speech, form: Form, this_is: int) -> bool:
    return this_is > form.signal.end and MAYDAY.ending(speech, this_is) > 0


def find_called(
    speech: Speech, end: int, sender: Identity | None
) -> tuple[list[Identity], str | None]:
    """The parties named among the opening signals, and whom they address."""
    called: list[Identity] = []
    addressed_to, at = None, 0
    while at < end and len(called) < 6:
        if length := ALL_STATIONS.match(speech, at):
            addressed_to = addressed_to or ALL_SHIPS
            if _IN_AREA.match(speech, at + length):
                return called, AREA
        if length := max(phrases.match(speech, at) for phrases in _OPENING):
            at += length
            continue
        identity = read_identity(speech, at, sender.name if sender else None)
        if identity and TROUBLE.skip(speech, identity.end - 1) > identity.end:
            # THE BOAT'S GOING UNDER calls nobody.
            identity = identity if identity.is_certain or identity.is_station else None
        is_named = identity and (
            sender or is_credible(speech, identity) or _calls_a_station(speech, identity)
        )
        if identity and identity.end <= end and is_named:
            called.append(identity)
            at = identity.end
        elif sender is None:
            break
        else:
            # A log's own heading may stand before the call.
            at += 1
            while speech.joined(at) and not MAYDAY.match(speech, at):
                at += 1
    first_signal = next((at for at in range(min(end, 40)) if MAYDAY.match(speech, at)), 0)
    called = [c for c in called if c.start >= first_signal or c.is_certain or c.is_station]
    addressee = next((c for c in called if c.is_station or follows_relay(speech, c)), None)
    if addressee and sender and not addressed_to:
        addressed_to = addressee.name.text if addressee.name else addressee.mmsi
    return called, addressed_to


def _is_calling(speech: Speech, ship: Identity, called: list[Identity]) -> bool:
    """COASTGUARD, KEA HERE; KEA TO COASTGUARD; or the short form, with the station first.

    With no HERE, only capitals or a repeat tell a name from COASTGUARD, ROUGH SEAS.
    """
    if _calls_a_station(speech, ship):
        return True
    if speech.joined(ship.end) in ("HERE", "CALLING"):
        return ship.start > 0 and speech.gap(ship.end + 1) > Gap.SPACE
    follows_station = any(each.is_station and each.end == ship.start for each in called)
    is_marked = ship.is_certain or (speech.is_cased and speech.gap(ship.start) == Gap.COMMA)
    if not (follows_station and is_marked) or _HAILED.match(speech, ship.end):
        return False
    if not _is_no_person_or_place(speech, ship):
        return False
    speech.warn("casualty", "the name said after the station's is taken as the caller's: check")
    return True


def _calls_a_station(speech: Speech, ship: Identity) -> bool:
    if speech.joined(ship.end) not in ("TO", "CALLING") or ship.is_station:
        return False
    station = read_identity(speech, ship.end + 1)
    if station is None or not station.is_station or speech.gap(station.end) <= Gap.SPACE:
        return False
    return is_capitalised(speech, ship) and _is_no_person_or_place(speech, ship)


def follows_relay(speech: Speech, identity: Identity) -> bool:
    return RELAY.ending(speech, identity.start) > 0


def find_unannounced(speech: Speech, called: list[Identity], form: Form) -> Identity | None:
    """A caller who skips THIS IS: a ship named in the opening, or after a later MAYDAY.

    Of two ships either may be the caller, and a second casualty must not pass for the first.
    """
    if _second_ship(speech, called):
        speech.warn("casualty", "two ships are named: check which of them is in distress")
        return None
    ships = [identity for identity in called if not identity.is_station]
    ships = [s for s in ships if s.start > form.signal.start or not _HAILED.match(speech, s.end)]
    if any(THIS_IS.match(speech, s.end) and "YOUR" in speech.after(s.end + 1, 7) for s in ships):
        return None  # KEA, THIS IS THE YACHT ON YOUR BOW calls the Kea
    if form.signal == (0, 0) and form.type in ("alert", "urgency"):
        # With no signal before it, a bare name is more likely the one that is called.
        ships = [
            s
            for s in ships
            if s.is_vessel or s.mmsi or s.call_sign or _is_calling(speech, s, called)
        ]
    if ships:
        ship = next((ship for ship in ships if ship.is_certain), ships[0])
        runs_on = speech.gap(ship.end) <= Gap.SPACE and heads_call(speech, ship)
        if (runs_on or len(ships) > 1) and not (ship.is_certain or ship.is_vessel):
            speech.warn("casualty", _UNSURE)
        return ship
    for _, end in MAYDAY.find(speech):
        identity = read_identity(speech, end)
        if identity and not identity.is_station and (identity.is_certain or identity.is_vessel):
            return identity if is_credible(speech, identity) else None
    return None
