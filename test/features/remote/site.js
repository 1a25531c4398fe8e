import { FREE_PORTS, launch } from '../../cli/command.js';
import { answer } from '../../support/servers.js';
import { startOtherHosts } from './hosts.js';

export const open = { 'access-control-allow-origin': '*', 'cache-control': 'public, max-age=600' };
export const css = (text, headers) =>
  answer(text, { 'content-type': 'text/css', ...open, ...headers });
export const js = (text) => answer(text, { 'content-type': 'text/javascript', ...open });

/** A `listener` that gives `respond`'s answers only after `release()`. `asked` awaits a request. */
export function hold(respond) {
  let arrive, release;
  const asked = new Promise((resolve) => (arrive = resolve));
  const released = new Promise((resolve) => (release = resolve));
  function listener(request, response) {
    arrive();
    released.then(() => respond(request, response));
  }
  return { listener, asked, release };
}

/** In the shape of Google's answer. A client that it does not know gets one file and no ranges. */
export function googleSheet(request, response) {
  const query = new URL(request.url, 'https://fonts.test').searchParams;
  const [family] = query.get('family').split(':');
  const face = (file, rest = '') => `@font-face {
  font-family: '${family}';
  font-style: normal;${query.has('display') ? `\n  font-display: ${query.get('display')};` : ''}
  src: url(https://fonts.gstatic.com/${file});${rest}
}\n`;
  const ranges = { greek: 'U+0370-03FF', latin: 'U+0000-00FF' };
  const folder = `s/${family.toLowerCase().replaceAll(' ', '')}/v9`;
  let text = Object.entries(ranges)
    .map(
      ([name, range]) =>
        `/* ${name} */\n${face(`${folder}/${name}.woff2`, `\n  unicode-range: ${range};`)}`,
    )
    .join('');
  if (query.has('text')) text = face('l/font?kit=Ab-c_d&skey=1f&v=v9');
  if (!/Chrome/.test(request.headers['user-agent'])) text = face(`${folder}/whole.ttf`);
  if (/Icons/.test(family)) text += `.material-icons { font-family: '${family}' }`;
  css(text, { 'cache-control': 'private, max-age=86400', vary: 'Sec-Fetch-Dest' })(
    request,
    response,
  );
}

/** `files` are listeners by host and path, or by host alone. */
export async function startHosts(t, files) {
  const requests = [];
  const hosts = await startOtherHosts((request, response) => {
    const { headers, url } = request;
    requests.push({ url: headers.host + url, headers });
    (files[headers.host + url.split('?')[0]] ?? files[headers.host] ?? answer('', {}, 404))(
      request,
      response,
    );
  });
  t.teardown(hosts.stop);
  return { ...hosts, requests };
}

/** The command, since only a new process reads NODE_EXTRA_CA_CERTS. */
export async function startReplica(t, origin, hosts, more) {
  const waits = { HOISTWAY_REMOTE_WAIT_MS: '20000', HOISTWAY_CACHE_WAIT_MS: '20000' };
  const env = { ...hosts.env, HOISTWAY_REMOTE_ENABLED: 'true', ...waits, ...more };
  const { line } = launch(t, ['--origin', origin.url, ...FREE_PORTS], { env });
  return { url: JSON.parse(await line('listening')).proxy, line };
}
