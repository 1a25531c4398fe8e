/** Reads `NAMESPACE/BLOCK.css` and, for a variation, `NAMESPACE/BLOCK/NAME.css`. */
import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { decodeSheet } from '../../css/syntax/decode.js';
import { fileFault } from '../../errors.js';
import { type BlockStyle, compile, reading, slug, type Warn } from './block-style.js';

export function readFolder(folder: string, warn: Warn): BlockStyle[] {
  const all = reading(folder, () => readdirSync(folder, { recursive: true, encoding: 'utf8' }));
  // Editors, archives and Kubernetes' volumes keep copies under names that start with a dot.
  const files = all.filter((file) => /\.css$/i.test(file) && !/(^|[/\\])\./.test(file)).sort();
  const names = files.map((file) => file.slice(0, -'.css'.length).toLowerCase());
  if (files.length === 0) warn(`${folder} holds no CSS file.`);

  return files.flatMap((file, index): BlockStyle[] => {
    const [path, name = ''] = [join(folder, file), names[index]];
    const parts = name.replace(/-rtl$/, '').split(sep);
    const [namespace, block, variation] = parts;
    if (parts.length < 2 || parts.length > 3 || !parts.every((part) => slug.test(part))) {
      warn(`${path} is not used. Name it NAMESPACE/BLOCK.css or NAMESPACE/BLOCK/VARIATION.css.`);
      return [];
    }
    const bytes = reading(path, () => readFileSync(path));
    const text = decodeSheet(bytes, undefined, 'utf-8').text.replace(/\r\n?/g, '\n');
    const placeOf = (offset: number): string =>
      `${path}, line ${text.slice(0, offset).split('\n').length}`;
    // Bytes of a legacy code page do no harm in a comment.
    const unread = text
      .replace(/\/\*.*?\*\//gs, (comment) => ' '.repeat(comment.length))
      .search(/[\uFFFD\0]/);
    if (unread >= 0) throw fileFault(placeOf(unread), 'This is not UTF-8. Save the file as UTF-8.');
    const direction = name.endsWith('-rtl')
      ? 'rtl'
      : names.includes(`${name}-rtl`)
        ? 'ltr'
        : undefined;
    return [{ block: `${namespace}/${block}`, variation, direction, css: compile(text, placeOf) }];
  });
}
