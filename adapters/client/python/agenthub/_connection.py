"""HTTP: logging in, and retrying what is safe to retry."""

import asyncio
import json
import os
import ssl
import time
from collections.abc import Awaitable, Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import TypeVar, cast
from urllib.parse import quote, urlsplit

import httpx

from . import api
from ._auth import ApiToken, Auth, Bearer, ClientCredentials, WorkloadIdentity, resolve
from ._errors import AgentHubError, HubError, Unreachable, has_status, is_transient, may_have_succeeded
from ._request import Request
from ._waiting import Backoff

T = TypeVar("T")

# Seconds of silence after which an attempt has failed, on top of any wait that it asks for.
TIMEOUT = 30.0
USER_AGENT = "agenthub-python"


class Connection:
    def __init__(self, url: str | None, auth: Auth | str | None, retry_for: float, tls: ssl.SSLContext | None) -> None:
        self.url = (url or os.environ.get("AGENTHUB_URL") or "http://localhost:3000").strip().rstrip("/")
        parts = urlsplit(self.url)
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.username or parts.query or parts.fragment:
            raise ValueError("the hub's URL must look like http://localhost:3000")
        self.retry_for = retry_for
        self._auth, self._tls = resolve(auth), tls
        self._http: httpx.AsyncClient | None = None
        self._token, self._renew_at, self._logging_in = "", 0.0, asyncio.Lock()

    @cached_property
    def tls(self) -> ssl.SSLContext:
        if self._tls:
            return self._tls
        context = httpx.create_ssl_context()
        if authority := os.environ.get("AGENTHUB_CA_FILE"):
            context.load_verify_locations(authority)
        return context

    @property
    def http(self) -> httpx.AsyncClient:
        # With a limit on connections, long polls could hold up the renewal of a lease.
        self._http = self._http or httpx.AsyncClient(
            verify=self.tls, timeout=TIMEOUT, limits=httpx.Limits(), headers={"User-Agent": USER_AGENT}
        )
        return self._http

    async def close(self) -> None:
        """Drop all that is tied to the event loop. A later call starts afresh."""
        http, self._http, self._logging_in = self._http, None, asyncio.Lock()
        if http:
            await http.aclose()

    async def call(self, request: Request[T], *, idempotent: bool | None = None) -> T:
        if idempotent is None:
            idempotent = request.method in ("GET", "PUT")
        return await self.retrying(lambda token: self._attempt(request, token), idempotent=idempotent)

    async def retrying(self, attempt: Callable[[str], Awaitable[T]], *, idempotent: bool = True) -> T:
        """Call attempt with a token, again and again while its error is transient and a repeat is safe."""
        pauses, deadline, logged_in_again = Backoff(), time.monotonic() + self.retry_for, False
        while True:
            token = ""
            try:
                token = await self.token()
                return await attempt(token)
            except AgentHubError as error:
                if token and has_status(error, 401) and self.discard(token) and not logged_in_again:
                    logged_in_again = True
                    continue
                pause, logged_in_again = pauses.next(error), False
                unsafe = token and not idempotent and may_have_succeeded(error)
                if not is_transient(error) or unsafe or time.monotonic() + pause > deadline:
                    raise
            await asyncio.sleep(pause)

    async def token(self) -> str:
        """Return the token to send, logging in when 80% of the last one's life is over."""
        if isinstance(self._auth, Bearer):
            return self._auth.token
        async with self._logging_in:
            if (started := time.monotonic()) >= self._renew_at:
                self._token, life = await self._log_in(self._auth)
                self._renew_at = started + life * 0.8
            return self._token

    async def _log_in(self, auth: ApiToken | ClientCredentials | WorkloadIdentity) -> tuple[str, int]:
        if isinstance(auth, ApiToken):
            session = await self._attempt(api.create_session({"apiToken": auth.token}), "")
            return session["jwt"], session["expiresIn"]
        access = await self._attempt(api.issue_access_token(await auth.grant(self.url)), "")
        return access["access_token"], access["expires_in"]

    def discard(self, token: str) -> bool:
        """Forget a token that the hub refused, and tell whether a login can replace it."""
        if token == self._token:
            self._renew_at = 0
        return not isinstance(self._auth, Bearer)

    def address(self, request: Request[object]) -> httpx.URL:
        for name in request.names:
            if name in ("", ".", ".."):  # these would reach another route
                raise HubError(400, "VALIDATION_ERROR", f"{name!r} is not a name or an id")
        path = request.route.format(*(quote(str(name), safe="") for name in request.names))
        given = {key: value for key, value in (request.query or {}).items() if value not in (None, "")}
        return httpx.URL(self.url + path, params={k: v if isinstance(v, str) else json.dumps(v) for k, v in given.items()})

    async def _attempt(self, request: Request[T], token: str) -> T:
        try:
            body = b"" if request.body is None else json.dumps(request.body, ensure_ascii=False, allow_nan=False).encode()
        except (TypeError, ValueError) as error:
            raise HubError(400, "VALIDATION_ERROR", f"the request cannot be written as JSON: {error}") from None
        headers = {"Content-Type": "application/json", **authorization(token)}
        with self.network_errors():
            response = await self.http.request(
                request.method, self.address(request), content=body, headers=headers, timeout=TIMEOUT + request.wait
            )
        return cast(T, decode(response))

    @contextmanager
    def network_errors(self) -> Iterator[None]:
        try:
            yield
        except httpx.TransportError as error:
            sent = not isinstance(error, httpx.ConnectError | httpx.ConnectTimeout)
            raise self.unreachable(error, sent=sent) from error

    def unreachable(self, error: BaseException, *, sent: bool = True) -> AgentHubError:
        cause: BaseException | None = error
        while cause:
            if isinstance(cause, ssl.SSLCertVerificationError):  # waiting would not help
                return AgentHubError(f"{self.url} is not trusted ({cause.verify_message}); see AGENTHUB_CA_FILE")
            cause = cause.__cause__ or cause.__context__
        return Unreachable(f"no answer from {self.url}: {str(error) or type(error).__name__}", sent=sent)


def authorization(token: str) -> dict[str, str]:
    return {"Authorization": f"Bearer {token}"} if token else {}


def decode(response: httpx.Response) -> object:
    if not response.is_success:
        raise read_error(response.status_code, response.headers, response.content)
    try:
        return response.json() if response.content else None
    except ValueError:
        raise read_error(response.status_code, response.headers, b"") from None


def read_error(status: int, headers: Mapping[str, str], body: bytes | bytearray) -> HubError:
    try:
        fields = json.loads(body)
        error = HubError(status, fields["code"], fields["message"], fields.get("details"))
    except (ValueError, KeyError, TypeError):
        error = HubError(status, "", f"the server answered {status}, and not as a hub does")
    error.request_id = headers.get("X-Request-Id", "")
    if (seconds := headers.get("Retry-After", "")).isdecimal():
        error.retry_after = int(seconds)
    return error
