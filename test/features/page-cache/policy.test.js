import t from 'tap';
import { termsOf } from '../../../dist/features/page-cache/rules/policy.js';
import { html, startSite, statusOf } from './site.js';

const [DEFAULT, LONGEST] = [600, 36_000];
const date = 'Mon, 04 Mar 2030 12:00:00 GMT';
const inAnHour = 'Mon, 04 Mar 2030 13:00:00 GMT';
const control = (value) => ({ 'cache-control': value });
const cdn = (value) => ({ 'cdn-cache-control': value });

/** The reason for a refusal, or the seconds from now for which the page is fresh and usable. */
function judge(t, headers) {
  const now = Date.parse(date);
  t.capture(Date, 'now', () => now);
  const terms = termsOf(200, headers, DEFAULT * 1000);
  if (typeof terms === 'string') return { fresh: terms, usable: terms };
  return { fresh: (terms.freshUntil - now) / 1000, usable: (terms.usableUntil - now) / 1000 };
}

function cases(name, figure, rows) {
  t.test(name, async (t) => {
    for (const [headers, expected] of rows)
      t.equal(judge(t, headers)[figure], expected, JSON.stringify(headers));
  });
}

const refused = (name, all) =>
  cases(
    name,
    'fresh',
    all.map((headers) => [headers, 'forbidden']),
  );

cases('a page is fresh for the lifetime that Cache-Control gives a shared cache', 'fresh', [
  [{}, DEFAULT],
  [control('public'), DEFAULT],
  [control('Max-Age=090'), 90],
  [control('max-age="90"'), 90],
  [control('max-age=90; public'), 90],
  [control(['max-age=0', 's-maxage=90']), 90],
  [control('max-age=90, max-age=900'), 90],
  [control('max-age=900, max-age=90'), 90],
  [control('max-age=90, proxy-revalidate'), 90],
  [control(`max-age=${'9'.repeat(400)}`), LONGEST],
  [{ ...control('max-age=90'), expires: '0', pragma: 'no-cache' }, 90],
]);

cases('text in quotes is no directive', 'fresh', [
  [control('max-age=90, note="a, s-maxage=900, b"'), 90],
  [control('note="a\\", max-age=9, b"'), DEFAULT],
]);

refused('a lifetime that is zero or no whole number stores nothing', [
  ...['=0', '=-90', '=1.5', '=90s', "='90'", '=', ''].map((rest) => control(`max-age${rest}`)),
  control('max-age=90, s-maxage=0'),
  { ...control('max-age=0'), expires: inAnHour },
]);

refused('a prohibition counts however it is written', [
  control('max-age=90, PRIVATE'),
  control('max-age=90; private'),
  control('public no-store'),
  control('no-cache=""'),
  control('private="set-cookie, link", max-age=90'),
  control('note="unclosed, private'),
  { pragma: 'no-cache' },
  { 'surrogate-control': 'no-store' },
  { 'x-accel-expires': '0' },
]);

cases("Expires counts from the origin's Date, in each of the three forms", 'fresh', [
  [{ expires: inAnHour }, 3600],
  [{ expires: inAnHour.toUpperCase() }, 3600],
  [{ expires: 'Monday, 04-Mar-30 13:00:00 GMT' }, 3600],
  [{ expires: 'Mon Mar  4 13:00:00 2030' }, 3600],
  [{ expires: 'Tuesday, 04-Mar-70 13:00:00 GMT' }, LONGEST],
  [{ expires: inAnHour, date: 'Mon, 04 Mar 2030 12:59:00 GMT' }, 60],
  [{ expires: inAnHour, date: '1' }, 3600],
]);

refused(
  'an Expires that has passed or is no date stores nothing',
  [
    date,
    'Thursday, 04-Mar-99 13:00:00 GMT',
    ...['', '0', '-1', '3000', 'never', '2031-01-01T00:00:00Z'],
    'Mon, 04 Mar 2030 13:00:00 +0000',
    'Mon, 04 Mar 2030 13:00:00',
    'Tue, 5 Mar 2030 13:00:00 GMT',
    'Mon, 04 Mar 2030 25:00:00 GMT',
    'Wed, 31 Apr 2030 13:00:00 GMT',
    [inAnHour, date],
  ].map((expires) => ({ expires })),
);

cases('the first Age is taken off the lifetime, if it is a whole number', 'fresh', [
  [{ age: '100' }, DEFAULT - 100],
  [{ age: ['100', '5'] }, DEFAULT - 100],
  [{ age: '100', expires: inAnHour }, 3500],
  [{ age: '100', ...cdn('max-age=160') }, 60],
  ...['-100', '100.5', 'old', ''].map((age) => [{ age }, DEFAULT]),
  [{ age: String(DEFAULT) }, 'forbidden'],
  [{ age: '9'.repeat(400) }, 'forbidden'],
  [{ date: 'Mon, 04 Mar 2030 09:00:00 GMT' }, DEFAULT],
]);

cases("CDN-Cache-Control's lifetime replaces the others", 'fresh', [
  [cdn('max-age=90'), 90],
  [cdn(['public', 'note="a, b",s-maxage=90']), 90],
  [{ ...cdn('max-age=90'), ...control('s-maxage=900') }, 90],
  [{ ...cdn('max-age=90'), ...control('max-age=0'), expires: '0' }, 90],
  [{ ...cdn('public'), ...control('max-age=90') }, 90],
]);

cases(
  'a malformed CDN-Cache-Control gives no lifetime',
  'fresh',
  ['max-age="900"', 'max-age = 900', 'Max-Age=900', 'max-age=900,', 'max-age=900, @', ''].map(
    (value) => [{ ...cdn(value), ...control('max-age=90') }, 90],
  ),
);

refused('either of Cache-Control and CDN-Cache-Control can forbid storing', [
  cdn('max-age=0'),
  cdn('Max-Age="0"'),
  { ...cdn('max-age=0'), ...control('max-age=90'), expires: inAnHour },
  { ...cdn('public'), ...control('max-age=0') },
  ...['no-store', 'no-cache', 'private'].flatMap((word) => [
    { ...cdn(word), ...control('max-age=90') },
    { ...cdn('max-age=90'), ...control(word) },
  ]),
]);

cases('an expired page is usable for as long as the origin allows', 'usable', [
  [control('max-age=90'), LONGEST],
  [control('max-age=90, must-revalidate, stale-if-error=30'), 90],
  [control('max-age=90, proxy-revalidate'), 90],
  [control('s-maxage=90'), 90],
  [control('s-maxage=90, stale-while-revalidate=30'), 120],
  [control('max-age=90, stale-while-revalidate=30, stale-if-error=900'), 120],
  [{ ...cdn('max-age=90, stale-if-error=30'), ...control('max-age=0, must-revalidate') }, 120],
  [{ ...cdn('must-revalidate'), ...control('max-age=90') }, 90],
]);

t.test("the proxy stores a page by its CDN-Cache-Control's lifetime", async (t) => {
  const { get } = await startSite(t, {
    '/kept': html('a', { ...cdn('max-age=90'), ...control('max-age=0') }),
    '/refused': html('b', cdn('max-age=0')),
  });
  for (const path of ['/kept', '/refused']) await get(path);
  t.equal(statusOf(await get('/kept')), 'hit');
  t.match(statusOf(await get('/refused')), 'detail=forbidden');
});
