/**
 * An origin whose every body can be checked by its visitor. A request is /KIND/ID, and a body
 * holds that id, and the Host and `ver` that it was made for.
 */
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { crc32, gzipSync } from 'node:zlib';

const repeat = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('');
const rules = repeat(300, (n) => `.rule-${n} > a:hover { margin: ${n}px; color: #123456 }\n`);
const prose = repeat(
  60,
  (n) => `<p class="rule-${n}">${'Some words of a post. '.repeat(12)}</p>\n`,
);

export const assetOf = (id) => `${id};`.repeat(1000);
const contentOf = (id) => `<main id="visitor-${id}">${prose}</main><footer>${id}</footer>`;
export const sheetOf = (name, host, ver) => `#${name}{--for:"${host} ${ver}"}`;

/** For one Host and version in four the script writes, and has to stay where it is. */
const writes = (host, ver) => crc32(`${host} ${ver}`) % 4 === 0;
const scriptOf = (host, ver) =>
  `window.madeFor = "${host} ${ver}";${writes(host, ver) ? 'document.write("<meta>");' : ''}`;
const scriptTag = (ver) => `<script id="plugin-js" src="/script/plugin.js?ver=${ver}"></script>`;
const inlined = (host, ver) =>
  `${scriptTag(ver).replace('<script', '<script type="hoistway" data-hoistway="idle"')}<script data-hoistway="inline">${scriptOf(host, ver)}</script>`;

export const isScriptMoved = (body) => body.indexOf('id="plugin-js"') > body.indexOf('</head>');

function pageOf(id, ver) {
  return `<!doctype html><html><head><meta charset="utf-8"><title>${id}</title>
<link rel="stylesheet" id="theme-css" href="/sheet/theme.css?ver=1">
<link rel="stylesheet" id="plugin-css" href="/sheet/plugin.css?ver=${ver}">
${scriptTag(ver)}
</head><body>${contentOf(id)}<style id="late-inline-css">footer{top:0}</style></body></html>`;
}

/** Whether a page is whole, is this visitor's, and owes nothing to another Host's or version's files. */
export function isPageFor(body, { id, host, ver }) {
  if (!body.startsWith('<!doctype html>') || !body.endsWith('</html>')) return false;
  if (!body.includes(`<title>${id}</title>`) || !body.includes(contentOf(id))) return false;
  const forms = [scriptTag(ver), inlined(host, ver)];
  if (body.split('id="plugin-js"').length !== 2 || !forms.some((form) => body.includes(form)))
    return false;
  if (writes(host, ver) && isScriptMoved(body)) return false;
  const expected = [sheetOf('theme', host, 1), sheetOf('plugin', host, ver)];
  return (body.match(/#\w+\{--for:[^}]*\}/g) ?? []).every((rule) => expected.includes(rule));
}

async function answer(req, res) {
  const [, kind, id, ver] =
    /^\/([\w-]+)\/(\w+)(?:\.css|\.js)?(?:\?ver=(\w+))?$/.exec(req.url) ?? [];
  const start = (type, headers) => res.writeHead(200, { 'content-type': type, ...headers });
  const cookie = { 'set-cookie': `visitor=${id}` };
  const page = () => pageOf(id, ver);
  switch (kind) {
    case 'sheet':
      return start('text/css').end(sheetOf(id, req.headers.host, ver) + rules);
    case 'script':
      return start('text/javascript').end(scriptOf(req.headers.host, ver));
    case 'page':
      return start('text/html', cookie).end(page());
    case 'gzip-page':
      return start('text/html', { ...cookie, 'content-encoding': 'gzip' }).end(
        gzipSync(page(), { level: 1 }),
      );
    case 'asset':
      return start('image/png', cookie).end(assetOf(id));
    case 'form': {
      const sent = await text(req);
      return start('text/plain', cookie).end(sent);
    }
    case 'cut-page':
      return start('text/html').write(page().slice(0, 5000), () => res.destroy());
    case 'cut-asset':
      return start('image/png').write(assetOf(id).slice(0, 900), () => res.destroy());
    case 'stalled-page':
      return start('text/html').write(page().slice(0, 5000));
    case 'silent':
      return undefined;
    default:
      return res.writeHead(404).end();
  }
}

export async function startSite() {
  const server = createServer((req, res) => answer(req, res).catch(() => res.destroy()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  return {
    url: `http://127.0.0.1:${port}`,
    /** As a crash does, with whatever is in flight. */
    stop: () => server.close().closeAllConnections(),
    start: () => once(server.listen(port, '127.0.0.1'), 'listening'),
  };
}
