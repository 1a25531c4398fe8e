/** Turns a function of this folder into a script element. It may use nothing from outside itself. */
import { parse } from 'meriyah';

/** Asks Rocket Loader, PageSpeed, LiteSpeed Cache and WP Rocket not to delay or move the script. */
export const handsOff =
  'data-cfasync="false" data-pagespeed-no-defer data-no-optimize="1" data-no-defer="1" nowprocket';

export function embed(role: string, program: () => void, attributes = ''): Buffer {
  const text = compact(`(${program.toString()})()`);
  return Buffer.from(`<script data-hoistway="${role}"${attributes} ${handsOff}>${text}</script>`);
}

/** Without comments and spare white space. */
export function compact(source: string): string {
  let text = '';
  parse(source, {
    ranges: true,
    onToken(_type, start, end) {
      const token = source.slice(start, end);
      text += /\w$/.test(text) && /^\w/.test(token) ? ` ${token}` : token;
    },
  });
  return text;
}
