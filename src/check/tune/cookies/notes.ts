/** What `tune` tells an owner of the cookies that it has sorted. */
import { clip } from '../../../display/wording.js';
import { adviceOnSetCookie, howToStop, sourceOf } from '../../../features/page-cache/public.js';
import type { Change } from '../tuning.js';
import { type LeftAlone, maxTried, type Sorted } from './sort.js';

/** `html` is that of the site's pages, whose files show which plugin starts a session. */
export function withPlugin(name: string, html: string): string {
  const plugin = sourceOf(name, html)?.name;
  return `${clip(name, 100) || 'A cookie without a name'}${plugin ? ` (${plugin})` : ''}`;
}

export function cookieChanges({ harmless, variants }: Sorted, hasAccepted: boolean): Change[] {
  const visitor = hasAccepted ? 'A visitor who accepts the banner' : 'A visitor';
  const changes: Change[] = [];
  if (variants.length > 0) {
    const told = variants.map(({ name, path }) => `${name} changes ${path}`).join(', and ');
    changes.push({
      patch: { 'pageCache.variantCookies': variants.map(({ name }) => name) },
      note: `${told}. Two visitors got the same ${variants.length > 1 ? 'values' : 'value'}, so pages are stored for each value.`,
    });
  }
  if (harmless.length > 0) {
    changes.push({
      patch: { 'pageCache.harmlessCookies': harmless },
      note: `${visitor} gets ${harmless.join(', ')}. The site gave the same pages with and without ${harmless.length > 1 ? 'them' : 'it'}.`,
    });
  }
  return changes;
}

function reasonOf({ why }: LeftAlone): string {
  switch (why.kind) {
    case 'changes':
      return `It changes ${why.path}, and its value is not known to be shared by many visitors.`;
    case 'untried':
      return `The site answered ${why.path} with an error while it was tried.`;
    case 'personal':
      return 'It stands for a login, a cart, a comment or a password.';
    case 'unlistable':
      return 'Its name cannot be listed in the settings.';
    case 'too-many':
      return `Only ${maxTried} cookies are tried.`;
  }
}

/** `isBlocking` says that a page sets it, and so is stored for nobody. */
export function leftAloneNote(cookie: LeftAlone, isBlocking: boolean, html: string): string {
  const { name, why } = cookie;
  const harm = isBlocking ? 'the pages that set it' : 'its visitors';
  const told = `${withPlugin(name, html)} keeps ${harm} from the page cache. ${reasonOf(cookie)}`;
  if (why.kind === 'personal') return `${told} ${adviceOnSetCookie(name, html).remedy}`;
  if (why.kind === 'untried') return `${told} Run tune again later.`;
  return isBlocking ? `${told} ${adviceToStop(name, html)}` : told;
}

/** `adviceOnSetCookie` would offer to ignore the cookie, which a trial has ruled out. */
export function adviceToStop(name: string, html: string): string {
  return `${howToStop(name, html)}, and run tune again.`;
}
