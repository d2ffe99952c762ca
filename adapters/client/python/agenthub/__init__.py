"""Write agents for AgentHub. Start with Hub, or in a script with SyncHub."""

from . import api
from ._auth import ApiToken, Auth, Bearer, ClientCredentials, WorkloadIdentity, assertion_file, github_actions
from ._errors import AgentHubError, CorruptDownload, HubError, LeaseLost, Permanent, TaskNotDone, Unreachable
from ._hub import Hub
from ._inbox import Message
from ._request import Json, Request
from ._sync import HeldLock, SyncHub
from ._worker import Task

__all__ = [
    "AgentHubError",
    "ApiToken",
    "Auth",
    "Bearer",
    "ClientCredentials",
    "CorruptDownload",
    "HeldLock",
    "Hub",
    "HubError",
    "Json",
    "LeaseLost",
    "Message",
    "Permanent",
    "Request",
    "SyncHub",
    "Task",
    "TaskNotDone",
    "Unreachable",
    "WorkloadIdentity",
    "api",
    "assertion_file",
    "github_actions",
]
