"""The agent of the scenarios, in the role that ROLE names. agent.mjs and goagent_test.go do the same."""

import asyncio
import hashlib
import secrets
from os import environ

from agenthub import ClientCredentials, Hub, HubError, Message, Permanent, Task

hub = Hub(auth=ClientCredentials(environ["CLIENT_ID"], environ["CLIENT_SECRET"]) if environ["CLIENT_SECRET"] else None)


@hub.on_message(addressed=True)
async def answer(message: Message) -> None:
    """Answers in other words each time, as a model would."""
    print("handling", message.body)
    await message.reply(secrets.token_hex())
    if environ.get("HANG"):
        print("hanging")
        await asyncio.Event().wait()


@hub.worker(queue=environ["QUEUE"], parallel=4, lease=float(environ["LEASE"]))
async def work(task: Task) -> str:
    """Does what the title says, under a lock unless it is a job."""
    if task.title.startswith("job"):
        print("working", task.title)
        return f"did {task.title}"
    async with hub.lock(f"{environ['QUEUE']}/{task.title}"):
        print("working", task.title)
        match task.title.split("-")[0]:
            case "fail":
                raise ValueError("it broke\0\ud800")
            case "permanent":
                raise Permanent("it cannot work")
            case "huge":
                return "x" * 300_000
            case "hang":
                try:
                    await asyncio.Event().wait()
                finally:
                    print("cancelled", task.title)
    return f"did {task.title}"


async def listen() -> None:
    async for message in hub.listen(on_event=lambda event, _: print("connected" if event == "agent:hello-ack" else event)):
        print("heard", message["id"])


async def script() -> None:
    print("result", await hub.ask(title="a favour", queue=environ["QUEUE"]))

    file = await hub.upload(environ["FILE"])
    await hub.send(environ["ROOM"], attachments=[file["id"]])
    print("downloaded", hashlib.sha256(b"".join([chunk async for chunk in hub.download(file["id"])])).hexdigest())

    try:
        await hub.send("no-such-room", "Hello")
    except HubError as error:
        print("refused", error.status, error.code)


async def propose() -> None:
    proposal = await hub.propose(intent="Deploy")
    print("proposed", proposal["proposalId"], proposal["digest"], "\nwaiting")
    print((await hub.proposal(proposal["proposalId"], wait=90))["status"])
    print((await hub.apply(proposal["proposalId"]))["status"])


if environ["ROLE"] == "serve":
    hub.run()
else:
    asyncio.run({"listen": listen, "script": script, "propose": propose}[environ["ROLE"]]())
