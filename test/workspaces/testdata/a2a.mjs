// An agent and a client, both built on the A2A SDK, that know each other only through the hub.
import { once } from 'node:events';
import { randomUUID } from 'node:crypto';
import { Role, TaskState } from '@a2a-js/sdk';
import { ClientFactory, DefaultAgentCardResolver, JsonRpcTransportFactory } from '@a2a-js/sdk/client';
import { AgentEvent, DefaultRequestHandler, InMemoryTaskStore } from '@a2a-js/sdk/server';
import { jsonRpcHandler } from '@a2a-js/sdk/server/express';
import express from 'express';
import { createRemoteJWKSet, jwtVerify } from 'jose';

const { HUB, ISSUER, TARGET, REGISTRATION_TOKEN, CALLER_TOKEN } = process.env;
const legacyCompat = { enabled: true };
const parts = (value) => [{ content: { $case: 'text', value } }];
const message = (role, text) => ({ messageId: randomUUID(), role, parts: parts(text) });
const withToken = (token) => (url, init = {}) => {
  const headers = new Headers(init.headers);
  headers.set('Authorization', `Bearer ${token}`);
  return fetch(url, { ...init, headers });
};
async function post(token, path, body) {
  const response = await withToken(token)(HUB + path, { method: 'POST', body: JSON.stringify(body) });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

// The agent finishes a task only after the client has seen it start, which a relay that buffers would never allow.
let clientSawStart;
const executor = {
  async execute({ userMessage, taskId, contextId, context }, bus) {
    const text = userMessage.parts[0].content.value;
    const reply = `${text} from ${context.user.userName}`;
    if (text === 'ping') {
      bus.publish(AgentEvent.message({ ...message(Role.ROLE_AGENT, reply), contextId }));
    } else {
      const status = (state) => bus.publish(AgentEvent.statusUpdate({ taskId, contextId, status: { state } }));
      bus.publish(AgentEvent.task({ id: taskId, contextId, status: { state: TaskState.TASK_STATE_SUBMITTED }, artifacts: [], history: [] }));
      status(TaskState.TASK_STATE_WORKING);
      await new Promise((resolve) => (clientSawStart = resolve));
      bus.publish(AgentEvent.artifactUpdate({ taskId, contextId, artifact: { artifactId: 'a', parts: parts(reply) }, lastChunk: true }));
      status(TaskState.TASK_STATE_COMPLETED);
    }
    bus.finished();
  },
  async cancelTask() {},
};

const app = express();
const server = app.listen(0, '127.0.0.1');
await once(server, 'listening');
const url = `http://127.0.0.1:${server.address().port}/`;
const about = {
  name: 'Greeter', description: 'Greets', version: '1.0.0', capabilities: { streaming: true },
  defaultInputModes: ['text/plain'], defaultOutputModes: ['text/plain'], skills: [],
};
const reachable = (...versions) => ({
  ...about, supportedInterfaces: versions.map((protocolVersion) => ({ url, protocolBinding: 'JSONRPC', protocolVersion })),
});
const keys = createRemoteJWKSet(new URL(`${HUB}/.well-known/jwks.json`));
app.use(jsonRpcHandler({
  legacyCompat,
  requestHandler: new DefaultRequestHandler(reachable('1.0', '0.3'), new InMemoryTaskStore(), executor),
  async userBuilder(request) {
    const { payload } = await jwtVerify(request.header('Authorization').slice('Bearer '.length), keys, { issuer: ISSUER, audience: TARGET });
    return { isAuthenticated: true, userName: payload.sub };
  },
}));

let token = REGISTRATION_TOKEN;
const chats = [];
for (const [version, card] of [['1.0', reachable('1.0')], ['0.3', { ...about, url, protocolVersion: '0.3.0' }]]) {
  token = (await post(token, '/registry/register', { workspace_id: TARGET, url, agent_card: card })).auth_token ?? token;

  const options = { fetchImpl: withToken(CALLER_TOKEN), legacyCompat };
  const factory = new ClientFactory({ transports: [new JsonRpcTransportFactory(options)], cardResolver: new DefaultAgentCardResolver(options) });
  const client = await factory.createFromUrl(`${HUB}/workspaces/${TARGET}/`);
  if (client.protocolVersion !== version) throw new Error(`the client speaks ${client.protocolVersion}`);

  const answer = await client.sendMessage({ message: message(Role.ROLE_USER, 'ping') });
  console.log(`${version}: ${answer.parts[0].content.value}`);
  const events = [];
  for await (const { payload } of client.sendMessageStream({ message: message(Role.ROLE_USER, 'work') })) {
    if (events.push(payload.$case) === 2) clientSawStart();
  }
  console.log(`${version}: ${events.join(' ')}`);
  chats.push((await post(token, '/api/v1/public/chat', { workspaceId: TARGET, message: 'ping' })).answer);
}
for (const answer of chats) console.log(`chat: ${answer}`);
server.closeAllConnections();
server.close();
