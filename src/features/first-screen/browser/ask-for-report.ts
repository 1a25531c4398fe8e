/** Loads the reporting script once the page has loaded, if a report from such a screen is wanted. */
export function askForReport(): void {
  const own = document.currentScript!;
  const { page, screens } = own.dataset;
  own.remove();
  addEventListener('load', () => {
    const screen = innerWidth <= 480 ? 'phone' : innerWidth >= 1024 ? 'desktop' : 'other';
    if (!screens!.includes(screen)) return;
    const script = document.createElement('script');
    Object.assign(script.dataset, { page, screen });
    script.referrerPolicy = 'no-referrer';
    script.src = location.origin + '/_hoistway/v1/first-screen.js';
    document.head.append(script);
  });
}
