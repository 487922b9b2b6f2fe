from sarwatch.domain.report_types import Rank
from sarwatch.store.write.queue import MAX_BATCH, MAX_URGENT_BATCH, FairQueue, Ticket
from sarwatch.store.write.requests import ReviewCases


def ticket(sender, rank, size_bytes=100):
    request = ReviewCases(())
    request.sender, request.rank, request.size_bytes = sender, rank, size_bytes
    return Ticket(request, None)


def flood(queue, sender, rank, size_bytes=100):
    taken = 0
    while queue.offer(ticket(sender, rank, size_bytes)):
        taken += 1
    return taken


def test_distress_goes_first_and_does_not_wait_for_a_backlog_to_be_written_with_it():
    queue = FairQueue()
    flood(queue, "noisy", Rank.ROUTINE)
    queue.offer(ticket("b", Rank.URGENCY))
    assert queue.offer(ticket("noisy", Rank.DISTRESS))
    ranks = [each.request.rank for each in queue.take_batch()]
    assert ranks[:3] == [Rank.DISTRESS, Rank.URGENCY, Rank.ROUTINE]
    assert len(ranks) < 20
    assert len(queue.take_batch()) == MAX_BATCH


def test_floods_of_distress_neither_shut_out_nor_delay_another_station():
    queue = FairQueue()
    assert [flood(queue, f"noisy-{n}", Rank.DISTRESS) for n in range(5)] == [2000] * 4 + [1]
    assert queue.offer(ticket("quiet", Rank.DISTRESS))
    batch = queue.take_batch()
    assert "quiet" in [each.request.sender for each in batch[:6]]
    assert len(batch) == MAX_URGENT_BATCH


def test_large_reports_are_bounded_by_their_bytes():
    queue = FairQueue()
    assert flood(queue, "noisy", Rank.ROUTINE, 64 * 1024) == 64
    assert len(queue.take_batch()) == 4
