"""What the shared scenarios leave out, because the Go client has no counterpart."""

import asyncio
import io
import secrets
from contextlib import aclosing, asynccontextmanager

import pytest

from agenthub import AgentHubError, Hub, HubError, LeaseLost, Permanent, SyncHub, TaskNotDone, api
from agenthub.testing import start_hub


@pytest.fixture(scope="module")
def server():
    with start_hub(AGENTHUB_MAX_FILE_MIB="1") as server:
        yield server


@pytest.fixture(scope="module")
def ada(server):
    return server.agent("ada")


@pytest.fixture
def hub(server, ada):
    return Hub(server.url, ada.token)


@pytest.fixture
def new_room(server, ada):
    rooms = []

    def create(**fields):
        body = {"slug": secrets.token_hex(8), "name": "Room", "members": ["ada"], **fields}
        rooms.append(server.admin.request(api.create_room(body))["id"])
        return rooms[-1]

    yield create
    for room in rooms:
        server.admin.request(api.delete_room(room))


@asynccontextmanager
async def serving(hub):
    async with hub:
        task = asyncio.ensure_future(hub.serve())
        yield
        task.cancel()
        with pytest.raises(asyncio.CancelledError):
            await task


def test_a_failing_handler_holds_up_only_its_room(server, hub, new_room):
    stuck, other = new_room(), new_room()
    for room, body in ((stuck, "flaky"), (stuck, "hopeless"), (stuck, "too long"), (stuck, "last"), (other, "elsewhere")):
        server.admin.send(room, body)
    seen, done = [], asyncio.Event()

    @hub.on_message()
    async def answer(message):
        seen.append(message.body)
        if message.body == "hopeless":
            raise Permanent("no")
        await message.reply("x" * 20_000 if message.body == "too long" else f"first to {message.body}")
        if message.body == "flaky" and "elsewhere" not in seen:
            raise OSError("the model is down")
        await message.reply(f"second to {message.body}")
        if message.body == "last":
            done.set()

    async def main():
        async with serving(hub):
            await done.wait()

    asyncio.run(main())
    assert seen == ["flaky", "elsewhere", "flaky", "hopeless", "too long", "last"]
    replies = [m["body"] for m in server.admin.history(stuck, after=4)["messages"]]
    assert replies == ["first to flaky", "second to flaky", "first to last", "second to last"]


def test_a_reply_waits_for_a_paused_room(server, ada, hub, new_room):
    room = new_room(maxAgentTurns=1)
    server.admin.send(room, "question")
    ada.client.send(room, "this spends the budget")
    outcomes = asyncio.Queue()

    @hub.on_message()
    async def answer(message):
        try:
            outcomes.put_nowait((message.body, (await message.reply("answer"))["body"]))
        except HubError as error:
            outcomes.put_nowait(error.code)
            raise

    async def main():
        async with serving(hub):
            assert await outcomes.get() == "ROOM_PAUSED"
            server.admin.send(room, "go on")
            assert await outcomes.get() == ("question", "answer")

    asyncio.run(main())


def test_the_kill_switch_cancels_a_handler_and_a_stray_cancellation_is_an_error(server, hub, new_room):
    server.admin.send(new_room(), "question")
    runs = []

    @hub.on_message()
    async def answer(message):
        runs.append(message.body)
        if len(runs) == 2:
            raise asyncio.CancelledError
        server.admin.request(api.set_hub_kill_switch({"enabled": False}))
        try:
            await asyncio.Event().wait()
        finally:
            server.admin.request(api.set_hub_kill_switch({"enabled": True}))

    with pytest.raises(RuntimeError, match="CancelledError"):
        hub.run()
    assert runs == ["question", "question"]


def test_listening_resumes_more_rooms_than_a_url_can_name(server, ada, hub, new_room):
    rooms = [new_room() for _ in range(101)]
    for body in ("handled", "missed"):
        server.admin.send(rooms[-1], body)
    ada.client.mark_read(rooms[-1], 2)

    async def main():
        async with hub, aclosing(hub.listen(after=dict.fromkeys(rooms, 0) | {rooms[-1]: 1})) as messages:
            assert (await anext(messages))["body"] == "missed"
            await hub.send(rooms[-1], "live")
            assert (await anext(messages))["body"] == "live"

    asyncio.run(main())


def test_a_task_has_progress_files_and_a_reason(hub):
    @hub.worker(queue="files")
    async def work(task):
        if task.input is None:
            raise Permanent("no input")
        await task.progress("half")
        task.result_files.append((await hub.upload(task.input.encode(), name="out.txt"))["id"])

    async def main():
        async with serving(hub):
            task = await hub.task((await hub.create_task(title="t", queue="files", input="é"))["id"], wait=90)
            assert (task["status"], task["progress"], task["attachments"][0]["size"]) == ("done", "half", 2)
            with pytest.raises(TaskNotDone, match="is failed: no input"):
                await hub.ask(title="t", queue="files")
            with pytest.raises(TaskNotDone, match="is ready"):
                await hub.ask(title="t", queue="unserved", wait=0.1)

    asyncio.run(main())


def test_a_script_holds_and_loses_a_lock(server, ada):
    with ada.client.lock("a") as held:
        with pytest.raises(HubError) as refusal, server.admin.lock("a", wait=0.1):
            pass
        assert (refusal.value.code, refusal.value.details["lockId"]) == ("LOCK_HELD", held.lock["id"])
    with pytest.raises(LeaseLost), ada.client.lock("a", ttl=3) as held:
        server.admin.request(api.release_lock(held.lock["id"]))
        assert held.lost.wait(60)


def test_a_download_replaces_its_target_only_if_it_is_whole(ada, tmp_path):
    content, target = secrets.token_bytes(500_000), tmp_path / "target"
    file = ada.client.upload(io.BytesIO(content))
    ada.client.save(file["id"], target)
    ada.client.request(api.delete_file(file["id"]))
    with pytest.raises(HubError):
        ada.client.save(file["id"], target)
    assert target.read_bytes() == content
    assert list(tmp_path.iterdir()) == [target]


def test_bad_input_is_refused_clearly(server, ada):
    for call, code in (
        (lambda: ada.client.send("..", "Hello"), "VALIDATION_ERROR"),
        (lambda: ada.client.send("a/b?c", "Hello"), "ROOM_NOT_FOUND"),
        (lambda: ada.client.create_task(title="t", input=float("nan")), "VALIDATION_ERROR"),
        (lambda: ada.client.upload(bytes(20_000_000)), "PAYLOAD_TOO_LARGE"),
    ):
        with pytest.raises(HubError) as refusal:
            call()
        assert refusal.value.code == code
    with pytest.raises(HubError) as refusal:
        ada.client.create_task(title="")
    assert "title" in refusal.value.details and refusal.value.request_id
    with pytest.raises(ValueError, match="must look like"):
        Hub("localhost:3000", ada.token)
    with SyncHub(server.url + "/console", "token") as lost, pytest.raises(AgentHubError):
        lost.me()
