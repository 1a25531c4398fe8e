import { schema } from '../../../dist/config/schema.js';
import { readSheetFile } from '../../../dist/css/read.js';
import { pass as convert } from '../../../dist/features/images/pass/pass.js';
import { pass as remote } from '../../../dist/features/remote/pass.js';
import { integrityOf } from '../../../dist/digest.js';
import { readScript } from '../../../dist/js/read.js';
import { passes } from '../../../dist/rewrite/passes/list.js';
import { rewritePage } from '../../../dist/rewrite/rewrite.js';

export const link = (href, rest = '') => `<link rel="stylesheet" href="${href}"${rest}>`;
export const style = (css, rest = '') => `<style${rest}>${css}</style>`;
export const inlined = (css, rest = '') => `<style data-hoistway="inline"${rest}>${css}</style>`;
export const routed = (markup) =>
  `<div data-wp-router-region="a">${markup}</div><script type="importmap">{"imports":{"@wordpress/interactivity-router":"/r.js"}}</script>`;
export const page = ([head, body = '<p>x</p>']) =>
  `<!doctype html><html><head>${head}</head><body>${body}</body></html>`;

/** Rewrites with the named passes alone. `sheets` and `scripts` map a path to text or a `{ reason }`. */
export async function rewrite(
  html,
  { only, sheets = {}, scripts = {}, media, settings = {}, ...document } = {},
) {
  const url = new URL('http://site.test/post/');
  const effective = schema.parse({ origin: 'http://127.0.0.1:1', ...settings });
  for (const { name } of [...passes, convert, remote, { name: 'thrift' }])
    effective[name].enabled = !only || only.includes(name);
  const load = (sheet, encoding) => {
    const css = sheets[sheet.pathname];
    if (![url.host, 'cdn.test'].includes(sheet.host)) return 'foreign';
    if (css === undefined || css.reason) return css?.reason ?? 'fetch-failed';
    return readSheetFile({ bytes: Buffer.from(css) }, { sheet, page: url }, encoding);
  };
  const script = (file, _encoding, kind) => {
    const text = scripts[file.pathname];
    if (file.host !== url.host) return 'foreign';
    if (text === undefined || text.reason) return text?.reason ?? 'fetch-failed';
    const facts = readScript(text, kind);
    return typeof facts === 'string'
      ? facts
      : { facts, size: text.length, digest: integrityOf(text), text };
  };
  const loader = {
    load(kind, file, encoding) {
      if (kind === 'media') return media?.(file) ?? 'fetch-failed';
      return kind === 'sheet' ? load(file, encoding) : script(file, encoding, kind);
    },
  };
  const bytes = Buffer.from(html);
  const result = await rewritePage(
    { bytes, url, contentType: 'text/html; charset=utf-8', policies: [], ...document },
    loader,
    effective,
    { featurePasses: [convert, remote] },
  );
  const output = result.reason ? bytes : result.bytes;
  return { ...result, output, html: output.toString() };
}
