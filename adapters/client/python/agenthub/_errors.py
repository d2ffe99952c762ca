from collections.abc import Mapping
from typing import Literal

from . import api


class AgentHubError(Exception):
    """The base of all that this package raises."""


class HubError(AgentHubError):
    """A refusal by the hub, or by a proxy in front of it. The code is empty if the answer was not the hub's."""

    def __init__(
        self,
        status: int,
        code: api.ErrorCode | Literal["", "AUTH_FAILED"],
        message: str,
        details: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(status, code, message)
        self.status = status
        self.code = code
        self.message = message
        self.details = details or {}
        """What is wrong with each field."""
        self.request_id = ""
        """Finds the request in the hub's log."""
        self.retry_after = 0.0
        """How many seconds the hub asked to wait."""

    def __str__(self) -> str:
        return f"{self.message} ({self.code})" if self.code else self.message


class Unreachable(AgentHubError):
    """No answer came. If `sent` is true, the hub may have carried out the request all the same."""

    def __init__(self, message: str, *, sent: bool = True) -> None:
        super().__init__(message)
        self.sent = sent


class LeaseLost(AgentHubError):
    """A task or a lock is no longer held, or may not be."""


class TaskNotDone(AgentHubError):
    """The task that `ask` made has failed, was cancelled, or is still open after the wait."""

    def __init__(self, task: api.Task) -> None:
        super().__init__(task)
        self.task = task

    def __str__(self) -> str:
        reason = f": {self.task['error']}" if self.task["error"] else ""
        return f"task {self.task['number']} is {self.task['status']}{reason}"


class CorruptDownload(AgentHubError):
    """The downloaded bytes do not match the file's SHA-256."""


class Permanent(AgentHubError):
    """Raise it in a handler when another attempt cannot help. A task then fails at once, and a message is skipped."""


def has_code(error: BaseException, *codes: api.ErrorCode) -> bool:
    return isinstance(error, HubError) and error.code in codes


def has_status(error: BaseException, *statuses: int) -> bool:
    return isinstance(error, HubError) and error.status in statuses


def is_transient(error: BaseException) -> bool:
    """Whether the same request may succeed later."""
    return isinstance(error, Unreachable) or has_status(error, 429, 502, 503, 504)


def is_outage(error: BaseException) -> bool:
    """Whether a running agent should wait for the hub to mend it."""
    return is_transient(error) or has_status(error, 500)


def is_invalid(error: BaseException) -> bool:
    return has_status(error, 400, 413)


def is_no_access(error: BaseException) -> bool:
    """Whether a room is gone, or the agent is no longer in it."""
    return has_code(error, "ROOM_NOT_FOUND", "FORBIDDEN")


def may_have_succeeded(error: BaseException) -> bool:
    """That includes a 503, which the hub answers when it does not know whether a commit went through."""
    return error.sent if isinstance(error, Unreachable) else not has_status(error, 429)
