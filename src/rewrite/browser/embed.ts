/** Turns a function of this folder into a script element. It can use only what it is given. */
import { parse } from 'meriyah';

/** Asks Rocket Loader, PageSpeed, LiteSpeed Cache and WP Rocket not to delay or move the script. */
export const handsOff =
  'data-cfasync="false" data-pagespeed-no-defer data-no-optimize="1" data-no-defer="1" nowprocket';

/** `given` is another function of this folder, which the program gets as its argument. */
export function embed<Given extends (...given: never[]) => unknown>(
  role: string,
  program: (given: Given) => void,
  { attributes = '', given }: { attributes?: string; given?: Given } = {},
): Buffer {
  const text = compact(`(${program.toString()})(${given?.toString() ?? ''})`);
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
