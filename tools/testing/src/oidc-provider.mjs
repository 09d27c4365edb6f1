// A real OpenID Connect provider on loopback. It is a process of its own because Jest cannot load the package.
// Its development form takes any name and password. A name such as `ann:ann@example.com` also gives a verified
// address, and one that ends in `?` an unverified one.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createInterface } from 'node:readline';
import Provider from 'oidc-provider';

const server = createServer().listen(0, '127.0.0.1');
await once(server, 'listening');
const issuer = `http://127.0.0.1:${server.address().port}`;
console.log(`issuer ${issuer}`);

function claimsOf(sub) {
  const [name, email] = sub.replace(/\?$/, '').split(':');
  return { sub, preferred_username: name, email, email_verified: !sub.endsWith('?') };
}

// The client is registered by a line of JSON, once Pawl has a port. The end of the input ends the process.
for await (const client of createInterface({ input: process.stdin })) {
  const provider = new Provider(issuer, {
    clients: [JSON.parse(client)],
    claims: { profile: ['preferred_username'], email: ['email', 'email_verified'] },
    pkce: { required: () => true },
    findAccount: (_context, accountId) => ({ accountId, claims: () => claimsOf(accountId) }),
  });
  server.on('request', provider.callback());
  console.log('ready');
}
process.exit(0);
