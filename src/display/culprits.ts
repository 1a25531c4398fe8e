/** The files that keep a page's first paint waiting, as their site's owner knows them. */
import { type PageReport, pluginOf } from '../rewrite/report.js';
import { follows } from './blockers.js';
import type { File } from './sheet-table.js';
import { clip } from './wording.js';

/** Files that wait only for these are left out, unless there are no others to blame. */
export function culpritsOf({ sheets, scripts }: Pick<PageReport, 'sheets' | 'scripts'>): File[] {
  const blocking = [...scripts, ...sheets].filter(({ blocks }) => blocks);
  if (blocking.length === 0) return [];
  const holding = scripts.filter(({ blocks, hash }) => !blocks && hash);
  // An inline script in the body can keep all of the head's scripts from moving.
  const isHeld = ({ reason }: File): boolean =>
    reason === 'no-gate' && holding.some((script) => script.reason === 'in-body');
  const culprits = [...holding, ...blocking].filter((file) => !follows(file) && !isHeld(file));
  return culprits.length > 0 ? culprits : blocking;
}

/** As in "the plugin my-slider". */
export function ownerOf({ url = '' }: File): string | undefined {
  const folder = pluginOf(url);
  if (!folder) return undefined;
  return `the ${url.includes(`/themes/${folder}/`) ? 'theme' : 'plugin'} ${clip(folder, 60)}`;
}

/** As in "slider.js of the plugin my-slider", or "all.css from cdn.example.com". */
export function nameOf(file: File): string {
  const url = URL.parse(file.url ?? '');
  const kind = 'kind' in file ? 'stylesheet' : 'script';
  if (!url) return file.id ? `the inline ${kind} ${clip(file.id, 60)}` : `an inline ${kind}`;
  if (file.reason === 'scripted' && file.cause?.plugin)
    return `the stylesheets that a script of ${clip(file.cause.plugin, 60)} uses`;
  const name = clip(url.pathname.split('/').at(-1)!, 60) || `a ${kind}`;
  const owner = ownerOf(file);
  if (owner) return `${name} of ${owner}`;
  return file.reason === 'foreign' ? `${name} from ${clip(url.host, 60)}` : name;
}
