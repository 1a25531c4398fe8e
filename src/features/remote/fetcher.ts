/** Reads sheets and scripts from `remote.hosts`, with nothing of a visitor's or of the site's. */
import type { IncomingHttpHeaders } from 'node:http';
import type { Dispatcher } from 'undici';
import {
  type Fetched,
  Fetcher,
  type Located,
  type Stored,
  type Wanted,
} from '../../assets/fetch.js';
import { fontServices, isFontHost } from '../../assets/font-services.js';
import { type Sharing, sharingOf } from '../../assets/freshness.js';
import { type AnyKind, kinds } from '../../assets/kinds/list.js';
import { fetchedWhole } from '../../assets/kinds/whole.js';
import type { Site } from '../../assets/loader.js';
import type { Sheet } from '../../css/sheet.js';
import { integrityOf } from '../../digest.js';
import type { ScriptFile } from '../../js/file.js';
import type { ScriptReason, SheetReason } from '../../reasons.js';
import type { SiteSettings } from '../../rewrite/settings.js';
import type { Connection } from './connection.js';
import { anySite, hostFaces, isFontSheet } from './font-sheet.js';
import type { Fonts } from './fonts.js';
import { isListedHost, settings as section } from './settings.js';

/** Files are read for this made-up site. It is on plain HTTP, so that their URLs keep `https:`. */
const nobody: Site = { url: new URL(`http://${anySite.host}/`), headers: {} };
const daySeconds = 86_400;

/**
 * Google sends WOFF2 in ranges of characters only to a browser that it knows. To one on Windows
 * it sends hinted files, which that system needs and the others can draw too.
 */
const browser =
  'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36';

/** These serve any path of a package or a branch, so only the package's own version counts. */
const packagePrefixes = new Map([
  ['cdn.jsdelivr.net', /^\/(npm(\/@[^/]+)?|gh\/[^/]+)\//],
  ['unpkg.com', /^(\/@[^/]+)?\//],
]);
const exactPackage = /^[^/@]+@v?\d+\.\d+\.\d+(-[\w.-]+)?(\/|$)/;

/** Whether the URL fixes the content. Other files are confirmed as often as the site's own. */
function isPinned({ host, pathname }: URL): boolean {
  const prefix = packagePrefixes.get(host);
  if (prefix) return exactPackage.test(pathname.replace(prefix, ''));
  return (
    fontServices.has(host) ||
    (/[@/-]v?\d+\.\d+\.\d+/.test(pathname) && !/latest|combine/.test(pathname))
  );
}

function withDigests(kind: typeof kinds.classic): AnyKind {
  return fetchedWhole<ScriptFile, ScriptReason>({
    ...kind,
    async read(file, reading) {
      const read = await kind.read(file, reading);
      const digests = ['sha256', 'sha384', 'sha512'].map((name) => integrityOf(file.bytes, name));
      return typeof read === 'string' ? read : { ...read, external: { digests } };
    },
  });
}

export class RemoteFetcher extends Fetcher {
  private readonly faces: AnyKind;
  private readonly libraries = new Map<AnyKind, AnyKind>([
    [kinds.sheet, kinds.sheet],
    [kinds.classic, withDigests(kinds.classic)],
    [kinds.module, withDigests(kinds.module)],
  ]);

  constructor(
    private readonly settings: SiteSettings,
    private readonly connection: Connection,
    fonts: Fonts,
  ) {
    super(settings.limits);
    this.faces = fetchedWhole<Sheet, SheetReason>({
      ...kinds.sheet,
      async read({ bytes }, reading) {
        const hosted = hostFaces(bytes.toString(), settings.fonts.enabled);
        if (!hosted) return 'foreign';
        fonts.expect(hosted.paths);
        return kinds.sheet.read(
          { bytes: Buffer.from(hosted.css), contentType: 'text/css; charset=utf-8' },
          { ...reading, page: anySite },
        );
      },
    });
  }

  override isExternal(url: URL): boolean {
    return isListedHost(section.of(this.settings), url);
  }

  locate({ url, site, kind: own, encoding }: Wanted): Located | undefined {
    const { cache, fonts } = this.settings;
    const remote = section.of(this.settings);
    if (!this.isExternal(url)) return undefined;
    const isFont = isFontHost(url.host);
    const kind = isFont ? this.fontKind(url, own) : this.libraries.get(own);
    // The browser will not fetch a font service's sheet, so its link may have any scheme that works.
    if (!kind || (url.protocol !== 'https:' && !(isFont && url.protocol === site.url.protocol)))
      return undefined;

    const freshMs = isPinned(url) ? daySeconds * 1000 : cache.freshMs;
    return {
      url: new URL(url.href.replace(/^http:/, 'https:')),
      site: nobody,
      kind,
      encoding,
      fetcher: this,
      scope: `remote ${isFont && fonts.enabled}`,
      family: isFont ? url.href : url.host + url.pathname,
      terms: { ...cache, freshMs, waitMs: Math.max(cache.waitMs, remote.waitMs) },
      waitMsUnlessQuick: remote.waitMs,
    };
  }

  override async fetch(
    wanted: Wanted,
    signal: AbortSignal,
    stored: Stored | undefined,
    release: () => void,
  ): Promise<Fetched> {
    const fetched = await super.fetch(wanted, signal, stored, release);
    if ('reason' in fetched) return fetched;
    let { loaded, headers } = fetched;
    if (isPinned(wanted.url))
      headers = { ...headers, age: '0', 'cache-control': `max-age=${daySeconds}` };
    if (typeof loaded === 'object' && 'rules' in loaded) {
      const external = {
        isOpen: headers['access-control-allow-origin'] === '*',
        isHosted: wanted.kind === this.faces,
      };
      loaded = { ...loaded, file: { ...loaded.file!, external } };
    }
    return { ...fetched, loaded, headers };
  }

  protected ask(
    url: URL,
    _site: Site,
    headers: IncomingHttpHeaders,
    signal: AbortSignal,
  ): Promise<Dispatcher.ResponseData> {
    const agent = isFontHost(url.host) ? browser : 'Hoistway';
    const own = { 'accept-encoding': 'gzip, br', 'user-agent': agent };
    return this.connection.get(url, { ...headers, ...own }, signal);
  }

  protected mayFollow(target: URL, { url }: Wanted): boolean {
    return target.origin === url.origin && !target.username;
  }

  protected sharingOf(headers: IncomingHttpHeaders, url: URL, { kind }: Wanted): Sharing {
    // Google's is private only because it depends on the browser.
    if (isFontHost(url.host)) return {};
    // Cloudflare tells robots apart by these, and they say nothing of the file.
    const cookies = [headers['set-cookie'] ?? []]
      .flat()
      .filter((line) => !/^(__cf_bm|_cfuvid)=/.test(line));
    const own = { ...headers, 'set-cookie': cookies.length > 0 ? cookies : undefined };
    return sharingOf(own, kind.isCopied, false);
  }

  private fontKind(url: URL, kind: AnyKind): AnyKind | undefined {
    const { fonts, hosts } = section.of(this.settings);
    const isServed = fonts && hosts.includes(fontServices.get(url.host) ?? '');
    return isServed && kind === kinds.sheet && isFontSheet(url) ? this.faces : undefined;
  }
}
