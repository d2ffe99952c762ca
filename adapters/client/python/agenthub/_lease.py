import asyncio
import sys
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager

from ._errors import LeaseLost, is_outage

LONGEST_RENEWAL_PAUSE = 5.0


@asynccontextmanager
async def renewing(length: float, renew: Callable[[], Awaitable[object]]) -> AsyncIterator[None]:
    """Renew a lease that has just begun, while the block runs.

    If the hub refuses a renewal, or none gets through until shortly before the lease would run out, the block is
    cancelled and LeaseLost is raised. Time counts from when a renewal was sent, so the two clocks need not agree.
    """
    loop, owner = asyncio.get_running_loop(), asyncio.current_task()
    assert owner
    safe, ended = length * 0.9, False
    lost: list[str] = []

    def lose(reason: str = "no renewal got through in time") -> None:
        if not lost and not ended:
            lost.append(reason)
            owner.cancel()

    expiry = loop.call_later(safe, lose)

    async def keep() -> None:
        nonlocal expiry
        while not lost and not ended:
            await asyncio.sleep(min(LONGEST_RENEWAL_PAUSE, length / 3))
            sent = loop.time()
            try:
                await renew()
            except Exception as error:
                if not is_outage(error):
                    lose(str(error))
            else:
                expiry.cancel()
                expiry = loop.call_at(sent + safe, lose)

    keeper = asyncio.create_task(keep())
    try:
        yield
    finally:
        ended = True
        expiry.cancel()
        keeper.cancel()
        if lost and not _also_cancelled_by_others(owner):
            raise LeaseLost(f"the lease was lost: {lost[0]}") from None


def _also_cancelled_by_others(task: asyncio.Task[object]) -> bool:
    if sys.version_info >= (3, 11):
        return task.uncancel() > 0
    else:
        return False
