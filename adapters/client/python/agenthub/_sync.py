import asyncio
import ssl
import threading
from collections.abc import Callable, Coroutine, Iterator
from concurrent import futures
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from . import api
from ._auth import Auth
from ._client import Client
from ._request import Request, Self

P = ParamSpec("P")
T = TypeVar("T")


def _blocking(method: Callable[Concatenate[Client, P], Coroutine[Any, Any, T]]) -> Callable[Concatenate["SyncHub", P], T]:
    @wraps(method)
    def call(self: "SyncHub", /, *args: P.args, **kwargs: P.kwargs) -> T:
        return self._run(method(self._client, *args, **kwargs))

    return call


@dataclass(frozen=True)
class HeldLock:
    lock: api.Lock
    lost: threading.Event
    """Nothing can interrupt synchronous code, so look at this between the steps of long work."""


class SyncHub:
    """Hub's calls for scripts, without `await`. They run on a thread of its own, which also renews locks."""

    def __init__(
        self, url: str | None = None, auth: Auth | str | None = None, *, retry_for: float = 120, tls: ssl.SSLContext | None = None
    ) -> None:
        self._client = Client(url, auth, retry_for=retry_for, tls=tls)
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, name="agenthub", daemon=True)
        self._thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if not self._loop.is_closed():
            self._run(self._client.close())
            self._loop.call_soon_threadsafe(self._loop.stop)
            self._thread.join()
            self._loop.close()

    def _run(self, call: Coroutine[Any, Any, T]) -> T:
        future = asyncio.run_coroutine_threadsafe(call, self._loop)
        try:
            return future.result()
        finally:
            future.cancel()  # after Ctrl-C

    def request(self, request: Request[T], *, idempotent: bool | None = None) -> T:
        """Call any route, as in `hub.request(api.get_agent("scout"))`."""
        return self._run(self._client.request(request, idempotent=idempotent))

    me = _blocking(Client.me)
    send = _blocking(Client.send)
    history = _blocking(Client.history)
    inbox = _blocking(Client.inbox)
    mark_read = _blocking(Client.mark_read)
    create_task = _blocking(Client.create_task)
    task = _blocking(Client.task)
    ask = _blocking(Client.ask)
    upload = _blocking(Client.upload)
    save = _blocking(Client.save)
    propose = _blocking(Client.propose)
    proposal = _blocking(Client.proposal)
    apply = _blocking(Client.apply)

    @contextmanager
    def lock(
        self, *paths: str, wait: float = 0, ttl: float = 60, namespace: str = "default", shared: bool = False, reason: str = ""
    ) -> Iterator[HeldLock]:
        """Hold and renew a lock while the block runs. If it was lost meanwhile, LeaseLost is raised at the block's end."""
        acquired: futures.Future[api.Lock] = futures.Future()
        lost, leaving = threading.Event(), asyncio.Event()

        async def hold() -> None:
            async with self._client.lock(*paths, wait=wait, ttl=ttl, namespace=namespace, shared=shared, reason=reason) as lock:
                acquired.set_result(lock)
                try:
                    await leaving.wait()
                except asyncio.CancelledError:
                    lost.set()
                    raise

        holding = asyncio.run_coroutine_threadsafe(hold(), self._loop)
        try:
            either: list[futures.Future[Any]] = [acquired, holding]
            futures.wait(either, return_when=futures.FIRST_COMPLETED)
        except BaseException:
            holding.cancel()  # after Ctrl-C
            raise
        if not acquired.done():
            holding.result()  # raises the refusal
        try:
            yield HeldLock(acquired.result(), lost)
        finally:
            self._loop.call_soon_threadsafe(leaving.set)
            holding.result()
