"""One casualty makes one case, and two make two."""

from random import Random

import pytest

from sarwatch.domain import commands as do
from sarwatch.domain.decide import suggestions
from sarwatch.domain.decide.likeness import likeness
from sarwatch.domain.decide.unit_of_work import Refused
from sarwatch.domain.events import Facts
from sarwatch.domain.maritime.phones import normalise_phone, same_phone
from sarwatch.domain.reports import Party
from tests.support.channel import GANNET, TERN, WHY, ago, answer, dsc, phone, watch, where
from tests.support.world import at, close, merge, place, report, spoken

SEA_ROSE = [
    "MAYDAY MAYDAY MAYDAY this is Sea Rose Sea Rose Sea Rose position 51 10N 001 30E sinking"
    " 4 persons on board over",
    "MAYDAY Sea Rose this is Dover Coastguard RECEIVED MAYDAY",
    "MAYDAY Sea Rose this is Dover Coastguard, do you have a liferaft, over",
    "MAYDAY Dover Coastguard this is Sea Rose, yes, now abandoning to the liferaft",
    "MAYDAY RELAY MAYDAY RELAY MAYDAY RELAY all stations this is Dover Coastguard MAYDAY Sea Rose"
    " position 51 10N 001 30E sinking 4 persons on board",
    "MAYDAY Sea Rose this is Lodbrog RECEIVED MAYDAY, ETA 20 minutes",
    "MAYDAY Sea Rose this is Dover lifeboat, on scene in ten minutes, 6 persons on board",
    "MAYDAY Sea Rose this is Lodbrog we have recovered 4 persons from the liferaft",
    "MAYDAY all stations this is Dover Coastguard time 0130 Sea Rose SEELONCE FEENEE",
]


def test_a_correctly_worked_mayday_is_one_case():
    world = watch(spoken(SEA_ROSE[0])).do(do.Accept())
    for line in SEA_ROSE[1:]:
        world.later(seconds=40).when(spoken(line))
    [case] = world.cases
    assert (case.casualty.name, case.persons_on_board, case.nature) == ("SEA ROSE", 4, "abandoning")
    assert (case.acknowledged.by.upper(), case.reports, world.inbox) == ("DOVER COASTGUARD", 9, [])
    assert [each.ship.name for each in case.responders] == ["LODBROG"]
    assert world.rung() == {"situation_worsened": 1, "cancellation_unconfirmed": 1}


def test_the_last_words_of_a_conversation_find_its_closed_case():
    world = watch(*map(spoken, SEA_ROSE[:2])).do(close("assisted")).when(spoken(SEA_ROSE[-1]))
    assert (len(world.cases), world.case.status, world.alarms()) == (1, "closed", set())


def test_the_coast_s_question_does_not_erase_a_cancellation():
    question = spoken(f"MAYDAY {TERN} this is Dover Coastguard, confirm you are safe")
    world = watch(dsc(), answer(), report("cancellation", TERN), question)
    assert (len(world.cases), world.alarms()) == (1, {"cancellation_unconfirmed"})


@pytest.mark.parametrize(
    "later_words",
    [
        spoken(
            f"Dover Coastguard this is Gannet MMSI {GANNET}, we are abandoning to the liferaft,"
            " position 51 30N 002 00E, 5 persons on board"
        ),
        report("traffic", GANNET, nature="abandoning", position=place(51.5, 2), persons_on_board=5),
    ],
)
def test_the_casualty_s_own_later_words_reach_its_case(later_words):
    world = watch(dsc(GANNET, nature="flooding"), later_words)
    [case] = world.cases
    assert (case.nature, where(case.position), case.persons_on_board) == (
        "abandoning",
        (51.5, 2),
        5,
    )
    assert (world.alarms(), world.inbox) == ({"situation_worsened"}, [])


def test_a_helper_that_calls_the_casualty_joins_but_keeps_its_own_facts():
    world = watch(dsc({"mmsi": TERN, "name": "Tern"}, position=place(51, 1), persons_on_board=12))
    for called in (TERN, "TERN"):
        own = {"position": place(51.1, 1), "persons_on_board": 6, "addressed_to": called}
        case = world.when(report("traffic", {"name": "Dover lifeboat"}, **own)).case
        assert world.last.body.rule == "addressee"
        assert (case.casualty.name, where(case.position), case.persons_on_board) == (
            "Tern",
            (51, 1),
            12,
        )


def test_a_case_stops_warning_of_a_missing_position_once_it_has_one():
    world = watch(spoken("Mayday, this is Sea Rose, we are sinking"))
    assert [each.field for each in world.case.warnings] == ["position"]
    assert world.when(spoken(SEA_ROSE[0])).case.warnings == ()


def test_a_ship_that_tells_the_casualty_of_its_own_trouble_is_not_filed_under_it():
    world = watch(dsc(), report("traffic", GANNET, addressed_to=TERN, nature="fire"))
    assert (world.case_id, world["case-1"].nature, world.inbox[0].ringing) == (None, None, True)


def test_a_casualty_that_relays_for_another_does_not_take_its_case():
    assert watch(dsc()).file(report("relay", TERN, nature="flare")) == "case-2"


def test_a_hazard_that_the_casualty_warns_of_is_not_where_it_is():
    world = watch(dsc(position=place(51, 1)), report("safety", TERN, position=place(51.05, 1)))
    assert (world.case_id, where(world.case.position)) == ("case-1", (51, 1))


@pytest.mark.parametrize("kind", ["alert", "relay", "urgency", "cancellation", "position"])
def test_a_name_joins_a_conversation_only_in_the_same_rcc_and_within_its_time(kind):
    def lands_in(minutes, station):
        world = watch(dsc({"name": "Sea Rose"})).later(minutes=minutes)
        return world.file(report(kind, casualty={"name": "SEA ROSE"}), station=station), world

    case_id, world = lands_in(119, "falmouth")
    assert (case_id, world.last.body.rule) == ("case-1", "conversation")
    assert "case-1" not in (lands_in(121, "dover")[0], lands_in(1, "grisnez")[0])


def test_a_conversation_lasts_for_as_long_as_it_is_kept_up():
    world = watch(spoken(SEA_ROSE[0]))
    for _ in range(4):
        assert world.later(minutes=100).file(spoken(SEA_ROSE[3])) == "case-1"


def test_a_vessel_that_gives_its_number_only_later_stays_one_case():
    world = watch(dsc({"name": "Tern"}), dsc({"name": "Tern", "mmsi": TERN}), dsc(TERN))
    assert (len(world.cases), world.case.casualty.mmsi) == (1, TERN)


@pytest.mark.parametrize("name", ["rubber boat", "Unknown vessel", "small fishing boat", "N/K"])
def test_a_description_in_place_of_a_name_joins_nobody(name):
    calls = (phone(casualty={"name": name}, persons_on_board=count) for count in (30, 12))
    assert len(watch(*calls).cases) == 2


@pytest.mark.parametrize("kind", ["acknowledgement", "alert", "traffic"])
def test_a_name_does_not_join_a_namesake_that_is_out_of_reach(kind):
    world = watch(dsc({"name": "SEA BREEZE"}, position=place(60, 1))).later(minutes=2)
    far = report(kind, casualty={"name": "SEA BREEZE"}, position=place(47, -3))
    assert world.file(far) != "case-1"
    first = world["case-1"]
    assert (first.acknowledged, where(first.position)) == (None, (60, 1))
    assert "alert_unacknowledged" in world.alarms("case-1")


@pytest.mark.parametrize(
    "call",
    [f"Mayday, this is Petrel, MMSI {TERN}, on fire", f"Mayday, MMSI {TERN}, 47 00N 003 00W"],
)
def test_a_heard_number_that_anything_contradicts_opens_its_own_case(call):
    world = watch(dsc({"mmsi": TERN, "name": "Tern"}, position=place(51, 1)), spoken(call))
    first, second = world.cases
    assert [s.case_id for s in first.suggestions + second.suggestions] == ["case-2", "case-1"]
    assert (world.file(spoken(call)), world.file(dsc())) == ("case-2", "case-1")


def test_a_ship_s_own_alert_does_not_land_where_its_number_was_misheard():
    world = watch(spoken(f"Mayday, this is Petrel, MMSI {TERN}, 51 00N 001 00E"))
    assert world.file(dsc(position=place(47, -3))) == "case-2"


def test_broadcasts_that_share_a_contact_number_stay_apart():
    def broadcast(number):
        return spoken(
            f"MAYDAY RELAY. VESSEL WITH {20 + number} PERSONS ON BOARD ADRIFT IN {30 + number}-10N"
            " 012-30E. CHART 53160. REPORTS TO MRCC ALDER, INMARSAT-C: 451200999."
        )

    assert len(watch(*map(broadcast, range(6))).cases) == 6


def test_a_case_opened_by_hand_does_not_take_a_live_distress_s_alerts():
    world = watch(dsc()).do(do.Open(Facts(Party(TERN)), "distress", **WHY))
    assert [each.case_id for each in world.case.suggestions] == ["case-1"]
    assert world.file(dsc()) == "case-1"


def test_a_merged_in_boat_is_still_found_by_its_name():
    world = watch(dsc({"name": "Tern"}), dsc({"name": "Petrel"})).do(merge("case-1"))
    assert world.file(report("bearing", casualty={"name": "Petrel"})) == "case-1"
    assert world.case.casualty.name == "Tern"


def test_a_merge_may_not_pass_the_bound_on_units():
    world = watch(dsc(TERN), dsc(GANNET))
    for number in range(60):
        world.do(do.Task(f"Unit {number}"), f"case-{number % 2 + 1}")
    with pytest.raises(Refused, match="may have 50 units, and these have 60"):
        world.do(merge("case-1"))


REPEATS = {
    "a default MMSI": lambda n: dsc("123456789", nature="fire", position=place(51, 1 + n / 60)),
    "a coast's announcement": lambda n: report("urgency", "002320017", medium="dsc", channel="70"),
    "a nameless call": lambda n: spoken("Mayday mayday mayday, we are sinking"),
    "a radar SART": lambda n: report(
        "sart_sighting", GANNET, observer=place(51, 1 + n / 30), bearing=90, range_nm=5.5 - n * 1.2
    ),
}


@pytest.mark.parametrize("repeat", REPEATS.values(), ids=REPEATS)
def test_repeats_with_no_identity_make_one_case(repeat):
    world = watch(repeat(0))
    for number in range(1, 5):
        world.later(minutes=4).when(repeat(number))
    assert (len(world.cases), world.last.body.rule) == (1, "repeat")
    assert world.later(hours=2).file(repeat(4)) == "case-2"


@pytest.mark.parametrize("call", [{"type": "alert"}, phone(text="help, we are sinking")])
def test_calls_that_say_too_little_to_tell_apart_are_never_taken_for_repeats(call):
    assert len(watch(call, call).cases) == 2


def test_a_station_s_own_relay_waits_for_a_ship_and_not_for_the_coast():
    world = watch(report("relay", None, TERN, medium="voice", channel="16")).later(minutes=3)
    [alarm] = (each for each in world.case.alarms if each.kind == "relay_unanswered")
    assert alarm.message == "No ship has answered the relay by dover"


@pytest.mark.parametrize(
    "written", ["+44 7700 900123", "07700 900123", "0044 (0)7700-900123", "tel:+447700900123"]
)
def test_one_phone_however_it_is_written(written):
    world = watch(phone("+447700900123"), phone(written))
    assert (len(world.cases), world.last.body.rule) == (1, "phone")


def test_numbers_that_only_end_alike_are_two_phones():
    assert not same_phone(normalise_phone("+44 7700 900123"), normalise_phone("+33 6700 900123"))
    assert [normalise_phone(each) for each in ("112", "withheld", "0000000000")] == [None] * 3


def test_a_control_room_s_number_does_not_join_the_casualties_that_it_passes_on():
    police = {"phone": "01304 000999"}
    calls = (report("relay", police, medium="phone", persons_on_board=n) for n in (30, 12))
    assert len(watch(*calls).cases) == 2


def test_a_night_of_phone_calls_from_six_unnamed_boats():
    random, world = Random(3), watch()
    boats = [
        (f"+33 6 39 98 00 1{n}", 51.02 + 0.03 * n, 1.55 + 0.02 * (n % 3), 28 + 3 * n)
        for n in range(6)
    ]
    calls = [boat for boat in boats for _ in range(5)]
    random.shuffle(calls)
    cases = {}
    for number, lat, lon, people in calls:
        said = {
            "position": place(lat + random.uniform(-0.01, 0.01), lon + random.uniform(-0.01, 0.01)),
            "persons_on_board": people + random.randint(-2, 2),
            "nature": random.choice(("adrift", "flooding")),
            "casualty": {"name": "rubber boat"},
        }
        said = {name: value for name, value in said.items() if random.random() < 0.7}
        written = random.choice((number, number.replace("+33 ", "0"), number.replace(" ", "")))
        station = random.choice(("dover", "falmouth"))
        world.later(minutes=random.randint(1, 6)).when(phone(written, **said), station=station)
        cases.setdefault(number, set()).add(world.case_id)
    assert sorted(map(len, cases.values())) == [1] * 6
    assert len(set.union(*cases.values())) == len(world.cases) == 6

    # The wrong boat is taken for the one that was found, and its people call again.
    number, lat, lon, _ = boats[0]
    [wrongly_closed] = cases[number]
    world.do(
        close("rescued", override="taken for the boat that was found"), wrongly_closed, seen=True
    )
    assert world.later(minutes=20).file(phone(number, nature="sinking")) == wrongly_closed
    assert (world.case.status, world.case.accepted) == ("open", None)
    assert "signal_after_closure" in world.alarms()


def test_a_new_call_beside_a_case_just_closed_points_to_it_and_rings():
    world = watch(
        phone(position=place(51.1, 1.6), persons_on_board=35),
        phone(position=place(51.2, 1.6), persons_on_board=33),
    )
    world.do(merge("case-1")).do(do.AccountForPersons(35), "case-1")
    world.do(close("rescued"), "case-1").later(minutes=10)
    case = world.when(phone(nature="sinking", position=place(51.2, 1.6))).case
    [suggestion] = case.suggestions
    assert (suggestion.case_id, suggestion.reason) == (
        "case-1",
        "0.0 NM apart, closed at 02:14 UTC as rescued",
    )
    assert world.alarms() == {"signal_after_closure"}
    assert (
        watch(dsc(position=place(51.2, 1.6)))
        .do(close())
        .later(hours=25)
        .when(phone(position=place(51.2, 1.6)))
        .case.suggestions
        == []
    )


def test_a_yacht_known_only_by_name_that_calls_after_closing_links_back():
    world = watch(spoken(SEA_ROSE[0])).do(close("assisted")).later(minutes=30)
    case = world.when(spoken("Mayday, this is Sea Rose, we are on fire")).case
    assert (case.id, case.previous_case_id, case.suggestions[0].case_id) == (
        "case-2",
        "case-1",
        "case-1",
    )
    assert world.alarms() == {"signal_after_closure"}


@pytest.mark.parametrize("order", [1, -1])
def test_a_dsc_alert_with_no_position_and_a_mayday_at_the_same_moment_suggest_each_other(order):
    first, second = watch(*[dsc(), spoken(SEA_ROSE[0])][::order]).cases
    assert [s.case_id for s in first.suggestions + second.suggestions] == ["case-2", "case-1"]


def test_a_sart_found_nearby_hours_later_is_suggested():
    world = watch(dsc(position=place(51, 1))).later(hours=6, minutes=40)
    world.when(report("sart_sighting", "970010119", position=place(51.02, 1)))
    assert [(s.case_id, s.reason) for s in world.case.suggestions] == [("case-1", "1.2 NM apart")]


def test_the_likeliest_twin_comes_first_however_many_strangers_came_since():
    world = watch(dsc({"mmsi": TERN, "name": "TERN"}, position=place(51, 1), **ago(200)))
    world.when(*(dsc(f"23500050{n}", position=place(51.13, 1)) for n in range(9)))
    case = world.when(dsc({"name": "Tern"}, position=place(51, 1))).case
    assert (case.suggestions[0].case_id, case.suggestions[0].reason) == (
        "case-1",
        "the same name, 0.0 NM apart",
    )


def test_a_crowd_of_alerts_in_one_batch_is_not_compared_in_pairs(monkeypatch):
    compared = []
    monkeypatch.setattr(
        suggestions, "likeness", lambda *pair: compared.append(pair) or likeness(*pair)
    )
    crowd = [dsc(f"235000{n:03}", position=place(51 + n / 10_000, 1)) for n in range(200)]
    world = watch().together(*crowd)
    assert all(case.suggestions for case in world.cases)
    assert len(compared) < 50 * len(crowd)


def test_an_unknown_caller_is_offered_its_own_boat_s_calls_before_other_boats():
    world, boat_of = watch(), {}
    for _ in range(8):
        for boat in range(4):
            call = phone(position=place(51 + boat * 0.04, 1.5), persons_on_board=20 + 8 * boat)
            boat_of[world.later(minutes=2).file(call)] = boat
    for case in world.cases:
        assert {boat_of[each.case_id] for each in case.suggestions[:5]} == {boat_of[case.id]}


def test_a_suggestion_keeps_its_distance_true_and_ends_when_they_part():
    world = watch(dsc(TERN, position=place(51, 1)), dsc(GANNET, position=place(51.02, 1)))
    world.later(hours=1).when(report("position", GANNET, position=place(51.1, 1)))
    assert [each.reason for each in world["case-1"].suggestions] == ["6.0 NM apart"]
    world.later(hours=1).when(report("position", GANNET, position=place(51.4, 1)))
    assert world["case-1"].suggestions == world["case-2"].suggestions == []


def test_a_reference_works_where_an_id_does():
    world = watch(dsc(TERN), dsc(GANNET), report("traffic", case_id="26-0001", text="noted"))
    assert (world.case_id, world.last.body.warnings) == ("case-1", ())
    assert world.do(merge("26-0002"), "26-0001")["case-1"].merged_into == "case-2"


def test_a_working_name_labels_a_case_and_joins_nothing():
    world = watch(phone()).do(do.Correct(Facts(working_name="Charlie"), **WHY))
    assert (world.case.label, world.case.casualty.name) == ("Charlie", None)
    assert world.file(report("alert", {"name": "Charlie"}, received_at=at())) == "case-2"


def calling(name):
    return watch(spoken(f"MAYDAY this is {name}, position 52 00N 001 30E, sinking"))


@pytest.mark.parametrize("name", ["Sea Wren", "Wandering Star", "Lady of the Lake"])
@pytest.mark.parametrize(
    "words",
    [
        "MAYDAY {}, we now have the raft in the water",
        "Mayday {} going down",
        "Mayday Dover Coastguard, {}, we have fired a flare",
        "{} to Dover Coastguard, we are sinking fast",
    ],
)
def test_later_traffic_with_no_this_is_joins_its_conversation(name, words):
    world = calling(name).when(spoken(words.format(name)))
    assert (len(world.cases), world.last.body.rule) == (1, "conversation")


def test_a_ship_in_trouble_that_calls_the_casualty_in_the_short_form_has_its_own_case():
    world = calling("Sea Wren").when(spoken("Mayday Sea Wren, Gannet, we are sinking too"))
    assert [len(case.suggestions) for case in world.cases] == [1, 1]
