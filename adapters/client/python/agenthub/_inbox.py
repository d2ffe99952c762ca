"""Hands unread messages to a handler. It reads the inbox, since only the hub knows what is addressed to an agent."""

import asyncio
from collections.abc import Awaitable, Callable
from functools import partial

from . import api
from ._client import Client
from ._errors import HubError, Permanent, has_code, is_invalid, is_no_access, is_outage
from ._request import Unpack
from ._waiting import LONGEST_WAIT, Backoff, Group, finish, log, outlast


class Message:
    """A message for a handler. `raw` has all that the hub sent."""

    def __init__(self, client: Client, raw: api.Message) -> None:
        self.raw = raw
        self.id = raw["id"]
        self.room_id = raw["roomId"]
        self.author_id = raw["authorAgentId"]
        self.body = raw["body"]
        self.data = raw.get("data")
        self.attachments = raw.get("attachments", [])
        self._client, self._replies = client, 0

    async def reply(self, text: str = "", /, **fields: Unpack[api.SendMessageBody]) -> api.Message | None:
        """Answer in the room. A handler's first, second and later replies are each posted once, however often it runs.

        Returns None if an earlier run has posted this reply in other words.
        """
        self._replies += 1
        fields.setdefault("replyTo", self.id)
        fields.setdefault("clientMessageId", f"reply:{self.id}:{self._replies}")
        try:
            return await self._client.send(self.room_id, text, **fields)
        except HubError as error:
            if error.code == "IDEMPOTENCY_CONFLICT":
                return None
            raise


MessageHandler = Callable[[Message], Awaitable[object]]


async def answer(client: Client, handler: MessageHandler, addressed: bool, parallel: int) -> None:
    # The kill switch ends a run together with its handlers. The next run finds their messages unread.
    await outlast(lambda: _Run(client, handler, addressed, parallel).watch())


class _Run:
    def __init__(self, client: Client, handler: MessageHandler, addressed: bool, parallel: int) -> None:
        self._client, self._handler, self._addressed = client, handler, addressed
        self._slots, self._group = asyncio.Semaphore(parallel), Group()
        self._handled: dict[str, int] = {}
        # The rooms that are being served, and whether more has come for each. It waits at the hub, not in memory.
        self._has_more: dict[str, bool] = {}

    async def watch(self) -> None:
        await self._group.run(self._poll())

    async def _read(self, query: api.GetInboxQuery) -> api.GetInboxAnswer:
        query["addressed"] = self._addressed
        return await outlast(partial(self._client.inbox, **query), is_outage)

    async def _poll(self) -> None:
        cursor = ""
        while True:
            try:
                page = await self._read({"cursor": cursor, "wait": LONGEST_WAIT})
            except HubError as error:
                if "cursor" not in error.details:
                    raise
                cursor = ""  # the hub has forgotten it
                continue
            cursor = page["nextCursor"]
            for room in dict.fromkeys(message["roomId"] for message in page["messages"]):
                served = self._has_more[room] = room in self._has_more
                if not served:
                    self._group.start(self._serve(room, [m for m in page["messages"] if m["roomId"] == room]))

    async def _serve(self, room: str, messages: list[api.Message]) -> None:
        try:
            while True:
                for message in messages:
                    if message["seq"] > self._handled.get(room, 0):
                        await self._handle(message)
                        self._handled[room] = message["seq"]
                if not self._has_more[room]:
                    return
                self._has_more[room] = False
                page = await self._read({"roomId": room})
                messages = page["messages"]
                self._has_more[room] |= page["hasMore"]
        except HubError as error:
            if not is_no_access(error):
                raise
        finally:
            del self._has_more[room]

    async def _handle(self, message: api.Message) -> None:
        room, pauses = message["roomId"], Backoff(1, 300)
        while not await self._attempt(message):
            await asyncio.sleep(pauses.next())
            checks = Backoff(0.5)
            while (await outlast(partial(self._client.request, api.get_room(room)), is_outage))["paused"]:
                await asyncio.sleep(checks.next())
        await finish(outlast(partial(self._client.mark_read, room, message["seq"]), is_outage))

    async def _attempt(self, message: api.Message) -> bool:
        """Run the handler, and tell whether the message is dealt with."""
        try:
            async with self._slots:
                await self._handler(Message(self._client, message))
        except Exception as error:
            if has_code(error, "AGENT_KILLED"):
                raise
            if isinstance(error, Permanent) or is_invalid(error) or has_code(error, "AGENT_NOT_ACTIVE"):
                log.exception("Skipping message %s", message["id"])
                return True
            log.error("Message %s will be tried again: %s", message["id"], error, exc_info=not has_code(error, "ROOM_PAUSED"))
            return False
        return True
