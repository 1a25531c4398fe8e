/**
 * The three forms of https://www.rfc-editor.org/rfc/rfc9110#section-5.6.7, in any letter case.
 * Date.parse finds a date in far more, such as `3000`, and reads the third form as local time.
 */
const months = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const weekday = '(?:mon|tue|wed|thu|fri|sat|sun)';
const longWeekday = '(?:mon|tues|wednes|thurs|fri|satur|sun)day';
const month = `(?<month>${months.join('|')})`;
const time = String.raw`(?<hour>[01]\d|2[0-3]):(?<minute>[0-5]\d):(?<second>[0-5]\d|60)`;
const forms = [
  String.raw`${weekday}, (?<day>\d\d) ${month} (?<year>\d{4}) ${time} gmt`,
  String.raw`${longWeekday}, (?<day>\d\d)-${month}-(?<year>\d\d) ${time} gmt`,
  String.raw`${weekday} ${month} (?<day>[ \d]\d) ${time} (?<year>\d{4})`,
].map((form) => new RegExp(`^${form}$`));

type Parts = Record<'year' | 'month' | 'day' | 'hour' | 'minute' | 'second', string>;

/** A year of two digits is the latest such year that is at most fifty years away. */
function fullYear(digits: string): number {
  if (digits.length === 4) return Number(digits);
  const latest = new Date(Date.now()).getUTCFullYear() + 50;
  return latest - ((latest - Number(digits)) % 100);
}

/** Milliseconds since 1970, or undefined for text that is no date. */
export function readHttpDate(text = ''): number | undefined {
  const given = text.trim().toLowerCase();
  const parts = forms.map((form) => form.exec(given)).find(Boolean)?.groups as Parts | undefined;
  if (!parts) return undefined;
  const day = Number(parts.day);
  const midnight = Date.UTC(fullYear(parts.year), months.indexOf(parts.month), day);
  // Date.UTC takes 31 February for a day in March.
  if (new Date(midnight).getUTCDate() !== day) return undefined;
  const minutes = Number(parts.hour) * 60 + Number(parts.minute);
  return midnight + (minutes * 60 + Number(parts.second)) * 1000;
}
