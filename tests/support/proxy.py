"""A loopback TCP relay that a test can cut or stall."""

import asyncio
import contextlib
from urllib.parse import urlsplit

from tests.support.ports import free_port


class Proxy:
    """`async with Proxy(url) as proxy`: `proxy.url` is `url`, by way of the proxy."""

    def __init__(self, url):
        parts, self.port = urlsplit(url), free_port()
        self._target = parts.hostname, parts.port
        netloc = parts.netloc.rpartition(":")[0] + f":{self.port}"
        self.url = parts._replace(netloc=netloc).geturl()
        self.cut_after = None  # bytes: cut the link once a client has sent them, and been obeyed
        self.cut_before = None  # bytes: cut it there, so that the server gets part of a message
        self._server, self._writers, self._flowing = None, set(), asyncio.Event()

    async def __aenter__(self):
        await self.restore()
        return self

    async def __aexit__(self, *_):
        self.cut()

    @property
    def is_in_use(self):
        return bool(self._writers)

    async def restore(self):
        self._flowing.set()
        if self._server is None:
            self._server = await asyncio.start_server(self._relay, "127.0.0.1", self.port)

    def stall(self):
        """Connections stay open, and nothing passes."""
        self._flowing.clear()

    def drop_connections(self):
        for writer in list(self._writers):
            writer.transport.abort()

    def cut(self):
        """Drop every connection, and refuse new ones until `restore`."""
        if self._server:
            self._server.close()
            self._server = None
        self.drop_connections()
        self._flowing.set()

    async def _relay(self, client_reader, client_writer):
        writers = {client_writer}
        self._writers.add(client_writer)
        try:
            with contextlib.suppress(OSError, asyncio.CancelledError):
                server_reader, server_writer = await asyncio.open_connection(*self._target)
                writers.add(server_writer)
                self._writers.add(server_writer)
                await asyncio.gather(
                    self._pump(client_reader, server_writer, client_writer),
                    self._pump(server_reader, client_writer, None),
                )
        finally:
            self._writers -= writers
            for writer in writers:
                writer.close()

    async def _pump(self, reader, writer, client_writer):
        try:
            while data := await reader.read(65536):
                await self._flowing.wait()
                if client_writer and self.cut_before and self.cut_before in data:
                    data, self.cut_before = data.partition(self.cut_before)[0], None
                    client_writer.transport.abort()
                    writer.write(data)
                    return
                if client_writer and self.cut_after and self.cut_after in data:
                    self.cut_after = None
                    client_writer.transport.abort()  # the request arrives; its answer never does
                writer.write(data)
                await writer.drain()
        finally:
            writer.close()
