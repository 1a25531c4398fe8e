/** Which blocks a page has, judged by the class names that their selectors use. */
import { remembered } from '../../../html/remember.js';
import { classOf } from '../../block-styles/selectors.js';
import { type Gathered, perPage } from '../gathered.js';
import { factsOf } from '../scripts/mentions.js';
import { isFile } from '../scripts/scripts.js';

/**
 * The start of a class that belongs to one block, as `wp-block-button` does in
 * `wp-block-button__link`. The lightbox and the old gallery markup have prefixes of their own.
 */
const blockName = /wp-block-[a-z\d-]+|wp-lightbox|blocks-gallery/;

const blockClass = new RegExp(`^\\.(${blockName.source})`);

const blockIn = remembered((name) => blockClass.exec(name)?.[1] ?? '');

/** The block that a name of `Page.names` belongs to. Any other name is general. */
export function blockOf(name: string): string | undefined {
  return ((name[1] === 'w' || name[1] === 'b') && blockIn(name)) || undefined;
}

/** The `keep` setting, as names of `Page.names`. A block is written `core/gallery`. */
export function keptNames(keep: string[]): string[] {
  return keep.map((entry) => {
    const name = entry.toLowerCase();
    if (name.includes('/')) return classOf(name);
    return /^[.#]/.test(name) ? name : `.${name}`;
  });
}

const inWords = new WeakMap<Set<string>, string[]>();

/** In alphabetical order. */
export const blocksOnPage = perPage((plan: Gathered): Set<string> => {
  const blocks = blocksAmong(plan.page.names);
  // A bare word may be a class or the short name of a core block.
  const kept = keptNames(plan.settings.keep).flatMap((name) => [
    name,
    `.wp-block-${name.slice(1)}`,
  ]);
  blocks.push(...blocksAmong(kept));
  for (const { words } of factsOf(plan, (script) => !isFile(script))) {
    if (!inWords.has(words)) inWords.set(words, blocksAmong([...words].map((word) => `.${word}`)));
    blocks.push(...(inWords.get(words) ?? []));
  }
  return new Set([...new Set(blocks)].sort());
});

/** A block's parts count as there, like `wp-block-navigation-item` with `wp-block-navigation`. */
export function hasBlock(blocks: Set<string>, block: string): boolean {
  // The former name of the Cover block, which doubles each of its selectors.
  if (block.startsWith('wp-block-cover-image'))
    return blocks.has('wp-block-cover-image') || blocks.has(block);
  for (let end = block.length; end > 0; end = block.lastIndexOf('-', end - 1)) {
    if (blocks.has(block.slice(0, end))) return true;
  }
  return false;
}

function blocksAmong(names: Iterable<string>): string[] {
  const blocks: string[] = [];
  for (const name of names) {
    const block = blockOf(name);
    if (block) blocks.push(block);
  }
  return blocks;
}
