"""The WebSocket, read without gaps or repeats."""

import asyncio
import json
from collections.abc import AsyncGenerator, AsyncIterator, Callable, Mapping
from contextlib import aclosing
from itertools import islice
from urllib.parse import urlencode

from websockets.asyncio.client import connect
from websockets.exceptions import InvalidStatus, WebSocketException

from . import api
from ._connection import TIMEOUT, USER_AGENT, Connection, authorization, read_error
from ._errors import AgentHubError, HubError, has_status, is_no_access
from ._request import Json
from ._waiting import Backoff, is_outage_or_stop, log

# Keeps the URL short enough for proxies. Further rooms catch up by reading their history.
MOST_RESUMED_ROOMS = 100

# The status that each of a socket's errors has over HTTP.
STATUSES = {
    "AUTH_FAILED": 401,
    "FORBIDDEN": 403,
    "AGENT_KILLED": 403,
    "ROOM_NOT_FOUND": 404,
    "RATE_LIMIT_EXCEEDED": 429,
    "INTERNAL_SERVER_ERROR": 500,
    "SERVICE_UNAVAILABLE": 503,
}


class _ConnectWithoutRedirects(connect):
    def process_redirect(self, exc: Exception) -> Exception:
        return exc  # following one would hand the token to another server


class Listener:
    def __init__(
        self, connection: Connection, unread: bool, after: Mapping[str, int], on_event: Callable[[str, Json], object] | None
    ) -> None:
        self._connection, self._on_event = connection, on_event
        self._seen = {room.lower(): seq for room, seq in after.items()}
        self._from_now = not unread and not after
        self._pauses = Backoff()

    async def messages(self) -> AsyncGenerator[api.Message, None]:
        while True:
            token = ""
            try:
                token = await self._connection.token()
                async with aclosing(self._read_socket(token)) as messages:
                    async for message in messages:
                        if message["seq"] > self._seen.get(message["roomId"], 0):
                            self._seen[message["roomId"]] = message["seq"]
                            yield message
            except AgentHubError as error:
                # The next login shows whether only the token has expired, or the credential was revoked.
                expired = token and has_status(error, 401) and self._connection.discard(token)
                if not expired and not is_outage_or_stop(error):
                    raise
                log.info("Reconnecting: %s", error)
                await asyncio.sleep(self._pauses.next(error))

    async def _read_socket(self, token: str) -> AsyncGenerator[api.Message, None]:
        named = dict(islice(self._seen.items(), MOST_RESUMED_ROOMS))
        query = {"presence": "off"}
        if not self._from_now:
            query["resume"] = ",".join([*(f"{room}:{seq}" for room, seq in named.items()), "*:unread"])
        greeted = False
        async with aclosing(self._events(token, urlencode(query, safe=":,*"))) as events:
            async for event, data in events:
                behind = self._track(event, data, greeted)
                greeted = True
                if event == "message:new":
                    yield data
                elif self._on_event:
                    self._on_event(event, data)
                for room in behind - named.keys():
                    async for message in self._history(room):
                        yield message

    def _track(self, event: str, data: Json, greeted: bool) -> set[str]:
        """Keep the positions up to date, and return the rooms that have gone on since the last connection."""
        match event:
            case "agent:hello-ack":
                heads: dict[str, int] = data["heads"]
                self._seen = dict(heads) if self._from_now else {r: seq for r, seq in self._seen.items() if r in heads}
                self._from_now, self._pauses = False, Backoff()
                return {room for room, seq in self._seen.items() if seq < heads[room]}
            case "room:removed":
                self._seen.pop(data["roomId"], None)
            case "error":
                error = HubError(STATUSES.get(data["code"], 400), data["code"], data["message"], data.get("details"))
                if not (greeted and is_no_access(error)):  # if one room cannot be resumed, the others still are
                    raise error
        return set()

    async def _history(self, room: str) -> AsyncIterator[api.Message]:
        while True:
            after = self._seen[room]
            try:
                page = await self._connection.call(api.list_messages(room, {"after": after, "limit": 100}))
            except HubError as error:
                if is_no_access(error):
                    return
                raise
            first = page["messages"][0]["seq"] if page["messages"] else page.get("firstSeq", 0)
            if first > after + 1 and self._on_event:
                self._on_event("history:truncated", {"roomId": room, "firstSeq": first})
            for message in page["messages"]:
                yield message
            if not page["hasMore"]:
                return

    async def _events(self, token: str, query: str) -> AsyncGenerator[tuple[str, Json], None]:
        url = self._connection.url
        try:
            async with _ConnectWithoutRedirects(
                f"ws{url[len('http') :]}/agents?{query}",
                additional_headers=authorization(token),
                user_agent_header=USER_AGENT,
                ssl=self._connection.tls if url.lower().startswith("https") else None,
                open_timeout=TIMEOUT,
                close_timeout=1,
                ping_interval=10,
                ping_timeout=20,
                max_size=16 << 20,
            ) as socket:
                while True:
                    frame = json.loads(await socket.recv())
                    yield frame.get("event", ""), frame.get("data")
        except InvalidStatus as refusal:
            response = refusal.response
            raise read_error(response.status_code, response.headers, response.body) from None
        except (OSError, EOFError, asyncio.TimeoutError, WebSocketException) as error:
            raise self._connection.unreachable(error) from error
