"""The load: stations that keep each report until its receipt, an operator, and the RCCs."""

import asyncio
import contextlib
import itertools
import json
import random
import time
from dataclasses import dataclass
from typing import NamedTuple

import httpx

from sarwatch.streams import link
from tests.faults.members import PATIENCE_S
from tests.faults.site import RCCS, STATIONS
from tests.support.service import eventually

RATE = 5.0  # each station's reports in a second
GIVE_UP_AFTER_S = 2.0
RETRY_S = 0.25
RETRIES_AT_ONCE = 8  # or a long outage's backlog would starve this process, which runs the relays
# This station takes the broker's word for it, and sends again only after a wipe. Were every station
# to resend until its receipt came, a report dropped by the intake would go unnoticed.
TRUSTING = "nats-south"


@dataclass
class Sent:
    station: str
    body: dict
    accepted_at: float | None = None
    forwarded_at: float | None = None


class Recovery(NamedTuple):
    accepted_s: float
    forwarded_s: float


class Traffic:
    def __init__(self, site, seed, rate):
        self.site, self._random = site, random.Random(seed)
        self._every_s = 1 / rate
        self.sent, self.receipts = {}, []
        self.delivered = {rcc: set() for rcc in RCCS}
        self.surprises = []  # answers that no fault excuses
        self.refusals = self.wipes = 0
        self._numbers, self._client, self._stored_s = itertools.count(1), None, 0.0
        self._makers, self._listeners, self._sending = [], [], {}
        self._retrying = asyncio.Semaphore(RETRIES_AT_ONCE)
        self._http = httpx.AsyncClient(timeout=GIVE_UP_AFTER_S, trust_env=False, verify=False)

    async def __aenter__(self):
        self._makers = [asyncio.create_task(self._make(station)) for station in STATIONS]
        listeners = (self._hear_receipts(), *map(self._follow, RCCS))
        self._listeners = [asyncio.create_task(each) for each in listeners]
        return self

    async def __aexit__(self, *_):
        tasks = {*self._makers, *self._listeners, *self._sending}
        while tasks := {task for task in tasks if task.cancel()}:  # nats-py can swallow one
            await asyncio.wait(tasks, timeout=0.5)
        await self._http.aclose()

    async def recovery(self):
        """How long from now until every station has had a new report accepted, and forwarded."""
        start, earlier = time.monotonic(), len(self.sent)

        def slowest(moment):
            new = list(self.sent.values())[earlier:]
            times = [
                [at for s in new if s.station == name and (at := moment(s))] for name in STATIONS
            ]
            return all(times) and max(map(min, times)) - start

        return Recovery(
            await eventually(lambda: slowest(lambda sent: sent.accepted_at), PATIENCE_S),
            await eventually(lambda: slowest(lambda sent: sent.forwarded_at), PATIENCE_S),
        )

    async def finish(self):
        """Make no more reports, and wait until those in hand are delivered."""
        for task in self._makers:
            task.cancel()
        await eventually(lambda: all(self._sending.values()), PATIENCE_S)

    async def _make(self, station):
        await asyncio.sleep(self._random.uniform(0, self._every_s))
        while True:
            number = next(self._numbers)
            body = {"id": f"r{number}", "type": "alert", "casualty": {"mmsi": f"512{number:06}"}}
            if station != "rest-north" and number % 3 == 0:  # several hear the same few ships
                body["casualty"] = {"mmsi": f"50300100{number % 5}"}
            sent = self.sent[body["id"]] = Sent(station, body)
            send = self._over_rest if station.startswith("rest") else self._over_nats
            task = asyncio.create_task(send(sent))
            self._sending[task] = station == TRUSTING  # whose receipt may never come
            task.add_done_callback(self._ended)
            await asyncio.sleep(self._every_s)

    def _ended(self, task):
        del self._sending[task]
        if not task.cancelled() and task.exception():
            self.surprises.append(f"a station failed: {task.exception()!r}")

    async def _over_rest(self, sent):
        receipt = await self._post(sent.station, "/v1/reports", sent.body)
        self._note(receipt)
        if sent.station == "rest-north" and self._random.random() < 0.3:
            closing = {"outcome": "false_alert", "reason": "set off by mistake"}
            await self._post(
                "duty", f"/v1/cases/{receipt['case_id']}/close", closing, receipt["id"]
            )

    async def _post(self, name, path, body, key=None):
        headers = {"Authorization": f"Bearer {self.site.tokens[name]}"}
        headers |= {"Idempotency-Key": key} if key else {}
        urls = itertools.cycle(each.url for each in self._random.sample(self.site.services, 2))

        async def attempt():
            with contextlib.suppress(httpx.TransportError):
                response = await self._http.post(next(urls) + path, json=body, headers=headers)
                if response.is_success:
                    return response.json()
                assert response.status_code == 503, response.text
                self.refusals += 1
            await asyncio.sleep(RETRY_S)
            return None

        answer = await attempt()
        while answer is None:
            async with self._retrying:
                answer = await attempt() or await attempt()
        return answer

    async def _over_nats(self, sent):
        subject, stored_in = f"sar.reports.{sent.station}", None
        while not sent.accepted_at:
            wait_s, wipes = RETRY_S, self.wipes
            if self._client and (sent.station != TRUSTING or stored_in != wipes):
                with contextlib.suppress(*link.FAILURES):
                    payload = json.dumps(sent.body).encode()
                    await self._client.jetstream().publish(subject, payload, GIVE_UP_AFTER_S)
                    wait_s, stored_in, self._stored_s = GIVE_UP_AFTER_S, wipes, time.monotonic()
            await asyncio.sleep(wait_s)

    def _note(self, receipt):
        if "sequence" not in receipt:
            self.surprises.append(f"a report was refused: {receipt}")
            return
        self.receipts.append(receipt)
        sent = self.sent[receipt["id"]]
        sent.accepted_at = sent.accepted_at or time.monotonic()

    async def _hear_receipts(self):
        async def hear(message):
            self._note(json.loads(message.data))

        async def listen(client):
            await client.subscribe("sar.receipts.*", cb=hear)
            self._client, self._stored_s = client, time.monotonic()
            while client.is_connected and not self._should_move():
                await asyncio.sleep(0.05)

        def another():
            left = self._client and self._client.dialled
            return link.connect(self.site.nats_url, last_resort=left)

        await self._connected(another, listen)

    def _should_move(self):
        """A NATS server that is cut off from its peers keeps its clients, and stores nothing."""
        return self.site.cluster and time.monotonic() - self._stored_s > GIVE_UP_AFTER_S

    async def _follow(self, rcc):
        """It chooses and leaves a server as `sarwatch.client.follow` does."""

        async def consume(client):
            consumer = await client.jetstream(timeout=2).pull_subscribe("", "desk", f"CASES_{rcc}")
            while True:
                try:
                    messages = await consumer.fetch(200, timeout=0.5)
                except TimeoutError:
                    info = await consumer.consumer_info()  # which raises if it has been lost
                    link.check_quorum(info.cluster)
                    continue
                for message in messages:
                    self._received(rcc, json.loads(message.data)["data"]["event"])
                    await message.ack()

        await self._connected(lambda: link.connect_for(self.site.nats_url, f"CASES_{rcc}"), consume)

    def _received(self, rcc, event):
        self.delivered[rcc].add(event["sequence"])
        if event["type"] == "report_recorded":
            sent = self.sent[event["data"]["report"]["id"]]
            sent.forwarded_at = sent.forwarded_at or time.monotonic()

    async def _connected(self, connect, use):
        while True:
            with contextlib.suppress(*link.FAILURES):
                client = await connect()
                try:
                    await use(client)
                finally:
                    await link.close(client)
            await asyncio.sleep(RETRY_S)
