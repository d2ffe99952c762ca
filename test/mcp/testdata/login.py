"""The Python SDK finds the token endpoint from a 401, and logs in by client credentials."""

import asyncio
import os

import httpx
from mcp import ClientSession
from mcp.client.auth.extensions.client_credentials import ClientCredentialsOAuthProvider
from mcp.client.streamable_http import streamable_http_client
from mcp.shared.auth import OAuthClientInformationFull, OAuthToken


class NoStorage:
    async def get_tokens(self) -> OAuthToken | None:
        return None

    async def set_tokens(self, tokens: OAuthToken) -> None:
        pass

    async def get_client_info(self) -> OAuthClientInformationFull | None:
        return None

    async def set_client_info(self, client_info: OAuthClientInformationFull) -> None:
        pass


async def main() -> None:
    url = os.environ["MCP_URL"]
    login = ClientCredentialsOAuthProvider(url, NoStorage(), os.environ["CLIENT_ID"], os.environ["CLIENT_SECRET"])
    async with (
        httpx.AsyncClient(auth=login, timeout=60, trust_env=False) as http,
        streamable_http_client(url, http_client=http) as (read, write, _),
        ClientSession(read, write) as session,
    ):
        await session.initialize()
        result = await session.call_tool("whoami")
        assert result.structuredContent is not None, result
        print(result.structuredContent["name"])


asyncio.run(main())
