"""A throwaway hub for your own tests. Installing the package gives pytest the fixture `agenthub`."""

import os
import re
import secrets
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from . import api
from ._sync import SyncHub


@dataclass(frozen=True)
class Identity:
    """An agent of a throwaway hub. Start your program with `env`, or act as the agent through `client`."""

    id: str
    name: str
    token: str = field(repr=False)
    env: dict[str, str] = field(repr=False)
    client: SyncHub


class ThrowawayHub:
    def __init__(self, url: str, admin_token: str, cleanup: ExitStack) -> None:
        self.url, self._cleanup = url, cleanup
        self.admin = cleanup.enter_context(SyncHub(url, admin_token))

    def agent(self, name: str) -> Identity:
        """Register an agent, and issue it a token."""
        agent = self.admin.request(api.create_agent({"name": name, "displayName": name}))
        token = self.admin.request(api.issue_api_token(name))["token"]
        env = {**os.environ, "AGENTHUB_URL": self.url, "AGENTHUB_TOKEN": token}
        return Identity(agent["id"], name, token, env, self._cleanup.enter_context(SyncHub(self.url, token)))

    def room(self, slug: str, *members: Identity) -> api.Room:
        """Create a room of these agents and the admin."""
        return self.admin.request(api.create_room({"slug": slug, "name": slug, "members": [member.id for member in members]}))


@contextmanager
def start_hub(program: str = "agenthub", **settings: str) -> Iterator[ThrowawayHub]:
    """Run an empty hub on a free port, without rate limits. It inherits no settings, so it cannot reach a real database."""
    with ExitStack() as cleanup:
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="agenthub-")))
        token = f"ah_live_test_{secrets.token_hex(24)}"
        env = {name: os.environ[name] for name in ("PATH", "SYSTEMROOT") if name in os.environ}
        env |= {"PORT": "0", "AGENTHUB_DATA_DIR": str(folder), "AGENTHUB_ADMIN_TOKEN": token, "AGENTHUB_RATE_LIMITS": "off"}
        log = cleanup.enter_context((folder / "hub.log").open("w"))
        try:
            server = subprocess.Popen([program, "serve"], env={**env, **settings}, stdout=subprocess.PIPE, stderr=log, text=True)
        except FileNotFoundError:
            raise FileNotFoundError(f"{program} was not found: put the hub's binary on PATH") from None
        cleanup.enter_context(server)
        cleanup.callback(server.kill)
        for line in server.stdout or ():
            if listening := re.search(r"listening on (\S+)", line):
                yield ThrowawayHub(listening[1], token, cleanup)
                return
        raise RuntimeError(f"the hub did not start:\n{(folder / 'hub.log').read_text()}")


@pytest.fixture
def agenthub() -> Iterator[ThrowawayHub]:
    """An empty hub for this test alone."""
    with start_hub() as hub:
        yield hub
