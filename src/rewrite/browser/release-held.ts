/** Lets go of the held images and backgrounds as the gate opens, before any script could miss them. */
export function releaseHeld(): void {
  document.currentScript!.remove();
  const release = (): void => {
    for (const held of document.querySelectorAll('[data-hoistway=held]')) {
      held.removeAttribute('data-hoistway');
      if (held instanceof HTMLStyleElement) held.remove();
      if (!(held instanceof HTMLImageElement)) continue;
      // The window's load event does not wait for an image that was once lazy, but does for its twin.
      const twin = new Image();
      for (const name of ['crossorigin', 'referrerpolicy', 'sizes', 'srcset', 'src'])
        if (held.hasAttribute(name)) twin.setAttribute(name, held.getAttribute(name)!);
      held.removeAttribute('loading');
    }
  };
  // The gate takes the marks off the deferred links.
  const gate = new MutationObserver((records) => {
    if (!records.some(({ target }) => target instanceof HTMLLinkElement)) return;
    gate.disconnect();
    release();
  });
  gate.observe(document, { subtree: true, attributeFilter: ['data-hoistway'] });
  addEventListener('scroll', release, { once: true });
  document.addEventListener('DOMContentLoaded', release);
}
