/** Which elements a block's styles are for. WordPress has these facts in each block.json. */

/** In some releases these blocks have no class, and are known by their tags. */
const tags: Record<string, string[]> = {
  'core/paragraph': ['p'],
  'core/heading': ['h1', 'h2', 'h3', 'h4', 'h5', 'h6'],
  'core/list': ['ul', 'ol'],
  'core/list-item': ['li'],
};

const onImage = { border: ' img', shadow: ' img', dimensions: ' img' };
/** Where a block's styles, or one group of them, go to an element inside it. */
const inner: Record<string, Record<string, string | string[]>> = {
  'core/avatar': { border: ' img' },
  'core/button': { all: ' .wp-block-button__link' },
  'core/icon': { all: ' svg' },
  'core/image': onImage,
  'core/post-featured-image': onImage,
  'core/search': {
    color: ' .wp-block-search__button',
    border: [
      ':not(.wp-block-search__button-inside) :is(.wp-block-search__input,.wp-block-search__button)',
      '.wp-block-search__button-inside .wp-block-search__inside-wrapper',
    ],
  },
  'core/tab-list': { border: ' button', color: ' button' },
  'core/table': { all: ' > table', spacing: '' },
};

export const elementSelectors: Record<string, string[]> = {
  link: ['a:where(:not(.wp-element-button))'],
  button: ['.wp-element-button', '.wp-block-button__link'],
  caption: ['.wp-element-caption', 'figcaption'],
  cite: ['cite'],
  heading: tags['core/heading'] ?? [],
  ...Object.fromEntries(tags['core/heading']?.map((tag) => [tag, [tag]]) ?? []),
};

/** The block's class, spelled as in `Page.names`. */
export function classOf(block: string): string {
  return `.wp-block-${block.replace(/^core\//, '').replace('/', '-')}`;
}

/** The names in `Page.names` that show that a page has the block. One of them is enough. */
export function namesOf(block: string): string[] {
  return tags[block] ?? [classOf(block)];
}

/** `group` is a key of a style object, such as `border`. */
export function selectorsOf(block: string, variation: string | undefined, group = 'all'): string[] {
  const own = variation ? `.is-style-${variation}` : '';
  const within = inner[block]?.[group] ?? inner[block]?.all ?? '';
  // A menu's list is no List block, and its class tells them apart from WordPress 6.6 on.
  const roots = { 'core/list': ['.wp-block-list'], 'core/list-item': ['.wp-block-list > li'] }[
    block
  ];
  return (roots && !variation ? roots : namesOf(block)).flatMap((root) =>
    [within].flat().map((rest) => root + own + rest),
  );
}

/** Writes a list of selectors. */
export type Spelling = (selectors: string[]) => string;

export const plain: Spelling = (selectors) => selectors.join(',');

/** Gives each selector the specificity 0-1-0, as WordPress 6.6 does, so that source order decides. */
export function levelled(selectors: string[]): string {
  const wrap = (selector: string): string => {
    const at = selector.search(/::[\w-]|:(before|after|first-line|first-letter)\b/);
    const [base, pseudo] = at < 0 ? [selector, ''] : [selector.slice(0, at), selector.slice(at)];
    return `:root :where(${/[ >+~]$/.test(base) ? `${base}*` : base})${pseudo}`;
  };
  return selectors.map(wrap).join(',');
}
