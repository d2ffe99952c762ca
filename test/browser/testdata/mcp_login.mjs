// The TypeScript SDK, given only a URL, registers, sends its user to the browser, calls a tool and refreshes.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';

import { UnauthorizedError } from '@modelcontextprotocol/sdk/client/auth.js';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';

const listener = createServer((_, response) => response.setHeader('Content-Type', 'text/html').end('<main>Connected</main>'));
await once(listener.listen(0, '127.0.0.1'), 'listening');
const callback = once(listener, 'request');

const kept = {};
const redirectUrl = `http://127.0.0.1:${listener.address().port}/callback`;
const authProvider = {
  redirectUrl,
  clientMetadata: { client_name: process.env.CLIENT_NAME, redirect_uris: [redirectUrl], grant_types: ['authorization_code', 'refresh_token'] },
  state: () => 'the state',
  clientInformation: () => kept.client,
  saveClientInformation: (client) => { kept.client = client; },
  tokens: () => kept.tokens,
  saveTokens: (tokens) => { kept.tokens = tokens; },
  codeVerifier: () => kept.verifier,
  saveCodeVerifier: (verifier) => { kept.verifier = verifier; },
  redirectToAuthorization: (url) => console.log(`open ${url}`),
};
const newTransport = () => new StreamableHTTPClientTransport(new URL(process.env.MCP_URL), { authProvider });

const client = new Client({ name: 'test', version: '1' });
const first = newTransport();
await assert.rejects(client.connect(first), UnauthorizedError);
const answer = new URL((await callback)[0].url, redirectUrl).searchParams;
assert.equal(answer.get('state'), 'the state');
await first.finishAuth(answer.get('code'));

await client.connect(newTransport());
const whoami = async () => (await client.callTool({ name: 'whoami' })).structuredContent.name;
const name = await whoami();

const { refresh_token: firstRefreshToken } = kept.tokens;
kept.tokens.access_token = 'expired';
assert.equal(await whoami(), name);
assert.notEqual(kept.tokens.refresh_token, firstRefreshToken);

console.log(`acts as ${name}`);
await client.close();
listener.close().closeAllConnections();
