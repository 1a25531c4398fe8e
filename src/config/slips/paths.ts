/** Slips in the paths of files on this machine, and in patterns of URLs' paths. */
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { type FindSlip, quoted, regularExpression } from './slip.js';

const home = /^(~|\$HOME|\$\{HOME\})(?=[/\\]|$)/;

/** No shell has read a file of settings, a unit's variable or `--config=~/a.yaml`. */
export const filePathSlip: FindSlip = (text, directory) => {
  const literal = resolve(directory, text);
  const isThere = existsSync(literal);
  if (home.test(text)) {
    const folder = homeFolder();
    if (folder && !isThere) return { meant: [join(folder, text.replace(home, ''))] };
    const why = isThere ? 'since that exists' : 'since this user has no home folder';
    return { cause: `It is taken as ${literal}, ${why}. Write the whole path.` };
  }
  if (/^~|^[a-z]\w+:\/\/|\$\{?[A-Z_]{2}|%[A-Z_]{3,}%/.test(text))
    return {
      cause: `It is taken as ${literal}, since no variable, user's name or URL is looked up. Write the whole path.`,
    };
  return isThere ? undefined : quoted(text);
};

/** For the path of the settings file itself. */
export function meantPath(path: string): string {
  const slip = filePathSlip(path, '.');
  return slip && 'meant' in slip ? slip.meant[0]! : path;
}

/** A service's user often has none, or one that does not exist. */
function homeFolder(): string | undefined {
  try {
    const folder = homedir();
    return isAbsolute(folder) && existsSync(folder) ? folder : undefined;
  } catch {
    return undefined;
  }
}

export const pathPatternSlip: FindSlip = (text) => {
  const parts = text.trim().split(/\s*,\s+(?=[/*])/);
  if (parts[0] !== text) return { meant: parts };
  if (/[?#]/.test(text))
    return { cause: 'Only the path is compared, without its query or fragment. Leave that out.' };
  if (/^\*?:?\/\//.test(text))
    return { cause: 'Only the path is compared, without the host. Leave that out.' };
  if (/\s[/*]/.test(text))
    return { cause: 'It is taken as one path. Give each path as an item of its own.' };
  return regularExpression(text);
};

/** For a pattern of a sheet's or a script's handle, id, path or URL. */
export const assetSlip: FindSlip = (text) => {
  if (/^#[\w*-]+$/.test(text)) return { meant: [text.slice(1)] };
  if (/^(\/\/|(wp-content|wp-includes|plugins|themes)\/|[\w-]+(\.[\w-]+)+\/)/.test(text))
    return { cause: 'A pattern matches the whole path or URL. Start it with *.' };
  if (/\/(wp-content|wp-includes|plugins|themes)\/(.*\/)?$/.test(text))
    return { cause: "A pattern matches the whole path. Add * to match a folder's files." };
  // A query may hold anything, as Google Fonts' has a | between families.
  return quoted(text) ?? regularExpression(text.split('?', 1)[0]!);
};
