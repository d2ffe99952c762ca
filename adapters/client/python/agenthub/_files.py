import asyncio
import hashlib
import io
import os
import threading
from collections.abc import AsyncGenerator, Iterator
from contextlib import aclosing
from functools import partial
from pathlib import Path
from typing import BinaryIO, TypeAlias, cast

import httpx

from . import api
from ._connection import TIMEOUT, USER_AGENT, Connection, authorization, decode, read_error
from ._errors import AgentHubError, CorruptDownload, Unreachable
from ._request import Request, new_key

Content: TypeAlias = bytes | str | os.PathLike[str] | BinaryIO

CHUNK = 256 << 10


async def upload(connection: Connection, content: Content, name: str, content_type: str) -> api.File:
    if isinstance(content, str | os.PathLike):
        with await asyncio.to_thread(Path(content).open, "rb") as opened:
            return await upload(connection, opened, name or Path(content).name, content_type)
    source = io.BytesIO(content) if isinstance(content, bytes) else content
    start, touched = source.tell() if source.seekable() else None, False
    address = connection.address(Request("POST", "/api/v1/files", query={"name": name}))
    cancelled = threading.Event()

    def chunks() -> Iterator[bytes]:
        nonlocal touched
        touched = True
        while chunk := source.read(CHUNK):
            if cancelled.is_set():
                raise AgentHubError("the upload was cancelled")
            yield chunk

    # It runs on a thread, because asyncio drops a refusal that comes while the body is still being written.
    def attempt(token: str) -> api.File:
        if start is not None:
            source.seek(start)
        elif touched:
            raise AgentHubError("the upload failed, and its content cannot be read again")
        headers = {"Content-Type": content_type or "application/octet-stream", "User-Agent": USER_AGENT, **authorization(token)}
        with connection.network_errors():
            response = httpx.post(address, content=chunks(), headers=headers, verify=connection.tls, timeout=TIMEOUT)
        return cast(api.File, decode(response))

    try:
        # A repeat is safe, since a spare copy is never attached, and expires.
        return await connection.retrying(lambda token: asyncio.to_thread(attempt, token))
    finally:
        cancelled.set()


async def download(connection: Connection, file_id: str) -> AsyncGenerator[bytes, None]:
    file = await connection.call(api.get_file(file_id))
    digest, offset = hashlib.sha256(), 0
    while offset < file["size"]:
        opened_at = offset
        async with aclosing(await connection.retrying(partial(_open, connection, file_id, offset))) as response:
            try:
                with connection.network_errors():
                    async for chunk in response.aiter_bytes():
                        digest.update(chunk)
                        offset += len(chunk)
                        yield chunk
            except Unreachable:
                if offset == opened_at or not connection.retry_for:
                    raise
            else:
                break
    if digest.hexdigest() != file["sha256"]:
        raise CorruptDownload("the downloaded bytes do not match the file's SHA-256")


async def _open(connection: Connection, file_id: str, offset: int, token: str) -> httpx.Response:
    headers = authorization(token) | ({"Range": f"bytes={offset}-"} if offset else {})
    address = connection.address(Request("GET", "/api/v1/files/{}", [file_id]))
    with connection.network_errors():
        response = await connection.http.send(connection.http.build_request("GET", address, headers=headers), stream=True)
        if response.status_code != (206 if offset else 200):
            async with aclosing(response):
                raise read_error(response.status_code, response.headers, await response.aread() if response.is_error else b"")
    return response


async def save(connection: Connection, file_id: str, path: Path) -> None:
    unfinished = path.with_name(f".{new_key()}.part")
    try:
        with unfinished.open("xb") as target:
            async with aclosing(download(connection, file_id)) as chunks:
                async for chunk in chunks:
                    await asyncio.to_thread(target.write, chunk)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
