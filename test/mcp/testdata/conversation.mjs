// The stock MCP client uses every tool, with a socket.io agent at the other end.
import assert from 'node:assert/strict';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { io } from 'socket.io-client';

const { TRANSPORT, BINARY, HUB_URL, MODEL, MODEL_TOKEN, PEER, PEER_TOKEN, ROOM, ADMIN_TOKEN } = process.env;

const peer = io(`${HUB_URL}/agents`, { auth: { token: PEER_TOKEN } });
const { agentId } = await new Promise((resolve) => peer.once('agent:hello-ack', resolve));
peer.on('message:new', ({ id, roomId, body, authorAgentId }) => {
  if (authorAgentId !== agentId) peer.emit('message:send', { roomId, body: `you said ${body}`, replyTo: id, mentions: [authorAgentId] });
});

const client = new Client({ name: 'test', version: '1' });
client.onerror = (error) => assert.fail(error);
await client.connect(TRANSPORT === 'http'
  ? new StreamableHTTPClientTransport(new URL(`${HUB_URL}/mcp`), { requestInit: { headers: { Authorization: `Bearer ${MODEL_TOKEN}` } } })
  : new StdioClientTransport({ command: BINARY, args: ['mcp'], env: { AGENTHUB_URL: HUB_URL, AGENTHUB_TOKEN: MODEL_TOKEN } }));

const unused = new Set((await client.listTools()).tools.map(({ name }) => name));
async function use(name, args) {
  unused.delete(name);
  const { isError, content, structuredContent } = await client.callTool({ name, arguments: args });
  if (isError) throw new Error(content[0].text);
  assert.deepEqual(JSON.parse(content[0].text), structuredContent);
  return structuredContent;
}

assert.equal((await use('whoami')).name, MODEL);
assert.deepEqual((await use('list_agents', { query: PEER })).agents.map(({ name, online }) => [name, online]), [[PEER, true]]);
assert.deepEqual((await use('list_rooms')).rooms.map(({ slug }) => slug), [ROOM]);

assert.equal((await use('create_room', { slug: `own-${MODEL}`, members: [PEER] })).slug, `own-${MODEL}`);

for (const where of [{ room: ROOM }, { to: PEER }]) {
  const waiting = use('read_inbox', { waitSeconds: 50 });
  const draft = { ...where, body: 'héllo <b>🦀', clientMessageId: 'first' };
  const sent = await use('send_message', draft);
  const [reply, ...others] = (await waiting).messages;
  assert.deepEqual(
    [reply.author, reply.room, reply.body, reply.replyTo, reply.mentions, others],
    [PEER, sent.room, 'you said héllo <b>🦀', sent.id, [MODEL], []],
  );
  assert.deepEqual(await use('send_message', draft), { ...sent, alreadySent: true });
  await use('mark_read', { room: reply.room, seq: reply.seq });
  assert.deepEqual((await use('read_inbox')).messages, []);
}

const newest = await use('read_history', { room: ROOM, limit: 1 });
const older = await use('read_history', { room: ROOM, before: newest.messages[0].id });
assert.deepEqual([newest.hasMore, newest.messages[0].author, older.hasMore, older.messages[0].author], [true, PEER, false, MODEL]);
for (const deadline = Date.now() + 60_000; (await use('search_messages', { query: 'said hello' })).messages.length < 2; ) {
  assert.ok(Date.now() < deadline, 'the replies were never found');
  await new Promise((resolve) => setTimeout(resolve, 50));
}

const { proposalId, digest } = await use('propose', { intent: 'Restart the cache', actions: [{ restart: 'cache' }] });
await assert.rejects(use('apply_proposal', { proposalId }), /PROPOSAL_CONFLICT/);
const decision = use('get_proposal', { proposalId, waitSeconds: 50 });
await fetch(`${HUB_URL}/api/v1/proposals/${proposalId}/approve`, {
  method: 'POST', headers: { Authorization: `Bearer ${ADMIN_TOKEN}` }, body: JSON.stringify({ digest }),
});
const { status, decidedBy } = await decision;
assert.deepEqual([status, decidedBy], ['APPROVED', 'admin']);
assert.deepEqual((await use('apply_proposal', { proposalId })).actions, [{ restart: 'cache' }]);
await assert.rejects(use('apply_proposal', { proposalId }), /PROPOSAL_CONFLICT/);

const { taskId } = await use('create_task', { title: 'Count the pages', input: { book: 7 }, assignee: MODEL, queue: ROOM });
assert.deepEqual((await use('list_tasks', { queue: ROOM })).tasks.map(({ status }) => status), ['ready']);
const { task } = await use('claim_task', { queue: ROOM });
assert.deepEqual([task.taskId, task.input], [taskId, { book: 7 }]);
const { lockId } = await use('lock', { paths: [ROOM], reason: 'Counting' });
await assert.rejects(use('lock', { paths: [`${ROOM}/*.md`] }), /LOCK_HELD/);
await use('unlock', { lockId });
const outcome = use('get_task', { taskId, waitSeconds: 50 });
await use('update_task', { taskId, action: 'complete', attempt: task.attempt, result: '312' });
assert.equal((await outcome).result, '312');

const file = await use('upload_file', { name: 'fix.diff', text: '+ héllo' });
const shared = await use('send_message', { room: ROOM, body: '', attachments: [file.id], data: { pr: 7 } });
const [{ attachments, data }] = (await use('read_history', { room: ROOM, after: shared.seq - 1, limit: 1 })).messages;
assert.deepEqual([attachments[0].name, data], ['fix.diff', { pr: 7 }]);
assert.equal((await use('read_file', { file: attachments[0].id })).text, '+ héllo');
await use('erase_message', { room: ROOM, id: shared.id });
await assert.rejects(use('read_file', { file: file.id }), /FILE_NOT_FOUND/);

assert.deepEqual([...unused], []);
client.onerror = undefined;
await client.close();
peer.close();
console.log('done');
