// Two agents talk through the stock socket.io client.
import assert from 'node:assert/strict';
import { io } from 'socket.io-client';

const { HUB_URL, ROOM_ID: roomId, ADA_ID, ADA_JWT, BOB_API_TOKEN } = process.env;
const transports = process.env.TRANSPORTS.split(',');

function connect(options) {
  const socket = io(`${HUB_URL}/agents`, { transports, forceNew: true, ...options });
  const events = [];
  socket.onAny((name, data) => events.push({ name, data }));
  const named = (name) => events.filter((event) => event.name === name).map((event) => event.data);
  return { socket, events, named };
}

async function until(what, done) {
  for (const deadline = Date.now() + 60_000; !done(); await new Promise((resolve) => setTimeout(resolve, 10))) {
    assert.ok(Date.now() < deadline, `gave up waiting until ${what}`);
  }
}

const ada = connect({ query: { token: ADA_JWT } });
const bob = connect({ auth: { token: BOB_API_TOKEN } });
await until('both are greeted', () => ada.events.length && bob.events.length);
assert.deepEqual(ada.events[0], { name: 'agent:hello-ack', data: { agentId: ADA_ID, rooms: [roomId], heads: { [roomId]: 0 } } });

// Sent at once, so that some are under way during an upgrade.
const bodies = Array.from({ length: 40 }, (_, n) => `héllo 🦀 \u001e ${n}`);
const acks = await Promise.all(bodies.map((body) => ada.socket.emitWithAck('message:send', { roomId, body })));
await until('every message arrives', () => bob.named('message:new').length === bodies.length);
assert.deepEqual(
  bob.named('message:new').map(({ id, seq, body, authorAgentId }) => [id, seq, body, authorAgentId]),
  bodies.map((body, n) => [acks[n].messageId, n + 1, body, ADA_ID]),
);
await until('the last transport is in use', () => bob.socket.io.engine.transport.name === transports.at(-1));

const history = await bob.socket.emitWithAck('message:history', { roomId, limit: 1 });
assert.deepEqual([history.messages[0].seq, history.hasMore], [bodies.length, true]);
assert.equal((await bob.socket.emitWithAck('room:list', {})).rooms[0].id, roomId);

bob.socket.emit('room:join', { roomId: 'no-such-room', requestId: 'join-1' });
await until('the join fails', () => bob.named('error').length);
assert.deepEqual([bob.named('error')[0].code, bob.named('error')[0].requestId], ['ROOM_NOT_FOUND', 'join-1']);

const late = connect({ extraHeaders: { Authorization: `Bearer ${BOB_API_TOKEN}` }, auth: { resume: `${roomId}:38` } });
await until('the rest is replayed', () => late.named('message:new').length === 2);
assert.deepEqual(late.named('message:new').map(({ seq }) => seq), [39, 40]);

const stranger = connect({ query: { token: 'wrong' } });
const reason = await new Promise((resolve) => stranger.socket.on('disconnect', resolve));
assert.equal(reason, 'io server disconnect');
assert.deepEqual(stranger.events.map(({ name, data }) => [name, data.code]), [['error', 'AUTH_FAILED']]);

console.log('done');
process.exit(0);
