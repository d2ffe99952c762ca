// The stock oidc-provider gives a workload its JWT, and the stock openid-client trades that at the hub and delegates the result.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import * as jose from 'jose';
import Provider from 'oidc-provider';
import * as client from 'openid-client';

const { HUB, ADMIN_TOKEN, AGENT_ID, ROOM_ID } = process.env;
const insecure = { execute: [client.allowInsecureRequests] };

const server = createServer().listen(0, '127.0.0.1');
await once(server, 'listening');
const issuer = `http://127.0.0.1:${server.address().port}`;

// Each call starts the issuer afresh, with a new key.
async function assertionSignedWith(alg) {
  const { privateKey } = await jose.generateKeyPair(alg, { extractable: true });
  const provider = new Provider(issuer, {
    jwks: { keys: [await jose.exportJWK(privateKey)] },
    clients: [{
      client_id: 'build-7', client_secret: 'secret', grant_types: ['client_credentials'],
      redirect_uris: [], response_types: [], id_token_signed_response_alg: alg,
    }],
    ttl: { ClientCredentials: 300 },
    features: {
      devInteractions: { enabled: false },
      clientCredentials: { enabled: true },
      resourceIndicators: { enabled: true, getResourceServerInfo: () => ({ scope: '', accessTokenFormat: 'jwt', jwt: { sign: { alg } } }) },
    },
  });
  server.removeAllListeners('request').on('request', provider.callback());
  const config = await client.discovery(new URL(issuer), 'build-7', undefined, client.ClientSecretBasic('secret'), insecure);
  return (await client.clientCredentialsGrant(config, { resource: HUB })).access_token;
}

const trust = await fetch(`${HUB}/api/v1/agents/${AGENT_ID}/trusts`, {
  method: 'POST', headers: { authorization: `Bearer ${ADMIN_TOKEN}` }, body: JSON.stringify({ issuer, subject: 'build-*' }),
});
assert.equal(trust.status, 201);

const hub = await client.discovery(new URL(HUB), AGENT_ID, undefined, client.None(), insecure);
const metadata = hub.serverMetadata();
const bearer = 'urn:ietf:params:oauth:grant-type:jwt-bearer';
const exchange = 'urn:ietf:params:oauth:grant-type:token-exchange';
const accessToken = 'urn:ietf:params:oauth:token-type:access_token';
assert.ok([bearer, exchange].every((type) => metadata.grant_types_supported.includes(type)));
assert.ok(metadata.token_endpoint_auth_methods_supported.includes('none'));

for (const alg of ['RS256', 'ES256']) {
  const job = await client.genericGrantRequest(hub, bearer, { assertion: await assertionSignedWith(alg) });
  assert.ok(job.expires_in <= 300 && !job.refresh_token);

  const helper = await client.genericGrantRequest(hub, exchange, {
    subject_token: job.access_token, subject_token_type: accessToken, scope: 'messages:read', rooms: ROOM_ID, actor_name: 'reader',
  });
  assert.deepEqual([helper.issued_token_type, helper.scope], [accessToken, 'messages:read']);
  const keys = jose.createRemoteJWKSet(new URL(metadata.jwks_uri));
  const { payload } = await jose.jwtVerify(helper.access_token, keys, { issuer: HUB, audience: HUB, typ: 'at+jwt' });
  assert.deepEqual([payload.sub, payload.act, payload.rooms], [AGENT_ID, { sub: 'reader' }, [ROOM_ID]]);
  assert.equal((await client.fetchProtectedResource(hub, helper.access_token, new URL(`${HUB}/api/v1/rooms/${ROOM_ID}`), 'GET')).status, 200);
}

await assert.rejects(client.genericGrantRequest(hub, bearer, { assertion: 'a.b.c' }), { error: 'invalid_grant' });
await assert.rejects(client.genericGrantRequest(hub, exchange, { subject_token: 'a.b.c', subject_token_type: accessToken }), { error: 'invalid_request' });
server.close().closeAllConnections();
console.log('done');
