import { setTimeout } from 'node:timers/promises';
import { page } from '../../rewrite/passes/rewriting.js';
import { answer, request } from '../../support/servers.js';

export const textOf = async (admin, query = '') =>
  (await request(admin, `/${query}`, { headers: { accept: 'text/plain' } })).text;

/** Without the line breaks, which fall anywhere. */
export const flat = (text) => text.replace(/\s+/g, ' ');
export const pastesIn = (text) => text.match(/(?<=^(?: {4})?)\w+\.\w+: .*/gm) ?? [];
export const actionsIn = (text) => text.match(/(?<=^ {2}\d\. ).*/gm) ?? [];

/** A page from a PHP that is slow enough to be worth sparing. `headers` may depend on the request. */
export const slowPage =
  (headers = {}, head = '') =>
  async (asked, response) => {
    await setTimeout(40);
    const given = typeof headers === 'function' ? headers(asked) : headers;
    answer(page([head, `<p>${'Text '.repeat(99)}</p>`]), given)(asked, response);
  };

export const script = (code) => answer(code, { 'content-type': 'text/javascript' });
export const tag = (src) => `<script src="${src}"></script>`;
export const setting = (name) => () => ({ 'set-cookie': `${name}=${crypto.randomUUID()}` });

/** As PHP's `session_start()` answers. */
export const session = ({ headers }) => ({
  expires: 'Thu, 19 Nov 1981 08:52:00 GMT',
  'cache-control': 'no-store, no-cache, must-revalidate',
  ...(!headers.cookie?.includes('PHPSESSID') && setting('PHPSESSID')()),
});

/** Gives the last answer. */
export async function repeat(times, view) {
  let last;
  for (let n = 0; n < times; n++) last = await view(n);
  return last;
}
