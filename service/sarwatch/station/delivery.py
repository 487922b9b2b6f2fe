"""Empties the spool into the service. A report leaves the spool only with its receipt."""

import logging
import threading
import time
from contextlib import suppress
from functools import partial

import msgspec

from sarwatch.client.transport import Answer
from sarwatch.domain.decide.doubt import triage
from sarwatch.domain.report_types import Rank
from sarwatch.domain.reports import FieldWarning, Report
from sarwatch.errors import SetupError
from sarwatch.station.link import BodyRefusedError, Link, LinkError
from sarwatch.station.spool import Spool, Spooled

log = logging.getLogger("sarwatch.station")

MAX_BATCH = 60  # reports of at most 64 KiB each, in a body of at most 4 MiB

_PATH = "/v1/reports"
_RETRY_AFTER_S = 1.0
_UNANSWERED_S = 0.5
_MAY_PASS_LATER = (401, 403, 408, 429)


class _Outcome(msgspec.Struct):
    """A receipt has a sequence; a problem has a status."""

    sequence: int | None = None
    status: int | None = None
    title: str | None = None
    detail: str | None = None


class _Answer(msgspec.Struct):
    items: list[_Outcome]


class _Warned(msgspec.Struct):
    warnings: tuple[FieldWarning, ...] = ()


class _OutageError(LinkError):
    """The link carried the whole batch, and the service could record none of it."""


class Delivery:
    def __init__(self, spool: Spool, link: Link) -> None:
        self.delivered = 0
        self._spool = spool
        self._link = link
        self._batch_size = MAX_BATCH
        self._resting_until_s: dict[str, float] = {}
        self._looked_at: set[str] = set()  # by `_overtake`, which sends each at most once

    def send_batch(self) -> bool:
        """Send the most pressing reports. False if none is due; LinkError if none got through."""
        now_s = time.monotonic()
        resting = {key: until for key, until in self._resting_until_s.items() if until > now_s}
        self._resting_until_s = resting
        batch = self._spool.waiting(self._batch_size, skip=resting)
        if not batch:
            return False
        # After a failure the batch shrinks: a slow link may time out on a large one for ever,
        # and one report that spoils a whole body is found by halving.
        size, self._batch_size = self._batch_size, max(1, len(batch) // 2)
        ended = threading.Event()
        threading.Thread(target=self._overtake, args=(batch, ended), daemon=True).start()
        try:
            self._link.post(_PATH, _array(batch), partial(self._settle, batch))
        except BodyRefusedError as error:
            if len(batch) == 1:
                self._record([], {batch[0].id: str(error)})
        except _OutageError:
            # The service pages what it cannot record, so it must be shown more than the oldest.
            self._batch_size = MAX_BATCH
            raise
        else:
            self._batch_size = min(MAX_BATCH, 2 * size)
        finally:
            ended.set()
        return True

    def _overtake(self, batch: list[Spooled], ended: threading.Event) -> None:
        """A call for help never waits behind a request that is unanswered.

        It is sent beside it, so that the service can page it even with its database frozen. It
        stays in the spool, and gets its receipt in its turn.
        """
        in_flight = {report.id for report in batch}
        with suppress(SetupError):  # a spool that has failed stops `send_batch` too
            while not ended.wait(_UNANSWERED_S):
                behind = self._spool.waiting(MAX_BATCH, skip=in_flight | self._looked_at)
                self._looked_at.update([report.id for report in behind])
                if calls := [report for report in behind if _may_call_for_help(report)]:
                    self._link.send_everywhere(_PATH, _array(calls))

    def _settle(self, batch: list[Spooled], response: Answer) -> None:
        try:
            outcomes = msgspec.json.decode(response.content, type=_Answer).items
        except (msgspec.DecodeError, RecursionError):
            outcomes = []
        if len(outcomes) != len(batch):
            raise LinkError("the answer is not sarwatch's")
        delivered, refusals = [], {}
        for report, outcome in zip(batch, outcomes, strict=True):
            status = outcome.status or 503
            if outcome.sequence is not None:
                delivered.append(report.id)
            elif 400 <= status < 500 and status not in _MAY_PASS_LATER:
                refusals[report.id] = f"{status} {outcome.detail or outcome.title}"
            else:
                self._resting_until_s[report.id] = time.monotonic() + _RETRY_AFTER_S
        if not delivered and not refusals:
            raise _OutageError("the service cannot record reports at the moment")
        self._record(delivered, refusals)

    def _record(self, delivered: list[str], refusals: dict[str, str]) -> None:
        self.delivered += len(delivered)
        self._spool.settle(delivered, refusals)
        self._looked_at.difference_update(delivered, refusals)
        for report_id, reason in refusals.items():
            log.error("report %s was refused, and stays in the spool: %s", report_id, reason)


def _array(reports: list[Spooled]) -> bytes:
    return b"[" + b",".join(report.body for report in reports) + b"]"


def _may_call_for_help(spooled: Spooled) -> bool:
    """Distress, urgency, and whatever would ring in the inbox."""
    try:
        report = msgspec.json.decode(spooled.body, type=Report)
        warnings = msgspec.json.decode(spooled.body, type=_Warned).warnings
    except msgspec.DecodeError:
        return False  # it could spoil the body that it shares with the others
    rank, _ = triage(report, warnings, station="")
    return rank is not Rank.ROUTINE
