"""The service's connection to NATS.

The client's own reconnection is off. It would send buffered publishes late, and some server errors
close it for good. Here a lost connection ends each task that used it, and each starts afresh.
"""

import asyncio
import contextlib
import logging
import random
import ssl
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import nats.errors
import structlog
from nats.aio.client import Client
from nats.aio.msg import Msg
from nats.js import JetStreamContext, api
from nats.js.errors import APIError, NotFoundError

from sarwatch import metrics
from sarwatch.streams.subjects import REPORTS_STREAM
from sarwatch.tasks import Signal

logger = structlog.get_logger()

REQUEST_TIMEOUT_S = 2.0
RETRY_S = 0.5
PROBE_S = 0.5
PROBE_TIMEOUT_S = 1.0
MAX_UNANSWERED = 2
MAX_SILENCE_S = 2.5  # of a replica, which answers its leader's heartbeat every second
FAILURES = (OSError, nats.errors.Error)  # OSError includes TimeoutError
SENT_STATUS = "Sent-Status"
SMALLEST_STREAM_BYTES = 2**20
_NO_ROOM = 10047
_NO_CHECK_TIME = 0x200000  # OpenSSL's X509_V_FLAG_NO_CHECK_TIME


class StreamRefused(Exception):
    """NATS will not make a stream."""


class CutOff(nats.errors.Error):
    def __str__(self) -> str:
        return "the NATS server is cut off from its cluster"


class _Message(Msg):
    """nats-py takes any message with a `Status` header for the server's own, and drops it or fails.

    One that can be acknowledged was stored in a stream, so its headers are only its sender's.
    """

    def __init__(self, **parts: Any) -> None:
        super().__init__(**parts)
        if self.headers and self.reply.startswith("$JS.ACK."):
            self.headers.pop(api.Header.PIN_ID, None)
            if (status := self.headers.pop(api.Header.STATUS, None)) is not None:
                self.headers[SENT_STATUS] = status


class _Client(Client):
    msg_class = _Message
    dialled = ""

    async def _process_op_err(self, e: Exception) -> None:
        """Flushing to a link that is lost would fail, and leave the client half closed."""
        self._pending, self._pending_data_size = [], 0
        await super()._process_op_err(e)

    async def _process_headers(self, headers: Any) -> dict[str, str] | None:
        """Headers that cannot be read would end the connection, at each redelivery."""
        try:
            return await super()._process_headers(headers)
        except (ValueError, IndexError):
            return None


def pinned(cert_file: Path | str) -> ssl.SSLContext:
    """Trusts the embedded server's own certificate, whatever names and dates are on it."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname = False
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN | _NO_CHECK_TIME
    context.load_verify_locations(cert_file)
    return context


async def connect(
    urls: str, ca_file: str | None = None, *, last_resort: str | None = None, **options: Any
) -> Client:
    """Connect to any one of the comma-separated servers, or raise the last one's error.

    `options` are nats-py's, and `on_error` for what goes wrong once connected.
    """
    servers = _servers(urls)
    random.shuffle(servers)
    servers.sort(key=lambda url: url == last_resort)
    for url in servers[:-1]:
        with contextlib.suppress(*FAILURES):
            return await _connect_to(url, ca_file, options)
    return await _connect_to(servers[-1], ca_file, options)


def _servers(urls: str) -> list[str]:
    return [url.strip() for url in urls.split(",")]


async def _connect_to(url: str, ca_file: str | None, options: dict[str, Any]) -> Client:
    client, dialling, options = _Client(), True, dict(options)
    heed: Callable[[Exception], None] | None = options.pop("on_error", None)
    if (parts := urlsplit(url)).password and "user" not in options:  # nats-py does not decode them
        options |= {"user": unquote(parts.username or ""), "password": unquote(parts.password)}
    if ca_file:
        options["tls"] = ssl.create_default_context(cafile=ca_file)

    async def on_error(error: Exception) -> None:
        # Whatever `allow_reconnect` says, the client would redial a dead server for two minutes.
        if dialling:
            raise error
        # Not structlog, which prints to standard output in a program that has not set it up.
        logging.getLogger(__name__).debug("nats_error: %r", error)
        if heed:
            heed(error)

    try:
        await client.connect(
            url,
            error_cb=on_error,
            allow_reconnect=False,
            connect_timeout=2,
            ping_interval=2,
            max_outstanding_pings=2,
            flush_timeout=REQUEST_TIMEOUT_S,
            **options,
        )
    except BaseException:
        dialling = False
        await close(client)
        raise
    client.dialled, dialling = url, False
    return client


async def close(client: Client) -> None:
    with contextlib.suppress(*FAILURES, AssertionError, RuntimeError):
        await asyncio.wait_for(client.close(), 1)
    # The client waits to send what it has buffered. On a stalled link that would keep the socket
    # open, and deliver old messages whenever the link came back.
    if writer := getattr(client._transport, "_io_writer", None):
        with contextlib.suppress(AttributeError):  # a TLS transport that is closed already
            writer.transport.abort()


def check_quorum(group: api.ClusterInfo | None) -> None:
    """Raise `CutOff` unless a stream's or a consumer's leader hears from most of its replicas.

    An answer proves nothing. A leader that is cut off goes on answering for up to 20 s, long after
    the rest have elected another, and what it says is out of date.
    """
    peers = group.replicas or [] if group else []
    heard = sum(p.active < MAX_SILENCE_S * 1e9 if p.active else bool(p.current) for p in peers)
    if 2 * (1 + heard) <= 1 + len(peers):
        raise CutOff


async def _has_quorum(client: Client, stream: str) -> bool:
    try:
        check_quorum((await client.jetstream(timeout=PROBE_TIMEOUT_S).stream_info(stream)).cluster)
    except FAILURES as error:
        return isinstance(error, NotFoundError)  # JetStream works, and the stream can be made
    return True


async def server_with_quorum(
    urls: str, stream: str, ca_file: str | None = None, **options: Any
) -> str | None:
    """The first of the servers to show that the stream works through it, if any does.

    All are asked at once, since one that is cut off or in an election may say nothing.
    """

    async def ask(url: str) -> str | None:
        with contextlib.suppress(*FAILURES):
            client = await _connect_to(url, ca_file, options)
            try:
                return url if await _has_quorum(client, stream) else None
            finally:
                await asyncio.shield(close(client))  # another's answer may cancel this meanwhile
        return None

    asking = [asyncio.create_task(ask(url)) for url in _servers(urls)]
    try:
        for answer in asyncio.as_completed(asking):
            if url := await answer:
                return url
        return None
    finally:
        for task in asking:
            task.cancel()


async def connect_for(urls: str, stream: str, **options: Any) -> Client:
    """Connect to a server through which the stream works or, failing that, to any."""
    working = "," in urls and await server_with_quorum(urls, stream, **options)
    return await connect(working or urls, **options)


class Link:
    def __init__(
        self,
        urls: str,
        ca_file: str | None = None,
        replicas: int = 1,
        tls: ssl.SSLContext | None = None,
    ) -> None:
        self._urls, self._ca_file, self._replicas = urls, None if tls else ca_file, replicas
        self._tls = tls
        self._client: Client | None = None
        self._came_up = Signal()

    @property
    def up(self) -> bool:
        return self._client is not None and self._client.is_connected

    async def client(self) -> Client:
        """Waits for as long as NATS is down."""
        while not (self._client and self.up):
            await self._came_up.wait(1)
        return self._client

    async def stream(self, js: JetStreamContext, name: str, **config: Any) -> api.StreamInfo:
        """A stream's state, after making it if it is missing. An existing one is left as it is."""
        try:
            return await js.stream_info(name)
        except NotFoundError:
            return await self._add_stream(js, name, config)

    async def _add_stream(
        self, js: JetStreamContext, name: str, config: dict[str, Any]
    ) -> api.StreamInfo:
        """NATS reserves a stream's whole size. A smaller stream is better than no alerts."""
        try:
            return await js.add_stream(name=name, num_replicas=self._replicas, **config)
        except APIError as error:
            smaller = config.get("max_bytes", 0) // 4
            if error.err_code != _NO_ROOM or smaller < SMALLEST_STREAM_BYTES:
                raise StreamRefused(f"NATS will not make {name}: {error.description}") from None
        made = await self._add_stream(js, name, config | {"max_bytes": smaller})
        if made.config.max_bytes == smaller:
            cause = "JetStream's max_file_store has no room for stream_max_bytes"
            logger.warning("stream_made_smaller", stream=name, max_bytes=smaller, cause=cause)
        return made

    async def run(self) -> None:
        complaint = left = better = None
        while True:
            metrics.UP.labels("nats").set(0)
            urls, better = better or self._urls, None
            try:
                self._client = await connect(
                    urls, self._ca_file, last_resort=left, name="sarwatch", tls=self._tls
                )
            except FAILURES as error:
                if complaint != (complaint := repr(error)):
                    logger.warning("nats_unreachable", error=complaint)
                await asyncio.sleep(RETRY_S)
                continue
            complaint, left = None, getattr(self._client, "dialled", None)
            logger.info("nats_connected")
            metrics.UP.labels("nats").set(1)
            self._came_up.send()
            watch = asyncio.create_task(self._better_server(self._client, left))
            try:
                while self.up and not watch.done():
                    await asyncio.sleep(0.1)
                better = watch.result() if self.up else None
                logger.warning("nats_cut_off" if better else "nats_lost")
            finally:
                watch.cancel()
                await close(self._client)

    async def _better_server(self, client: Client, url: str | None) -> str:
        """Waits until the stream of reports works through another server, and not through this.

        A server that is cut off from its cluster still answers pings, and stores nothing. In an
        election a sound one looks the same, and to leave it then might be to join the cut-off one.
        """
        if not (others := ",".join(each for each in _servers(self._urls) if each != url)):
            await asyncio.Event().wait()
        unanswered = 0
        while True:
            await asyncio.sleep(PROBE_S)
            unanswered = 0 if await _has_quorum(client, REPORTS_STREAM) else unanswered + 1
            if unanswered >= MAX_UNANSWERED and (
                better := await server_with_quorum(
                    others, REPORTS_STREAM, self._ca_file, tls=self._tls
                )
            ):
                return better
