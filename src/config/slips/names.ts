/** Slips in the names of headers, cookies and query parameters. */
import { type FindSlip, quoted, regularExpression, type Slip } from './slip.js';

const serverVariable = /^(\$|(REMOTE|SERVER|REQUEST|GEOIP2?|MM)_|HTTPS$)/;

export const headerSlip: FindSlip = (text) => {
  const meant = text.replace(/^\$?http_(?=[^_])/i, '').replaceAll('_', '-');
  if (/^\$http_[^_]/i.test(text)) return { meant: [meant] };
  if (serverVariable.test(text))
    return {
      cause:
        'That is a variable of the web server, which no request carries. Name a header that the server in front sends, such as CF-IPCountry.',
    };
  // PHP shows CF-IPCountry as HTTP_CF_IPCOUNTRY. The written name stays, since a front may send it.
  return quoted(text) ?? (meant === text ? undefined : { meant: [text, meant] });
};

/** As PHP and nginx name a cookie or a parameter. */
const inCode = {
  cookie: /^\$(?:_COOKIE\[['"]?([\w.-]+)['"]?\]|cookie_(\w+))$/,
  parameter: /^\$(?:_(?:GET|REQUEST)\[['"]?([\w.-]+)['"]?\]|arg_(\w+))$/,
};

/**
 * `isAnyValue` is for a list that is about all values of a name, so that `currency=EUR` can only be
 * an example. In any other list, dropping the value would make it hold for visitors who were not meant.
 */
export function nameSlip(kind: keyof typeof inCode, isAnyValue: boolean): FindSlip {
  return (text) => {
    const parts = text.trim().split(/\s*,\s+/);
    if (parts[0] !== text) return { meant: parts.filter(Boolean) };
    const [, php, nginx] = inCode[kind].exec(text) ?? [];
    const bare = php ?? nginx ?? (kind === 'parameter' ? asInQuery(text) : text);
    if (bare && bare !== text) return { meant: [bare] };
    return quoted(text) ?? withValue(text, isAnyValue) ?? misspelt(text);
  };
}

/** A browser sends what is not ASCII percent-encoded, and names are compared as they are sent. */
function asInQuery(text: string): string {
  const encoded = (letters: string): string =>
    Buffer.from(letters).toString('hex').toUpperCase().replace(/../g, '%$&');
  return quoted(text) ? text : text.replace(/^[?&](?=\w)/, '').replace(/\P{ASCII}+/gu, encoded);
}

function withValue(text: string, isAnyValue: boolean): Slip | undefined {
  if (!text.includes('=')) return undefined;
  const [, name, value] = /^([\w.%[\]-]+) ?= ?([^;&=]*)$/.exec(text) ?? [];
  if (name && (isAnyValue || value === '*')) return { meant: [name] };
  return {
    cause:
      'Only names are compared, so it matches nothing. Write the name alone if this holds for all of its values.',
  };
}

function misspelt(text: string): Slip | undefined {
  if (/[\s,;&]/.test(text))
    return { cause: 'It is taken as one name. Give each name as an item of its own.' };
  // Amazon's parameter is called ref_.
  if (/^[^*]*[^_*]_$/.test(text) && text !== 'ref_')
    return {
      cause: 'A pattern matches the whole name. Add * to match the names that start with it.',
    };
  return regularExpression(text);
}
