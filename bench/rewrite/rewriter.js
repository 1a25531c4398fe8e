/** The rewrite of a recorded page, with its files cached after the first call. */
import { schema } from '../../dist/config/schema.js';
import { readSheetFile } from '../../dist/css/read.js';
import { readScriptFile } from '../../dist/js/file.js';
import { rewritePage } from '../../dist/rewrite/rewrite.js';
import { pathOf } from '../recording/ask.js';

export function fileAt({ site, files }, url) {
  const isIt = ({ path, status }) => path === pathOf(url) && status === 200;
  return url.origin === site ? files.find(isIt) : undefined;
}

/** `html` stands for the recording's first page. Each sheet is `copies` times as long. */
export function rewriter(recording, html, copies = 1) {
  const [{ path, type }] = recording.pages;
  const url = new URL(recording.site + path);
  const bytes = Buffer.from(html);
  const document = { bytes, url, contentType: type, policies: [], scriptsGetOrigin: true };
  // The cap would otherwise spare the larger input most of its work.
  const settings = schema.parse({ origin: url.origin, defer: { maxBytes: 200_000 * copies } });

  function cached(read) {
    const cache = new Map();
    async function fill(address, ...rest) {
      const file = fileAt(recording, address);
      const absent = address.origin === url.origin ? 'fetch-failed' : 'foreign';
      const loaded = await (file ? read(file, address, ...rest) : absent);
      cache.set(address.href, loaded);
      return loaded;
    }
    return (address, ...rest) =>
      cache.get(address.href) ?? cache.set(address.href, fill(address, ...rest)).get(address.href);
  }

  const script = (kind) =>
    cached((file, _url, encoding) =>
      readScriptFile({ bytes: file.bytes, contentType: file.type }, kind, encoding),
    );
  const readers = {
    sheet: cached((file, sheet, encoding) => {
      const repeated = Buffer.concat(Array(copies).fill(file.bytes));
      const location = { sheet, page: url };
      return readSheetFile({ bytes: repeated, contentType: file.type }, location, encoding);
    }),
    classic: script('classic'),
    module: script('module'),
  };
  const loader = { load: (kind, ...file) => readers[kind]?.(...file) ?? 'fetch-failed' };
  return async () => {
    const { reason } = await rewritePage(document, loader, settings);
    if (reason) throw new Error(`The page was not rewritten: ${reason}`);
  };
}
