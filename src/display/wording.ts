/** Numbers and addresses as people are shown them. */

/** A control character would steer a terminal, and a direction override make a name read as another. */
export function harmless(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, '\uFFFD');
}

export function count(value = 0): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function size(bytes: number | undefined): string {
  if (bytes === undefined) return '';
  if (bytes < 1024) return `${bytes} B`;
  return bytes < 1024 ** 2
    ? `${(bytes / 1024).toFixed(1)} KiB`
    : `${(bytes / 1024 ** 2).toFixed(1)} MiB`;
}

export function duration(ms: number): string {
  if (ms < 1000) return `${ms.toFixed(ms < 10 ? 1 : 0)} ms`;
  const seconds = ms / 1000;
  if (seconds < 120) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  if (seconds < 7200) return `${Math.round(seconds / 60)} min`;
  return seconds < 172_800
    ? `${Math.round(seconds / 3600)} h`
    : `${Math.round(seconds / 86_400)} days`;
}

/** Of the query only `ver` is shown: a sheet's URL can repeat the page's query, secrets and all. */
export function sheetAddress(href: string, site?: string): string {
  const url = URL.parse(href);
  if (!url) return '';
  if (!url.host) return `${url.protocol}…`;
  const ver = url.searchParams.get('ver');
  const shown = ver === null ? [] : [`ver=${ver}`];
  if (url.searchParams.size > shown.length) shown.push('…');
  const query = shown.length > 0 ? `?${shown.join('&')}` : '';
  return (url.origin === site ? '' : url.origin) + url.pathname + query;
}

export function clip(text: string, most = 300): string {
  return text.length > most ? `${text.slice(0, most)}…` : text;
}

/** As in "1 view" and "1,200 views". */
export function counted(value: number, noun: string): string {
  return `${count(value)} ${noun}${value === 1 ? '' : 's'}`;
}

/** Only none is 0%, and only all is 100%. */
export function percent(part: number, whole: number): string {
  if (part <= 0) return '0%';
  return part >= whole ? '100%' : `${Math.min(99, Math.max(1, Math.round((100 * part) / whole)))}%`;
}

/** As in "a, b and c", or "a, b, c and 2 more". No name is repeated. */
export function inWords(all: string[], most = 3): string {
  const names = [...new Set(all)];
  const shown = names.slice(0, most);
  const last = names.length > most ? `${count(names.length - most)} more` : shown.pop();
  return [shown.join(', '), last].filter(Boolean).join(' and ');
}

/** Further lines are indented as far as the first one's `start`. */
export function wrapped(text: string, start: string, columns = 80): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last && last.length + word.length < columns) lines[lines.length - 1] += ` ${word}`;
    else lines.push((last ? ' '.repeat(start.length) : start) + word);
  }
  return lines;
}
