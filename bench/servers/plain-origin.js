import { once } from 'node:events';
import { createServer } from 'node:http';

const TYPES = { css: 'text/css', js: 'text/javascript', jpg: 'image/jpeg' };

/** `bodyOf` gives the text for a path, or its parts. `fetches` counts Hoistway's own requests. */
export async function startPlainOrigin(bodyOf) {
  const origin = { fetches: 0 };
  const server = createServer(({ url, headers }, response) => {
    origin.fetches += Number(headers['user-agent'] === 'Hoistway');
    const [path] = url.split('?');
    const type = TYPES[path.split('.')[1]] ?? 'text/html';
    response.setHeader('content-type', `${type}; charset=utf-8`);
    // A picture with no lifetime or validator is not converted.
    if (type.startsWith('image/')) response.setHeader('cache-control', 'max-age=86400');
    const parts = [bodyOf(path)].flat();
    response.setHeader(
      'content-length',
      parts.reduce((sum, part) => sum + Buffer.byteLength(part), 0),
    );
    for (const part of parts) response.write(part);
    response.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(origin, { url: `http://127.0.0.1:${server.address().port}` });
}

export const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));

export const pageOf = (head, body) =>
  `<!doctype html><html><head><meta charset="utf-8">${head}</head><body>${body}</body></html>`;

export const sheetOf = (name, rules) =>
  times(rules, (n) => `.${name}-${n} > a{margin:${n}px;background:url(i${n % 9}.png)}`).join('');

export const scriptOf = (name, functions) =>
  `window.${name}={${times(functions, (n) => `f${n}(a){return a.item${n}+"word-${n}"}`)}}`;
