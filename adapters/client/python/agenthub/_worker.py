"""Claims tasks, keeps their leases, and reports each outcome."""

import asyncio
from collections.abc import Awaitable, Callable
from functools import partial

from . import api
from ._client import Client
from ._errors import AgentHubError, HubError, Permanent, is_invalid
from ._lease import renewing
from ._request import Json, new_key
from ._waiting import GRACE, LONGEST_WAIT, Group, finish, log, outlast

MOST_CLAIMED = 100
LONGEST_REASON = 16000


class Task:
    """A task for a handler. `raw` has all that the hub sent, such as the results of its dependencies."""

    def __init__(self, client: Client, raw: api.Task) -> None:
        self.raw = raw
        self.id = raw["id"]
        self.title = raw["title"]
        self.body = raw["body"] or ""
        self.input = raw["input"]
        self.attachments = raw.get("attachments", [])
        self.attempt = raw["attempt"]
        """It only ever rises, so it is a fencing number."""
        self.result_files: list[str] = []
        """Add the ids of files to hand in with the result."""
        self._client = client

    async def progress(self, value: Json) -> None:
        """Show others how far the work has come."""
        await self._client.request(api.heartbeat_task(self.id, {"attempt": self.attempt, "progress": value}), idempotent=True)


TaskHandler = Callable[[Task], Awaitable[Json]]


class Worker:
    def __init__(self, client: Client, handler: TaskHandler, claim: api.TaskClaim, parallel: int) -> None:
        self._call = partial(client.request, idempotent=True)
        self._client, self._handler, self._claim, self._parallel = client, handler, claim, parallel

    async def work(self) -> None:
        group = Group()
        await group.run(self._claim_tasks(group))

    async def _claim_tasks(self, group: Group) -> None:
        free, freed = self._parallel, asyncio.Event()

        async def run(task: api.Task) -> None:
            nonlocal free
            try:
                await self._run(Task(self._client, task))
            except AgentHubError as error:
                log.warning("Task %s has no outcome: %s", task["number"], error)
            finally:
                free += 1
                freed.set()

        while True:
            while not free:
                freed.clear()
                await freed.wait()
            # The key outlives a failure, so that a claim whose answer was lost is found again.
            claim: api.TaskClaim = {**self._claim, "key": new_key(), "limit": min(free, MOST_CLAIMED), "wait": LONGEST_WAIT}
            for task in (await outlast(partial(self._client.request, api.claim_tasks(claim), idempotent=True)))["tasks"]:
                free -= 1
                group.start(run(task))

    async def _run(self, task: Task) -> None:
        failure: Exception | None = None
        renew = partial(self._call, api.heartbeat_task(task.id, {"attempt": task.attempt}))
        try:
            async with renewing(self._claim["leaseSeconds"], renew):
                try:
                    result = await self._handler(task)
                except Exception as error:
                    failure = error
        except asyncio.CancelledError:
            await finish(self._call(api.release_task(task.id, {"attempt": task.attempt})), GRACE)
            raise
        await finish(self._fail(task, failure) if failure else self._complete(task, result))

    async def _complete(self, task: Task, result: Json) -> None:
        outcome: api.CompleteTaskBody = {"attempt": task.attempt, "result": result, "attachments": task.result_files}
        try:
            await self._call(api.complete_task(task.id, outcome))
        except HubError as error:
            if not is_invalid(error):
                raise
            await self._fail(task, AgentHubError(f"the result was refused: {error}"))

    async def _fail(self, task: Task, error: Exception) -> None:
        log.error("Task %s failed", task.raw["number"], exc_info=error)
        text = str(error) if isinstance(error, AgentHubError) else f"{type(error).__name__}: {error}"
        reason = text.replace("\0", "").encode(errors="replace").decode().strip()[:LONGEST_REASON] or "the handler failed"
        retry = not isinstance(error, Permanent)
        await self._call(api.fail_task(task.id, {"attempt": task.attempt, "error": reason, "retry": retry}))
