/** Loads the whole sheet, at its place in the cascade, when a block that was cut from it appears. */
export function loadBlocks(): void {
  const seen = new Set<string>();
  const look = (element: Element): void => {
    const classes = (element.getAttribute('class') ?? '').toLowerCase();
    for (const block of classes.match(/wp-block-[a-z\d-]+|wp-lightbox|blocks-gallery/g) ?? []) {
      if (seen.has(block)) continue;
      seen.add(block);
      const waiting = 'style[data-hoistway-missing~="' + block.replace('wp-block-', '') + '"]';
      for (const style of document.querySelectorAll<HTMLStyleElement>(waiting)) {
        delete style.dataset.hoistwayMissing;
        const idle = style.nextSibling as HTMLLinkElement | null;
        if (idle?.dataset?.hoistway == 'idle') {
          if (idle.media == 'not all') idle.media = style.media;
          idle.type = 'text/css';
          continue;
        }
        const link = document.createElement('link');
        link.rel = 'stylesheet';
        link.media = style.media;
        link.href = style.dataset.hoistwayHref!;
        style.after(link);
      }
    }
  };
  new MutationObserver((records) => {
    for (const { attributeName, target, addedNodes } of records) {
      for (const node of attributeName ? [target] : addedNodes) {
        if (!(node instanceof Element)) continue;
        look(node);
        if (!attributeName) node.querySelectorAll('[class]').forEach(look);
      }
    }
  }).observe(document, { subtree: true, childList: true, attributeFilter: ['class'] });
}
