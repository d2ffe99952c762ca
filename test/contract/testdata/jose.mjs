// Verifies access tokens offline, as another service would, while an operator rolls the key. Prints their algorithm.
import assert from 'node:assert/strict';
import { createRemoteJWKSet, jwtVerify } from 'jose';

const { ISSUER, CLIENT_ID: client_id, CLIENT_SECRET: client_secret } = process.env;
const metadata = await (await fetch(`${ISSUER}/.well-known/oauth-authorization-server`)).json();

async function post(url, body, headers) {
  const response = await fetch(url, { method: 'POST', body: JSON.stringify(body), headers });
  assert.equal(response.status, 200);
  return response.json();
}
const bearer = (token) => ({ Authorization: `Bearer ${token}` });
const grant = async () => (await post(metadata.token_endpoint, { grant_type: 'client_credentials', client_id, client_secret })).access_token;
const rotate = (token, body) => post(`${ISSUER}/api/v1/keys/rotate`, body, bearer(token));
const statusFor = async (token) => (await fetch(`${ISSUER}/api/v1/me`, { headers: bearer(token) })).status;
const verify = (token) => jwtVerify(token, createRemoteJWKSet(new URL(metadata.jwks_uri)), { issuer: ISSUER, audience: ISSUER, typ: 'at+jwt' });

const old = await grant();
const { kid } = await rotate(old, {});
const current = await grant();
assert.equal((await verify(current)).protectedHeader.kid, kid);
assert.notEqual((await verify(old)).protectedHeader.kid, kid);
assert.equal(await statusFor(old), 200);

await rotate(current, { immediate: true });
await assert.rejects(verify(current), { code: 'ERR_JWKS_NO_MATCHING_KEY' });
assert.equal(await statusFor(current), 401);

const { payload, protectedHeader } = await verify(await grant());
assert.equal(payload.sub, client_id);
console.log(protectedHeader.alg);
