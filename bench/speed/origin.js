import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';

/** Replays a recording without compression, far faster than PHP could. */
export async function startReplay({ pages, sheets }) {
  const bodies = new Map();
  for (const { theme, html } of pages) {
    // A nonce early in the body and one in the footer, as forms and scripts have.
    const [start, rest] = html.split(/(?<=<body[^>]*>)/);
    const [middle, end] = rest.split(/(?=<\/body>)/);
    const parts = [
      `${start}<input type="hidden" value="`,
      `">${middle}<script>var ajax = {"nonce":"`,
      `"};</script>${end}`,
    ];
    bodies.set(
      theme,
      parts.map((part) => Buffer.from(part)),
    );
  }

  let served = 0;
  const server = createServer((request, response) => {
    const [path] = request.url.split('?');
    const [, kind, theme] = path.split('/');
    if (sheets.has(path))
      return response.setHeader('content-type', 'text/css').end(sheets.get(path));
    if (!bodies.has(theme)) return response.writeHead(404).end();
    const [start, middle, end] = bodies.get(theme);
    const nonce = Buffer.from(kind === 'unique' ? randomBytes(5).toString('hex') : '0123456789');
    // More than a nonce changes, so that no finished work can be reused.
    const words = Buffer.from(
      kind === 'different' ? `${served++} ${'.'.repeat(served % 500)}` : '',
    );
    const type = kind === 'file' ? 'application/octet-stream' : 'text/html; charset=UTF-8';
    response
      .setHeader('content-type', type)
      .end(Buffer.concat([start, nonce, words, middle, nonce, end]));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    stop: () => server.close().closeAllConnections(),
  };
}
