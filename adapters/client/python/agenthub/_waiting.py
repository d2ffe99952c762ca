"""Pauses, retries without end, and ending asyncio tasks in good order."""

import asyncio
import logging
import random
import time
from collections.abc import Awaitable, Callable, Collection, Iterator
from typing import Any, TypeVar

from ._errors import HubError, Unreachable, has_code, is_outage

T = TypeVar("T")

log = logging.getLogger("agenthub")

# The most that one request waits. It ends before the one-minute timeout of many proxies.
LONGEST_WAIT = 50.0
# How long a result or a release may take once the agent is stopping.
GRACE = 10.0


class Backoff:
    """Doubles the pause between tries. Jitter keeps many clients from trying at the same moment."""

    def __init__(self, first: float = 0.05, longest: float = 5) -> None:
        self._ceiling, self._longest = first, longest

    def next(self, error: BaseException | None = None) -> float:
        pause = random.uniform(self._ceiling / 2, self._ceiling)
        self._ceiling = min(2 * self._ceiling, self._longest)
        return pause + (error.retry_after if isinstance(error, HubError) else 0)


def is_outage_or_stop(error: BaseException) -> bool:
    return is_outage(error) or has_code(error, "AGENT_KILLED")


async def outlast(call: Callable[[], Awaitable[T]], passing: Callable[[Exception], bool] = is_outage_or_stop) -> T:
    """Repeat a call for as long as it fails with errors that pass."""
    pauses, reported = Backoff(), ""
    while True:
        try:
            return await call()
        except Exception as error:
            if not passing(error):
                raise
            if str(error) != reported:
                log.warning("Waiting for the hub: %s", reported := str(error))
            await asyncio.sleep(pauses.next(error))


def turns(wait: float) -> Iterator[float]:
    """Split a wait into those that one request can hold. There is at least one."""
    deadline = time.monotonic() + wait
    yield min(wait, LONGEST_WAIT)
    while (left := deadline - time.monotonic()) > 0:
        yield round(min(left, LONGEST_WAIT), 3)


async def finish(work: Awaitable[T], limit: float | None = None) -> T:
    """Await work, which goes on for a little while if the caller is cancelled, so that a shutdown does not lose it."""
    task = asyncio.ensure_future(work)
    try:
        await asyncio.wait([task], timeout=limit)
    except asyncio.CancelledError:
        await asyncio.wait([task], timeout=GRACE)
        raise
    finally:
        await cancel_all([task])
    if task.cancelled():
        raise Unreachable("the hub did not answer in time")
    return task.result()


async def cancel_all(tasks: Collection[asyncio.Future[Any]]) -> None:
    """Cancel tasks, and wait until they have cleaned up."""
    for task in tasks:
        task.cancel()
    await asyncio.gather(*tasks, return_exceptions=True)


class Group:
    """Runs tasks until one fails or `run` is cancelled, and then ends them all. Python 3.10 has no TaskGroup."""

    def __init__(self) -> None:
        self._tasks: set[asyncio.Future[None]] = set()
        self._failure: asyncio.Future[None] = asyncio.get_running_loop().create_future()

    def start(self, work: Awaitable[None]) -> None:
        task = asyncio.ensure_future(work)
        self._tasks.add(task)
        task.add_done_callback(self._ended)

    def _ended(self, task: asyncio.Future[None]) -> None:
        self._tasks.discard(task)
        # Going on after a stray cancellation would leave a room or a queue unserved.
        error = RuntimeError("a handler let a CancelledError out") if task.cancelled() else task.exception()
        if error and not self._failure.done():
            self._failure.set_exception(error)

    async def run(self, *works: Awaitable[None]) -> None:
        for work in works:
            self.start(work)
        try:
            await self._failure
        finally:
            while self._tasks:  # one may have started another while it ended
                await cancel_all(list(self._tasks))
