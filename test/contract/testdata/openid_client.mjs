// Discovery, grant, introspection and revocation with the stock openid-client.
import assert from 'node:assert/strict';
import * as client from 'openid-client';

const { ISSUER, CLIENT_ID, CLIENT_SECRET } = process.env;

for (const algorithm of ['oidc', 'oauth2']) {
  for (const authentication of [client.ClientSecretBasic, client.ClientSecretPost]) {
    const discover = (secret) =>
      client.discovery(new URL(ISSUER), CLIENT_ID, undefined, authentication(secret), { algorithm, execute: [client.allowInsecureRequests] });
    const config = await discover(CLIENT_SECRET);

    const { access_token: token, scope } = await client.clientCredentialsGrant(config, { scope: 'agents:read' });
    assert.equal(scope, 'agents:read');
    const me = await client.fetchProtectedResource(config, token, new URL('/api/v1/me', ISSUER), 'GET');
    assert.equal((await me.json()).id, CLIENT_ID);

    const { active, sub } = await client.tokenIntrospection(config, token);
    assert.deepEqual([active, sub], [true, CLIENT_ID]);
    await client.tokenRevocation(config, token);
    assert.equal((await client.tokenIntrospection(config, token)).active, false);

    await assert.rejects(client.clientCredentialsGrant(await discover('wrong')), { status: 401 });
  }
}
console.log('done');
