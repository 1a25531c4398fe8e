/**
 * A link whose CSS was inlined or bundled stays in place, under a type that no browser fetches.
 * This keeps the inlined CSS beside the link and in step with it, until a script changes the link.
 */
export function watchLinks(): void {
  type Link = HTMLLinkElement;
  const watched = new Map<Node | null, [Link, HTMLStyleElement | undefined, string | null]>();
  const isSheet = (node: Node): node is Link => /^(LINK|STYLE)$/.test(node.nodeName);
  const wake = (link: Link): Link => {
    if (link.type == 'hoistway') link.type = 'text/css';
    for (const name of ['sheet', 'cloneNode', 'outerHTML']) Reflect.deleteProperty(link, name);
    return link;
  };
  const drop = (selector: string): void =>
    document.querySelectorAll(selector).forEach((one) => one.remove());
  const watch = (link: Link): void => {
    const before = link.previousSibling as HTMLStyleElement | null;
    const style = before?.matches?.('style[data-hoistway]:not([id],[data-hoistway-copy])')
      ? before
      : undefined;
    const copy = (): Link => wake(document.importNode(link));
    watched.set(link, [link, style, link.getAttribute('href')]);
    if (link.type != 'hoistway') return;
    link.media = link.dataset.hoistwayMedia!;
    Object.defineProperties(link, {
      sheet: { configurable: true, get: () => style?.sheet },
      cloneNode: { configurable: true, value: copy },
      outerHTML: { configurable: true, get: () => copy().outerHTML },
    });
  };

  document.querySelectorAll<Link>('link[data-hoistway][href]').forEach(watch);
  new MutationObserver((records) => {
    let changed = false;
    const note = (href: string | null): void =>
      watched.forEach((known) => (changed ||= known[2] == href));
    for (const record of records) {
      const { target, attributeName, oldValue, nextSibling } = record;
      for (const node of record.addedNodes) {
        if (!isSheet(node)) continue;
        if (!node.dataset.hoistway) {
          // The parser only appends, so a sheet with a next sibling was inserted by a script.
          changed ||=
            !!nextSibling && (watched.has(nextSibling) || watched.has(record.previousSibling));
        } else if (node.href && !watched.has(node)) watch(node);
      }
      for (const node of record.removedNodes) if (isSheet(node)) note(node.getAttribute('href'));
      // The gate switches a link on, and takes off a `media` that is empty.
      const isOurs =
        oldValue == 'not all' ||
        oldValue == '(scripting:none)' ||
        (attributeName == 'media' && !oldValue && !(target as Link).media);
      if (attributeName && isSheet(target) && !isOurs) {
        note(attributeName == 'href' ? oldValue : target.getAttribute('href'));
      }
    }
    for (const [link, style, href] of watched.values()) {
      if (!style?.isConnected) {
        if (changed) wake(link);
      } else if (
        link.isConnected &&
        link.getAttribute('href') == href &&
        /^stylesheet$/i.test(link.rel)
      ) {
        const media = link.disabled
          ? 'not all'
          : link.media == 'not all'
            ? (link.dataset.hoistwayMedia ?? link.media)
            : link.media;
        if (style.media != media) style.media = media;
        if (link.previousSibling != style) link.before(style);
      } else {
        style.remove();
        wake(link);
      }
    }
    if (changed) drop('[data-hoistway-bundle],[data-hoistway-copy]');
  }).observe(document, {
    subtree: true,
    childList: true,
    attributeOldValue: true,
    attributeFilter: ['href', 'rel', 'media', 'disabled'],
  });
  addEventListener('load', () => drop('[data-hoistway-copy]'));
  document.currentScript!.remove();
}
