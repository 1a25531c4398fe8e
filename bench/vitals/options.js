/** Reads and checks the command line. */
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { parseArgs } from 'node:util';
import { WIDTHS } from './visits/browser.js';
import { BenchError } from './errors.js';
import { sitesOf } from './sites.js';

export const USAGE = `Usage: npm run bench:vitals -- [URL...] [options]

Times pages over real TCP, from the origin and through Hoistway, which takes HOISTWAY_* variables.
Each URL is a page as the browser sees it. With none, the test WordPress is started and timed.

  --origin [HOST=]ADDRESS      where the site answers; one for each host (the URL's own origin)
  --rival NAME=[HOST=]ADDRESS  a further side; repeatable
  --bare                       a further side: the page without scripts and external sheets
  --php MS                     time at the origin before each page; the front then caches no page
  --unseen                     with --php: each view has a URL that Hoistway has not been asked for
  --themes a,b|all             of the test WordPress (twentytwentyone,twentytwentythree)
  --widths phone,desktop       (both)
  --views first,repeat,next    (all); the next page is reached by a hover of 500 ms and a click
  --next PATH                  that page, which each URL has to link to (a link that is safe to open)
  --runs N                     (5)
  --rtt MS                     the link's round trip (150)
  --mbit N                     its rate each way (9)
  --nginx PATH                 the front; from 1.29 it relays 103 Early Hints under --php
  --font FILE                  served for every web font (one of about 20 KB on this machine)
  --hosts FOLDER               other hosts' files, as FOLDER/HOST/PATH
  --json FILE                  every run's figures, the LCP elements and a waterfall for each side
  --chart FILE                 the first views' LCP as SVG`;

const VIEWS = ['first', 'repeat', 'next'];
const text = (fallback) => ({ type: 'string', ...(fallback && { default: fallback }) });
const FLAGS = {
  origin: { type: 'string', multiple: true, default: [] },
  rival: { type: 'string', multiple: true, default: [] },
  bare: { type: 'boolean', default: false },
  php: text(),
  unseen: { type: 'boolean', default: false },
  themes: text(),
  widths: text(Object.keys(WIDTHS).join()),
  views: text(VIEWS.join()),
  next: text(),
  runs: text('5'),
  rtt: text('150'),
  mbit: text('9'),
  nginx: text(),
  font: text(),
  hosts: text(),
  json: text(),
  chart: text(),
  help: { type: 'boolean', short: 'h' },
};

export function chosenFrom(known, list, flag) {
  const chosen = [...new Set(list.split(','))];
  const unknown = chosen.find((item) => !known.includes(item));
  if (unknown === undefined) return chosen;
  throw new BenchError(`--${flag} takes ${known.join(', ')}, not "${unknown}".`);
}

export function readOptions(args) {
  const { values, positionals } = parseArgs({ args, options: FLAGS, allowPositionals: true });

  function number(flag, wanted, isValid = () => true) {
    const given = values[flag];
    if (given === undefined) return undefined;
    if (/^\d+(\.\d+)?$/.test(given) && isValid(Number(given))) return Number(given);
    throw new BenchError(`--${flag} takes ${wanted}, not "${given}".`);
  }

  const views = chosenFrom(VIEWS, values.views, 'views');
  if (values.chart && !views.includes('first')) throw new BenchError('--chart needs first views.');
  for (const flag of ['json', 'chart']) {
    if (values[flag] && !existsSync(dirname(values[flag]))) {
      throw new BenchError(`--${flag}: there is no folder ${dirname(values[flag])}.`);
    }
  }
  if (values.next && !values.next.startsWith('/')) {
    throw new BenchError(`--next takes a path such as /about/, not "${values.next}".`);
  }
  if (values.unseen && !values.php) throw new BenchError('--unseen needs --php.');
  if (positionals.length > 0 && values.themes) {
    throw new BenchError('--themes is for the test WordPress: give it no URL.');
  }
  if (positionals.length === 0 && values.origin.length + values.rival.length > 0) {
    throw new BenchError('--origin and --rival need the URL of a page.');
  }

  return {
    ...values,
    sites: sitesOf(positionals, values.origin, values.rival),
    themes: values.themes ?? 'twentytwentyone,twentytwentythree',
    widths: chosenFrom(Object.keys(WIDTHS), values.widths, 'widths'),
    views,
    runs: number('runs', 'a whole number above 0', (runs) => Number.isInteger(runs) && runs > 0),
    php: number('php', 'milliseconds'),
    rtt: number('rtt', 'milliseconds'),
    mbit: number('mbit', 'a rate above 0', (mbit) => mbit > 0),
  };
}
