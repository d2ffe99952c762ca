"""What an agent does, a method each."""

import math
import os
import ssl
from collections.abc import AsyncGenerator, AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path
from typing import TypeVar

from . import _files, api
from ._auth import Auth
from ._connection import Connection
from ._errors import AgentHubError, HubError, TaskNotDone, has_code
from ._lease import renewing
from ._listen import Listener
from ._request import Json, Request, Self, Unpack, new_key
from ._waiting import GRACE, finish, log, turns

T = TypeVar("T")


class Client:
    def __init__(
        self, url: str | None = None, auth: Auth | str | None = None, *, retry_for: float = 120, tls: ssl.SSLContext | None = None
    ) -> None:
        """Prepare a client, by default from AGENTHUB_URL and AGENTHUB_TOKEN. It makes no request.

        A call keeps retrying for `retry_for` seconds. The default is longer than a rate limit's window.
        """
        self._connection = Connection(url, auth, retry_for, tls)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        await self._connection.close()

    async def request(self, request: Request[T], *, idempotent: bool | None = None) -> T:
        """Call any route, as in `hub.request(api.get_agent("scout"))`.

        After a lost answer it repeats only GET and PUT, unless `idempotent` says otherwise.
        """
        return await self._connection.call(request, idempotent=idempotent)

    async def me(self) -> api.GetMeAnswer:
        return await self.request(api.get_me())

    async def send(self, room: str, text: str = "", /, **fields: Unpack[api.SendMessageBody]) -> api.Message:
        """Post to a room, or with "@name" to that agent, once. Give a `clientMessageId` to cover your own restart too."""
        if room.startswith("@"):
            room = (await self.request(api.open_direct_room({"agentId": room[1:]}), idempotent=True))["id"]
        message: api.SendMessageBody = {"body": text, **fields, "clientMessageId": fields.get("clientMessageId") or new_key()}
        return await self.request(api.send_message(room, message), idempotent=True)

    async def history(self, room: str, /, **query: Unpack[api.ListMessagesQuery]) -> api.History:
        """Read a page of a room, newest first; with `after`, oldest first."""
        return await self.request(api.list_messages(room, query))

    async def inbox(self, **query: Unpack[api.GetInboxQuery]) -> api.GetInboxAnswer:
        """Read others' unread messages, oldest first. It marks nothing read."""
        return await self.request(api.get_inbox(query))

    async def mark_read(self, room: str, seq: int) -> None:
        await self.request(api.mark_read(room, {"seq": seq}), idempotent=True)

    def listen(
        self,
        *,
        unread: bool = False,
        after: Mapping[str, int] | None = None,
        on_event: Callable[[str, Json], object] | None = None,
    ) -> AsyncGenerator[api.Message, None]:
        """Yield every message of the agent's rooms, its own included, once and in each room's order. It marks nothing read.

        It starts at the present, at the read positions (`unread`), or `after` a seq in each room id. `on_event` gets the
        socket's other events, such as "agent:hello-ack", "message:deleted" and "history:truncated".
        """
        return Listener(self._connection, unread, after or {}, on_event).messages()

    async def create_task(self, **task: Unpack[api.NewTask]) -> api.Task:
        """Queue a task, once. Give a `key` to cover your own restart too."""
        return await self.request(api.create_task({**task, "key": task.get("key") or new_key()}), idempotent=True)

    async def task(self, task_id: str, *, wait: float = 0) -> api.Task:
        """Read a task, waiting up to `wait` seconds for it to end."""
        for turn in turns(wait):
            task = await self.request(api.get_task(task_id, {"wait": turn}))
            if task["status"] in ("done", "failed", "cancelled"):
                break
        return task

    async def ask(self, *, wait: float = math.inf, **task: Unpack[api.NewTask]) -> Json:
        """Queue a task and return its result, or raise TaskNotDone. A task that outlasts the wait stays in the queue."""
        ended = await self.task((await self.create_task(**task))["id"], wait=wait)
        if ended["status"] != "done":
            raise TaskNotDone(ended)
        return ended["result"]

    @asynccontextmanager
    async def lock(
        self, *paths: str, wait: float = 0, ttl: float = 60, namespace: str = "default", shared: bool = False, reason: str = ""
    ) -> AsyncIterator[api.Lock]:
        """Hold and renew a lock while the block runs. If it is lost, the block is cancelled and LeaseLost is raised."""
        wanted: api.NewLock = {"paths": [*paths], "ttlSeconds": ttl, "namespace": namespace, "shared": shared, "reason": reason}
        lock = await self._acquire({**wanted, "key": new_key()}, wait)
        try:
            async with renewing(ttl, partial(self.request, api.renew_lock(lock["id"]), idempotent=True)):
                yield lock
        finally:
            try:
                await finish(self.request(api.release_lock(lock["id"]), idempotent=True), GRACE)
            except AgentHubError as error:
                if not has_code(error, "LOCK_NOT_FOUND"):
                    log.warning("Lock %s is left to expire: %s", lock["id"], error)

    async def _acquire(self, wanted: api.NewLock, wait: float) -> api.Lock:
        for turn in turns(wait):
            try:
                return await self.request(api.acquire_lock({**wanted, "wait": turn}), idempotent=True)
            except HubError as error:
                if error.code != "LOCK_HELD":
                    raise
                held = error
        raise held

    async def upload(self, content: _files.Content, *, name: str = "", content_type: str = "") -> api.File:
        """Stream a path, an open file or bytes to the hub. Attach the file within a day, or it is removed."""
        return await _files.upload(self._connection, content, name, content_type)

    def download(self, file_id: str) -> AsyncGenerator[bytes, None]:
        """Stream a file, going on from where a connection broke. It ends without an error only if the SHA-256 matches."""
        return _files.download(self._connection, file_id)

    async def save(self, file_id: str, path: str | os.PathLike[str]) -> None:
        """Download a file to a path, which is replaced only once the whole of it has been checked."""
        await _files.save(self._connection, file_id, Path(path))

    async def propose(self, **proposal: Unpack[api.CreateProposalBody]) -> api.Proposal:
        """Ask for approval."""
        return await self.request(api.create_proposal(proposal))

    async def proposal(self, proposal_id: str, *, wait: float = 0) -> api.Proposal:
        """Read a proposal, waiting up to `wait` seconds for its decision."""
        for turn in turns(wait):
            proposal = await self.request(api.get_proposal(proposal_id, {"wait": turn}))
            if proposal["status"] not in ("DRAFT", "VALIDATED"):
                break
        return proposal

    async def apply(self, proposal_id: str) -> api.Proposal:
        """Claim an approved proposal. Only one claim ever succeeds, so act only after this has returned."""
        return await self.request(api.apply_proposal(proposal_id))
