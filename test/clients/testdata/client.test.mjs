// What the shared scenarios leave out, because the Go client has no counterpart.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { EventEmitter, once } from "node:events";
import { after, test } from "node:test";
import { inspect } from "node:util";
import { api, Hub, Permanent } from "agenthub-client";
import { startHub } from "agenthub-client/testing";

const server = await startHub({ AGENTHUB_MAX_FILE_MIB: "1" });
after(server.stop);
const ada = await server.agent("ada");
const newHub = () => new Hub({ url: server.url, auth: ada.token, log: { warn() {}, error() {} } });

async function newRoom(t) {
  const { id } = await server.room(`room-${randomUUID()}`, ada);
  t.after(() => server.admin.request(api.deleteRoom(id)));
  return id;
}

async function whileServing(hub, body) {
  const stopping = new AbortController();
  await Promise.all([hub.serve(stopping.signal), body().finally(() => stopping.abort())]);
}

test("a failing handler holds up only its room", async (t) => {
  const [stuck, other] = [await newRoom(t), await newRoom(t)];
  for (const body of ["flaky", "hopeless", "too long", "last"]) await server.admin.send(stuck, body);
  await server.admin.send(other, "elsewhere");
  const [seen, events] = [[], new EventEmitter()];
  const hub = newHub().onMessage({}, async ({ body, reply }) => {
    seen.push(body);
    if (body === "hopeless") throw new Permanent("no");
    await reply(body === "too long" ? "x".repeat(20_000) : `first to ${body}`);
    if (body === "flaky" && !seen.includes("elsewhere")) throw new Error("the model is down");
    await reply(`second to ${body}`);
    events.emit(body);
  });
  await whileServing(hub, () => once(events, "last"));
  assert.deepEqual(seen, ["flaky", "elsewhere", "flaky", "hopeless", "too long", "last"]);
  const replies = (await hub.history(stuck, { after: 4 })).messages.map(({ body }) => body);
  assert.deepEqual(replies, ["first to flaky", "second to flaky", "first to last", "second to last"]);
  assert.deepEqual((await hub.inbox()).messages, [], "a handler that has returned is marked read despite the stop");
});

test("a reply waits for a paused room", async (t) => {
  const room = await newRoom(t);
  await server.admin.request(api.updateRoom(room, { maxAgentTurns: 1 }));
  await server.admin.send(room, "question");
  await ada.client.send(room, "this spends the budget");
  const events = new EventEmitter();
  const hub = newHub().onMessage({}, async ({ body, reply }) => {
    await reply("answer").catch((error) => (events.emit(error.code), Promise.reject(error)));
    events.emit("answered", body);
  });
  await whileServing(hub, async () => {
    await once(events, "ROOM_PAUSED");
    const [[answered]] = await Promise.all([once(events, "answered"), server.admin.send(room, "go on")]);
    assert.equal(answered, "question");
  });
});

test("the kill switch aborts a handler, which runs again afterwards", async (t) => {
  await server.admin.send(await newRoom(t), "question");
  const [reasons, events] = [[], new EventEmitter()];
  const hub = newHub().onMessage({}, async (_, signal) => {
    if (reasons.length > 0) return events.emit("again");
    await Promise.all([once(signal, "abort"), server.admin.request(api.setHubKillSwitch({ enabled: false }))]);
    reasons.push(signal.reason.code);
    await server.admin.request(api.setHubKillSwitch({ enabled: true }));
    throw signal.reason;
  });
  await whileServing(hub, () => once(events, "again"));
  assert.deepEqual(reasons, ["AGENT_KILLED"]);
});

test("listening resumes more rooms than a URL can name", async (t) => {
  const rooms = await Promise.all(Array.from({ length: 101 }, () => newRoom(t)));
  const last = rooms.at(-1);
  for (const body of ["handled", "missed"]) await server.admin.send(last, body);
  await ada.client.markRead(last, 2);
  const messages = ada.client.listen({ after: Object.fromEntries(rooms.map((room) => [room, room === last ? 1 : 0])) });
  assert.equal((await messages.next()).value.body, "missed");
  await ada.client.send(last, "live");
  assert.equal((await messages.next()).value.body, "live");
  await messages.return();
});

test("a task has progress, files and a reason", async () => {
  const hub = newHub().worker({ queue: "files" }, async (task) => {
    if (task.input === null) throw new Permanent("no input");
    await task.progress("half");
    task.resultFiles.push((await hub.upload(new Blob([task.input]).stream(), { name: "out.txt" })).id);
  });
  await whileServing(hub, async () => {
    const task = await hub.task((await hub.createTask({ title: "t", queue: "files", input: "é" })).id, { wait: 90 });
    assert.deepEqual([task.status, task.progress, task.attachments[0].size], ["done", "half", 2]);
    await assert.rejects(hub.ask({ title: "t", queue: "files" }), /is failed: no input/);
    await assert.rejects(hub.ask({ title: "t", queue: "unserved" }, { wait: 0.1 }), /is ready/);
  });
});

test("a lock keeps others out until its work has ended", async () => {
  const contend = () => server.admin.withLock({ paths: ["a"], wait: 0.1 }, () => "got it");
  await ada.client.withLock({ paths: ["a"] }, () => assert.rejects(contend(), { code: "LOCK_HELD" }));
  assert.equal(await contend(), "got it");
});

test("bad input is refused clearly, and secrets stay hidden", async () => {
  await assert.rejects(ada.client.send("..", "Hello"), { code: "VALIDATION_ERROR" });
  await assert.rejects(ada.client.send("a/b?c", "Hello"), { code: "ROOM_NOT_FOUND" });
  await assert.rejects(ada.client.createTask({ title: "t", input: 1n }), { code: "VALIDATION_ERROR" });
  await assert.rejects(ada.client.upload(new Blob([new Uint8Array(20_000_000)])), { code: "PAYLOAD_TOO_LARGE" });
  await assert.rejects(ada.client.createTask({ title: "" }), ({ details, requestId }) => Boolean(details.title && requestId));
  await assert.rejects(startHub({}, "no-such-program"), /put the hub's binary on PATH/);
  assert.throws(() => new Hub({ url: "localhost:3000", auth: ada.token }), /must look like/);
  assert.ok(!inspect(ada.client, { depth: 9 }).includes(ada.token));
});
