// The resolver and the connection are both fakes, so nothing here opens a socket.
import { describe, expect, it } from 'vitest';
import { publicNetwork } from '../../../functions/outbound/guard.ts';
import { relay } from '../../../functions/outbound/relay.ts';

const PUBLIC = '93.184.215.14';
const credential = { host: 'api.test', authorization: 'Bearer the-token' };
const redirectTo = (location, status = 302) => ({ status, headers: { location } });

/** `addresses` answers for a host, and `pages` by URL. */
async function ask(request, { addresses = (_host) => [PUBLIC], pages = {} } = {}) {
  const calls = [];
  const network = publicNetwork(
    async (host) => addresses(host).map((address) => ({ address, family: address.includes(':') ? 6 : 4 })),
    async ({ url, headers, body }, checked) => {
      calls.push({ url: url.href, headers, body, addresses: checked.map(({ address }) => address) });
      return { status: 200, headers: {}, body: Buffer.from('ok'), ...pages[url.href] };
    },
  );
  return { answer: await relay({ method: 'GET', url: 'https://api.test/', ...request }, network), calls };
}

const NOT_PUBLIC = `0.0.0.0 10.1.2.3 100.64.0.1 127.0.0.2 169.254.1.1 172.16.0.1 172.31.255.255 192.0.0.8 192.0.2.1
  192.168.1.1 198.18.0.1 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 ::a00:1 ::ffff:10.0.0.1 ::ffff:0:a00:1 64:ff9b::a00:1
  64:ff9b:1::1 100::1 2001::1 2001:db8::1 2002:a00:1:: 3fff::1 fc00::1 fd12::1 fe80::1 fec0::1 ff02::1`.split(/\s+/);

describe('an address that is not public', () => {
  const refused = { answer: { refused: 'The host is not at a public address' }, calls: [] };

  it.each(NOT_PUBLIC)('%s is refused, by name, beside a public one, and written out', async (address) => {
    expect(await ask({}, { addresses: () => [address] })).toEqual(refused);
    expect(await ask({}, { addresses: () => [PUBLIC, address] })).toEqual(refused);
    expect(await ask({ url: `https://${address.includes(':') ? `[${address}]` : address}/` })).toEqual(refused);
  });

  it.each(['167772161', '0xa.1', '012.0.0.1', '10.1', '10.0.0.1.'])('is refused when spelled %s', async (host) => {
    expect(await ask({ url: `https://${host}/` })).toEqual(refused);
  });
});

it('connects to the very addresses that it checked, and checks again at each hop', async () => {
  const answers = [[PUBLIC, '2606:4700::1'], ['10.0.0.1']];
  const { answer, calls } = await ask(
    {},
    { addresses: () => answers.shift(), pages: { 'https://api.test/': redirectTo('/again') } },
  );
  expect(calls.map(({ addresses }) => addresses)).toEqual([[PUBLIC, '2606:4700::1']]);
  expect(answer.refused).toMatch(/not at a public address/);
});

it.each([
  ['http://api.test/', /Only HTTPS/],
  ['ftp://api.test/', /Only HTTPS/],
  ['https://api.test:8443/', /port 443/],
  ['https://name:word@api.test/', /name or a password/],
  ['https://', /not a valid URL/],
])('refuses %s, at first and as a redirect', async (url, reason) => {
  expect(await ask({ url })).toEqual({ answer: { refused: expect.stringMatching(reason) }, calls: [] });
  const { answer, calls } = await ask({}, { pages: { 'https://api.test/': redirectTo(url) } });
  expect([answer.refused, calls.length]).toEqual([expect.stringMatching(reason), 1]);
});

describe('a credential', () => {
  it.each(['other.test', 'sub.api.test', 'api.test.other.test'])('is not sent to %s', async (host) => {
    const refused = { answer: { refused: 'The credential is for another host' }, calls: [] };
    expect(await ask({ url: `https://${host}/`, credential })).toEqual(refused);
  });

  it('follows a redirect on its own host, and stays behind with the other headers otherwise', async () => {
    const pages = {
      'https://api.test/': redirectTo('/a', 307),
      'https://api.test/a': redirectTo('https://files.test/b'),
    };
    const { answer, calls } = await ask({ credential, headers: { Accept: 'text/csv', 'x-own': '1' } }, { pages });
    const atHome = { accept: 'text/csv', 'x-own': '1', authorization: credential.authorization };
    expect(calls.map(({ headers }) => headers)).toEqual([atHome, atHome, { accept: 'text/csv' }]);
    expect(answer.status).toBe(200);
  });

  it.each([{ Authorization: 'Bearer x' }, { host: 'other.test' }, { accept: 'a\r\nb: c' }])(
    'cannot be passed off in the headers %j',
    async (headers) => {
      expect(await ask({ headers })).toEqual({
        answer: { refused: 'The request is not valid in its headers' },
        calls: [],
      });
    },
  );
});

it("gives a POST's redirect back, and gives up on a circle", async () => {
  const pages = { 'https://api.test/': redirectTo('https://api.test/', 307) };
  const posted = await ask({ method: 'POST', body: 'secret=1' }, { pages });
  expect([posted.answer.status, posted.calls.length]).toEqual([307, 1]);
  expect((await ask({}, { pages })).answer.refused).toMatch(/more than 5 times/);
});

it('names no address when a host cannot be found', async () => {
  const addresses = (host) => {
    throw Object.assign(new Error(`getaddrinfo ENOTFOUND ${host}`), { code: 'ENOTFOUND' });
  };
  expect((await ask({}, { addresses })).answer).toEqual({ unreachable: 'The connection failed (ENOTFOUND)' });
});
