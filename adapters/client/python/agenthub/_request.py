"""What the generated module builds on."""

import secrets
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeAlias, TypeVar

if sys.version_info >= (3, 11):
    from typing import NotRequired, Self, TypedDict, Unpack
else:
    from typing_extensions import NotRequired, Self, TypedDict, Unpack

__all__ = ["Json", "NotRequired", "Request", "Self", "TypedDict", "Unpack", "new_key"]

Json: TypeAlias = Any
"""A value whose shape is up to the agents, such as a task's input."""

Answer_co = TypeVar("Answer_co", covariant=True)


@dataclass(frozen=True)
class Request(Generic[Answer_co]):
    """A call of one route, not yet made. The route has a {} for each of the names."""

    method: str
    route: str
    names: Sequence[str] = ()
    body: object = field(default=None, repr=False)
    query: Mapping[str, object] | None = None

    @property
    def wait(self) -> float:
        """For how many seconds it asks the hub to hold the answer."""
        fields = self.body if isinstance(self.body, Mapping) else self.query or {}
        wait = fields.get("wait")
        return wait if isinstance(wait, int | float) else 0


def new_key() -> str:
    """Return an idempotency key. Keys sort by time, which keeps the hub's index of them compact."""
    return f"{time.time_ns() // 1_000_000:012x}{secrets.token_hex(10)}"
