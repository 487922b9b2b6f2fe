"""Safety facts follow the time of receipt, and not the order of arrival."""

from itertools import permutations
from random import Random

import pytest

from sarwatch.domain import commands as do
from sarwatch.domain.decide.unit_of_work import Refused
from tests.support.channel import GANNET, TERN, ago, ais, answer, device, dsc, watch, where
from tests.support.world import SART, close, place, report


def story(random):
    """Reports about one ship, each with its own time of receipt, some in the same second."""

    def somewhere():
        far = random.random() < 0.08
        return place(round(52 + 3 * far + random.uniform(0, 0.03), 3), 1.5)

    def told():
        facts = {
            "position": somewhere(),
            "nature": random.choice(
                ("adrift", "fire", "man_overboard", "abandoning", "undesignated")
            ),
            "persons_on_board": random.randint(2, 5),
        }
        return {name: value for name, value in facts.items() if random.random() < 0.6}

    steps = [
        lambda: dsc(**told()),
        lambda: dsc(**told()),
        lambda: dsc(medium="voice", channel="16", **told()),
        lambda: report("urgency", TERN, medium="voice", channel="16", **told()),
        lambda: answer(),
        lambda: answer(),
        lambda: answer(medium="voice", channel="16"),
        lambda: report("relay", random.choice((None, GANNET)), TERN, medium="voice", **told()),
        lambda: report("acknowledgement", GANNET, TERN, medium="voice", channel="16"),
        lambda: report("cancellation", TERN, cancels=random.choice((None, None, "urgency"))),
        lambda: report("silence_ended", None, TERN),
    ]
    first = random.choice(steps[:4])() | ago(31)
    rest = (
        random.choice(steps)() | ago(random.randint(1, 30)) for _ in range(random.randint(2, 6))
    )
    return [first, *rest]


def answers(world):
    [case] = world.later(minutes=1).cases
    due = {(action.action, action.due_at) for action in case.next_actions}
    return {
        "priority": case.priority,
        "acknowledged": case.acknowledged,
        "cancelled": case.cancellation,
        "where": (where(case.position), {where(each) for each in case.alternatives}),
        "objects": [(each.id, where(each.position)) for each in case.objects],
        "nature": case.nature,
        "how many": (case.persons_on_board, case.persons.at_risk),
        # Acceptance and tasking are timed from when the service first heard of the case.
        "due": {(what, at) for what, at in due if what not in ("accept", "task", "listen")},
        "alarms": world.alarms(case.id),
    }


def delivered(reports, random):
    world, left = watch(), list(reports)
    while left:
        size = random.choice((1, 1, 2, 3, 7))
        world.together(*left[:size])
        left = left[size:]
    return world


@pytest.mark.parametrize("seed", range(60))
def test_every_order_and_batching_gives_the_same_answers(seed):
    random = Random(seed)
    reports = story(random)
    expected = answers(watch(*sorted(reports, key=lambda each: each["received_at"])))
    every = len(reports) <= 4
    orders = (
        permutations(reports)
        if every
        else (random.sample(reports, len(reports)) for _ in range(24))
    )
    for order in orders:
        assert answers(delivered(order, random)) == expected, order


def test_positions_from_the_ship_give_one_answer_in_any_order():
    fixes = [ais(TERN, 52 + n / 50, 1.5, **ago(20 - 4 * n)) for n in range(4)]
    for order in permutations(fixes):
        assert where(watch(dsc(position=place(52, 1.5), **ago(25)), *order).case.position) == (
            52.06,
            1.5,
        )


def test_an_array_does_not_let_the_answer_to_a_pan_pan_answer_a_mayday():
    world = watch().together(report("urgency", TERN), answer())
    assert (world.case.priority, world.case.acknowledged.by) == ("urgency", "dover")
    world.when(dsc()).later(seconds=61)
    assert (world.case.acknowledged, "alert_unacknowledged" in world.alarms()) == (None, True)


def test_an_array_does_not_hide_an_alert_behind_the_cancellation_before_it():
    world = watch(dsc(), answer()).do(do.Accept()).together(report("cancellation", TERN), dsc())
    assert (world.case.acknowledged, world.case.cancellation) == (None, None)
    assert "alert_unacknowledged" in world.later(seconds=61).alarms()
    with pytest.raises(Refused, match="since the cancellation"):
        world.do(close("false_alert"), seen=True)


def test_hours_of_repeats_do_not_lose_the_answer():
    world = watch(dsc(), report("cancellation", TERN), dsc(), answer())
    for _ in range(60):
        world.later(minutes=4).when(dsc())
    assert world.case.acknowledged.by == "dover"


@pytest.mark.parametrize("turn", range(7))
def test_a_far_fix_rings_even_when_it_comes_too_late_to_be_kept(turn):
    fixes = [ais(TERN, 52 + n / 500, 1.5, **ago(20 - n)) for n in range(6)]
    fixes.insert(turn, ais(TERN, 55, 1.5, **ago(21)))
    world = watch(dsc(**ago(25)), *fixes)
    assert (where(world.case.position), world.rung()["position_conflict"]) == ((52.01, 1.5), 1)


def test_a_repeat_that_comes_before_its_first_hearing_does_not_place_a_person_overboard():
    reports = [dsc(position=place(52, 1.5), **ago(minutes)) for minutes in (30, 8)]
    reports += [dsc(nature="man_overboard", **ago(10)), dsc(position=place(52.1, 1.5), **ago(6))]
    assert {where(watch(*order).case.position) for order in permutations(reports)} == {(52.1, 1.5)}


def sart(lat, minutes):
    return device(SART, lat, 1.5, case_id="case-1", **ago(minutes))


@pytest.mark.parametrize("nature", ["fire", "man_overboard"])
def test_a_device_that_began_out_of_reach_of_its_ship_rings_once_in_every_order(nature):
    reports = [dsc(position=place(52, 1.5), **ago(24)), sart(52.4, 20)]
    reports += [dsc(position=place(52.01, 1.5), nature=nature, **ago(1)), sart(52.401, 19)]
    for order in permutations(reports):
        assert watch(dsc(**ago(25)), *order).rung().get("position_conflict") == 1, order


@pytest.mark.parametrize("turn", range(5))
def test_a_far_device_that_was_heard_first_rings_whenever_it_arrives(turn):
    reports = [dsc(position=place(52.01, 1.5), nature="man_overboard", **ago(1))]
    reports += [ais(TERN, 52 + n / 500, 1.5, **ago(16 + n)) for n in range(3)]
    reports.insert(turn, sart(52.4, 20))
    assert watch(dsc(**ago(25)), *reports).rung().get("position_conflict") == 1


def test_a_ship_that_steams_away_from_its_device_is_no_conflict():
    world = watch(dsc(**ago(121)))
    for step in range(12):
        minutes = 120 - 10 * step
        world.when(ais(TERN, 52 + step / 20, 1.5, **ago(minutes)), sart(52 + step / 999, minutes))
    assert (len(world.case.objects), "position_conflict" in world.rung()) == (2, False)


def test_a_position_that_came_before_its_alert_moves_the_case_once_it_is_filed():
    world = watch(ais(TERN, 52.05, 1.5, **ago(1)), dsc(position=place(52, 1.5), **ago(10)))
    assert where(world.case.position) == (52, 1.5)
    assert where(world.settle(do.FileItem("case-1"), sequence=1).case.position) == (52.05, 1.5)


def test_a_position_before_its_alert_in_one_array_joins_the_case():
    reports = ais(TERN, 52.05, 1.5, **ago(1)), dsc(position=place(52, 1.5), **ago(10))
    assert where(watch().together(*reports).case.position) == (52.05, 1.5)
