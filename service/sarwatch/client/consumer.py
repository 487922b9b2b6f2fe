"""A durable consumer of an RCC's stream. It relies only on the public NATS contract."""

import asyncio
import contextlib
import inspect
import json
import logging
import ssl
from collections import OrderedDict
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, Literal, NamedTuple

from nats.aio.client import Client
from nats.aio.msg import Msg
from nats.js import JetStreamContext, api
from nats.js.errors import NotFoundError

from sarwatch.client.answers import ClientError, Refused
from sarwatch.streams import link

logger = logging.getLogger("sarwatch.client")

BATCH = 50
REMEMBERED = 100_000
RETRY_S = 1.0
_STREAM = "CASES_"

Change = dict[str, Any]  # a CloudEvent


class Gap(NamedTuple):
    """Events may have been missed, so read the board and the inbox again."""

    cause: Literal["dropped", "refilled"]
    messages: int | None = None  # how many, if that is known

    def __str__(self) -> str:
        if self.cause == "refilled":
            return "The stream was lost, and is being refilled with what is still live"
        return f"The stream dropped {self.messages:,} messages before they were read"


def _warn(gap: Gap) -> None:
    logger.warning("%s. Read the board again.", gap)


async def follow(
    url: str,
    name: str,
    token: str,
    handle: Callable[[Change], Awaitable[None] | None],
    *,
    rcc: str | None = None,
    durable: str | None = None,
    tls: ssl.SSLContext | None = None,
    on_gap: Callable[[Gap], Awaitable[None] | None] = _warn,
) -> None:
    """Call `handle` with each CloudEvent of the operator's RCC, in order, for ever.

    No event is handled before all that precede it have been, or `on_gap` has been told that they
    are gone. NATS keeps the place under the name `durable`, so after a restart the last few may
    come again. If `handle` raises OSError it gets the same event again; any other error ends this.
    """
    follower, complained = _Follower(durable or name, handle, on_gap), False
    errors: list[Exception] = []
    refusals = 0
    options: dict[str, Any] = {
        "user": name,
        "password": token.strip(),
        "inbox_prefix": f"_INBOX.{name}",
        "tls": tls,
        "on_error": errors.append,
    }
    while True:
        errors.clear()
        try:
            if rcc is None:
                client = await link.connect(url, **options)
            else:
                client = await link.connect_for(url, _STREAM + rcc, **options)
            refusals = 0
            try:
                js = client.jetstream(timeout=link.REQUEST_TIMEOUT_S)
                if rcc is None:
                    rcc = await _own_rcc(client, name)
                    errors.clear()
                subscription = await follower.resume(js, _STREAM + rcc)
                complained = False
                await follower.read(subscription)
            finally:
                await link.close(client)
        except BrokenPipeError:
            raise
        except ssl.SSLCertVerificationError as error:
            raise ClientError(
                f"NATS's certificate is not trusted: {error.verify_message}"
            ) from None
        except link.FAILURES as error:
            # NATS also refuses a good token that comes just as it reloads its users.
            refusals += "authorization" in str(error).lower()
            if refusals > 1:
                refusal = f"NATS does not let {name} in: check the name and the token"
                raise Refused(refusal, 401) from None
            if any("permissions violation" in str(each).lower() for each in errors):
                raise Refused(_not_allowed(name, rcc), 403) from None
            if not complained:
                logger.warning("Waiting for the stream: %s", str(error) or "no answer")
            complained = True
        await asyncio.sleep(RETRY_S)


def _not_allowed(name: str, rcc: str | None) -> str:
    what = f"the cases of {rcc}" if rcc else "cases"
    return f"NATS does not let {name} read {what}: an operator reads only their own RCC's"


async def _own_rcc(client: Client, name: str) -> str:
    """The RCC whose stream this user may look at. NATS answers nothing about the others."""
    listed = json.loads((await client.request("$JS.API.STREAM.NAMES", timeout=2)).data)
    streams = [each for each in listed.get("streams") or () if each.startswith(_STREAM)]
    js = client.jetstream(timeout=link.REQUEST_TIMEOUT_S)
    found = await asyncio.gather(*map(js.stream_info, streams), return_exceptions=True)
    own = [s for s, info in zip(streams, found, strict=True) if isinstance(info, api.StreamInfo)]
    if len(own) > 1:
        raise Refused(_not_allowed(name, None), 403)
    if not own:
        raise TimeoutError(f"there is no stream of {name}'s RCC")
    return str(own[0]).removeprefix(_STREAM)


@dataclass
class _Follower:
    durable: str
    handle: Callable[[Change], Awaitable[None] | None]
    on_gap: Callable[[Gap], Awaitable[None] | None]
    stream_made_at: datetime | None = None
    done: int = 0  # the stream's number for the last message that was dealt with
    delivered: int = 0  # the consumer's count of its deliveries
    is_filtered: bool = False
    leaves: OrderedDict[str, None] = field(default_factory=OrderedDict)

    async def resume(self, js: JetStreamContext, stream: str) -> JetStreamContext.PullSubscription:
        """NATS would send what is unacknowledged only after its `ack_wait`, behind later messages.
        So a consumer that has any is made again, from the first of them."""
        info, known = await js.stream_info(stream), None
        link.check_quorum(info.cluster)  # or an old end of the stream would pass for a refill
        with contextlib.suppress(NotFoundError):
            known = await js.consumer_info(stream, self.durable)
        if self.stream_made_at is None:
            self.done = _place(known)
        elif self.stream_made_at != info.created or info.state.last_seq < self.done:
            await _called(self.on_gap(Gap("refilled")))
            self.done = 0
        self.stream_made_at = info.created
        config = known.config if known else api.ConsumerConfig(durable_name=self.durable)
        self.is_filtered = bool(config.filter_subject or config.filter_subjects)
        await self._skip_to(info.state.first_seq)
        if known is None or known.num_ack_pending or _place(known) != self.done:
            if known:
                await js.delete_consumer(stream, self.durable)
            start = api.DeliverPolicy.BY_START_SEQUENCE
            config = replace(config, deliver_policy=start, opt_start_seq=self.done + 1)
            known = await js.add_consumer(stream, replace(config, opt_start_time=None))
        self.delivered = known.delivered.consumer_seq if known.delivered else 0
        return await js.pull_subscribe_bind(self.durable, stream)

    async def read(self, subscription: JetStreamContext.PullSubscription) -> None:
        """Returns if a delivery goes astray, since going on would pass it by."""
        while True:
            try:
                messages = await subscription.fetch(BATCH, timeout=2)
            except TimeoutError:
                info = await subscription.consumer_info()  # which raises if it has been lost
                link.check_quorum(info.cluster)
                continue
            for message in messages:
                numbers = message.metadata.sequence
                self.delivered += 1
                if numbers.consumer != self.delivered:
                    return
                if numbers.stream > self.done:  # a slow handler is sent some twice
                    await self._skip_to(numbers.stream)
                    await self._take(message)
                    self.done = numbers.stream
                await message.ack()

    async def _skip_to(self, number: int) -> None:
        if (missed := number - 1 - self.done) > 0:
            if not self.is_filtered:
                await _called(self.on_gap(Gap("dropped", missed)))
            self.done = number - 1

    async def _take(self, message: Msg) -> None:
        """A refill repeats events. They are known by their hashes, as a restore reuses numbers."""
        leaf = (message.headers or {}).get("Sarwatch-Leaf")
        if leaf is None or (change := _cloud_event(message.data)) is None:
            logger.warning("Skipped a message on %a that is not the service's.", message.subject)
        elif leaf not in self.leaves:
            await _called(self.handle(change))
            self.leaves[leaf] = None
            if len(self.leaves) > REMEMBERED:
                self.leaves.popitem(last=False)


def _place(consumer: api.ConsumerInfo | None) -> int:
    if consumer is None:
        return 0
    acknowledged = consumer.ack_floor.stream_seq if consumer.ack_floor else 0
    return max(acknowledged, (consumer.config.opt_start_seq or 1) - 1)


def _cloud_event(payload: bytes) -> Change | None:
    with contextlib.suppress(ValueError, KeyError, TypeError):
        if (change := json.loads(payload))["data"]["event"]["type"]:
            return dict(change)
    return None


async def _called(result: Awaitable[None] | None) -> None:
    if inspect.isawaitable(result):
        await result
