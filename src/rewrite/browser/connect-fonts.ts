/**
 * Runs after a font service's link, and preconnects to the host of its files. The markup never
 * names that host, because a server in front (Cloudflare Fonts) may replace the link to avoid it.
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
