/**
 * Runs after `openGate`. Removes inlined CSS that came from a copy which may not be this visitor's,
 * even where the other inlined CSS stays: their own sheet may be empty, refused, or on another
 * host.
 */
export function dropProvisional(): void {
  for (const style of document.querySelectorAll('style[data-hoistway-provisional]')) {
    const link = style.nextElementSibling as HTMLLinkElement | null;
    const drop = (): void => style.remove();
    if (link?.localName != 'link' || link.sheet || link.disabled) drop();
    else for (const type of ['load', 'error']) link.addEventListener(type, drop);
  }
  document.currentScript!.remove();
}
