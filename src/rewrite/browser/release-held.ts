/** Lets go of the held images and backgrounds as the gate opens, before any script could miss them. */
export function releaseHeld(): void {
  document.currentScript!.remove();
  const release = (): void => {
    for (const held of document.querySelectorAll('[data-hoistway=held]')) {
      held.removeAttribute('data-hoistway');
      if (held instanceof HTMLStyleElement) held.remove();
      if (!(held instanceof HTMLImageElement)) continue;
      held.removeAttribute('loading');
      // The window's load event waits only for an image that was asked for while it was not lazy.
      if (!held.complete) held.src = held.getAttribute('src')!;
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
