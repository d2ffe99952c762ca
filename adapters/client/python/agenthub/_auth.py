import asyncio
import os
import re
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

import httpx

from . import api
from ._errors import AgentHubError, Unreachable

AssertionSource: TypeAlias = Callable[[str], Awaitable[str]]
"""Gets the hub's URL, and returns a JWT."""


def _checked(secret: str) -> str:
    if not re.fullmatch(r"[!-~]+", secret.strip()):
        raise ValueError("the token or secret is empty, or has a space or a character outside ASCII")
    return secret.strip()


@dataclass
class _Token:
    token: str = field(repr=False)

    def __post_init__(self) -> None:
        self.token = _checked(self.token)


class Bearer(_Token):
    """Sends a token of any kind unchanged, and never renews it."""


class ApiToken(_Token):
    """Trades an API token for session tokens."""


@dataclass
class ClientCredentials:
    """Gets access tokens with a client secret. Without a scope, they carry all that the agent's role allows."""

    client_id: str
    client_secret: str = field(repr=False)
    scope: str = ""

    async def grant(self, hub_url: str) -> api.Grant:
        secret = _checked(self.client_secret)
        return {"grant_type": "client_credentials", "client_id": self.client_id, "client_secret": secret, "scope": self.scope}


@dataclass
class WorkloadIdentity:
    """Gets access tokens with a JWT of an issuer that the agent trusts. Each login asks `assertion` for one."""

    client_id: str
    assertion: AssertionSource
    scope: str = ""

    async def grant(self, hub_url: str) -> api.Grant:
        return {
            "grant_type": "urn:ietf:params:oauth:grant-type:jwt-bearer",
            "client_id": self.client_id,
            "assertion": _checked(await self.assertion(hub_url)),
            "scope": self.scope,
        }


def assertion_file(path: str | os.PathLike[str]) -> AssertionSource:
    """An assertion for WorkloadIdentity from a file that is kept fresh, as in Kubernetes."""
    return lambda _: asyncio.to_thread(Path(path).read_text)


async def github_actions(audience: str) -> str:
    """An assertion for WorkloadIdentity in a job with the permission `id-token: write`."""
    address, token = os.environ.get("ACTIONS_ID_TOKEN_REQUEST_URL"), os.environ.get("ACTIONS_ID_TOKEN_REQUEST_TOKEN")
    if not address or not token:
        raise AgentHubError("set AGENTHUB_ASSERTION_FILE, or in GitHub Actions allow `id-token: write`")
    try:
        async with httpx.AsyncClient(timeout=30, headers={"Authorization": f"Bearer {token}"}) as http:
            response = await http.get(httpx.URL(address).copy_set_param("audience", audience))
    except httpx.TransportError as error:
        raise Unreachable(f"no answer from GitHub Actions: {error}", sent=False) from error
    if not response.is_success:
        raise (Unreachable if response.is_server_error else AgentHubError)(f"GitHub Actions answered {response.status_code}")
    return str(response.json()["value"])


Auth: TypeAlias = Bearer | ApiToken | ClientCredentials | WorkloadIdentity


def resolve(auth: Auth | str | None) -> Auth:
    """Take a bare token by its form, and look in the environment if nothing is given."""
    if auth is None:
        auth = _from_environment()
    if isinstance(auth, str):
        return ApiToken(auth) if auth.strip().startswith(("ah_live_", "agt_")) else Bearer(auth)
    return auth


def _from_environment() -> Auth | str:
    if token := os.environ.get("AGENTHUB_TOKEN"):
        return token
    if path := os.environ.get("AGENTHUB_TOKEN_FILE"):
        return Path(path).read_text()
    if client_id := os.environ.get("AGENTHUB_CLIENT_ID"):
        path = os.environ.get("AGENTHUB_ASSERTION_FILE")
        return WorkloadIdentity(client_id, assertion_file(path) if path else github_actions)
    raise ValueError("set AGENTHUB_TOKEN, or pass auth; `agenthub tokens issue NAME` makes a token")
