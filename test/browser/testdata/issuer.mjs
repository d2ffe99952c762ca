// A company's OpenID Connect issuer, at which any name signs in as NAME@example.com. It prints its
// URL, and then waits for the hub's redirect URI in a PUT, since the hub needs that URL to start.
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

import Provider from 'oidc-provider';

let provider;

function configure(redirectUri) {
  provider = new Provider(`http://127.0.0.1:${server.address().port}`, {
    clients: [{ client_id: 'hub', client_secret: 'hub secret/+', redirect_uris: [redirectUri] }],
    claims: { email: ['email', 'email_verified'], profile: ['name'] },
    features: { devInteractions: { enabled: false } },
    pkce: { required: () => true },
    findAccount: (_, id) => ({ accountId: id, claims: () => ({ sub: id, email: `${id}@example.com`, email_verified: true }) }),
  });
}

async function interact(request, response) {
  const { params } = await provider.interactionDetails(request, response);
  if (request.method === 'GET') {
    response.setHeader('Content-Type', 'text/html').end('<form method="post"><input id="login" name="login"><button>Enter</button></form>');
    return;
  }
  const accountId = new URLSearchParams(await text(request)).get('login');
  const grant = new provider.Grant({ accountId, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  await provider.interactionFinished(request, response, { login: { accountId }, consent: { grantId: await grant.save() } });
}

const server = createServer(async (request, response) => {
  if (request.method === 'PUT') {
    configure(await text(request));
    response.end();
  } else if (request.url.startsWith('/interaction/')) {
    await interact(request, response);
  } else {
    await provider.callback()(request, response);
  }
});
server.listen(0, '127.0.0.1', () => console.log(`issuer http://127.0.0.1:${server.address().port}`));
