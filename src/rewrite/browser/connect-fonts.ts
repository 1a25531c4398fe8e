/**
 * Follows a font service's link, and connects to the host of its files. A server in front may have
 * replaced the link to keep visitors from that host, as Cloudflare Fonts does, so nothing else names it.
 */
export function connectFonts(): void {
  const own = document.currentScript!;
  const link = own.previousSibling as HTMLLinkElement | null;
  if (link?.dataset?.hoistway == 'fonts' && link.href && !link.href.startsWith(location.origin)) {
    const href = new URL(link.href).origin.replace('googleapis', 'gstatic');
    const hint = { rel: 'preconnect', href, crossOrigin: '' };
    own.before(Object.assign(document.createElement('link'), hint));
  }
  own.remove();
}
