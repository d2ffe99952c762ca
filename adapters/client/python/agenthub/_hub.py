import asyncio
import signal
import threading
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import TypeVar

from . import api
from ._client import Client
from ._inbox import MessageHandler, answer
from ._waiting import Group
from ._worker import TaskHandler, Worker

M = TypeVar("M", bound=MessageHandler)
W = TypeVar("W", bound=TaskHandler)


class Hub(Client):
    """Calls one hub as one agent, and runs its handlers.

    Times are in seconds. Names and slugs work wherever the ids of agents and rooms do. Keyword arguments that
    become part of a request have the API's names, such as `replyTo`.
    """

    @cached_property
    def _jobs(self) -> dict[object, Callable[[], Awaitable[None]]]:
        return {}

    def on_message(self, *, addressed: bool = False, parallel: int = 1) -> Callable[[M], M]:
        """Handle others' unread messages, in each room's order and in up to `parallel` rooms at once.

        `addressed` keeps to mentions, direct messages and replies. A message is marked read once the handler has
        returned. If it raises, that room waits and the handler runs again, after 1 s at first and 5 min at most.
        Permanent, or a request that the hub finds invalid, skips the message.
        """
        _check_parallel(parallel)

        def register(handler: M) -> M:
            if "messages" in self._jobs:
                raise ValueError("an agent has one read position in each room, so it can have only one message handler")
            self._jobs["messages"] = partial(answer, self, handler, addressed, parallel)
            return handler

        return register

    def worker(self, *, queue: str = "", creators: Sequence[str] = (), parallel: int = 1, lease: float = 60) -> Callable[[W], W]:
        """Claim tasks, from any queue by default. What the handler returns is the result; what it raises uses up an attempt.

        The handler is cancelled when the lease is lost. `lease` is how long a task stays held if this process dies.
        """
        _check_parallel(parallel)
        claim: api.TaskClaim = {"queue": queue, "creators": [*creators], "leaseSeconds": lease}

        def register(handler: W) -> W:
            worker = Worker(self, handler, claim, parallel)
            self._jobs[worker] = worker.work
            return handler

        return register

    async def serve(self) -> None:
        """Run the handlers until this is cancelled, or the hub refuses the agent for good.

        It waits out outages and the kill switch. Stopping cancels the handlers, and releases their tasks and locks.
        """
        if not self._jobs:
            raise ValueError("there is nothing to run: add a handler with on_message or worker")
        await Group().run(*(job() for job in self._jobs.values()))

    def run(self) -> None:
        """Serve until SIGINT or SIGTERM. A second signal ends the process at once."""
        with suppress(asyncio.CancelledError):
            asyncio.run(self._serve_until_signal())

    async def _serve_until_signal(self) -> None:
        loop, serving = asyncio.get_running_loop(), asyncio.ensure_future(self.serve())
        signals = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()

        def stop(*_: object) -> None:
            for number in signals:
                signal.signal(number, signal.SIG_DFL)
            loop.call_soon_threadsafe(serving.cancel)

        # Not loop.add_signal_handler, which Windows lacks.
        earlier = {number: signal.signal(number, stop) for number in signals}
        try:
            async with self:
                await serving
        finally:
            for number, handler in earlier.items():
                signal.signal(number, handler)


def _check_parallel(parallel: int) -> None:
    if parallel < 1:
        raise ValueError("parallel must be at least 1")
