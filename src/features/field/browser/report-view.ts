/** Declared here, because importing the types of web-vitals would change the DOM's for all files. */
type Metric = { name: string; value: number };
type Library = Record<
  `on${'TTFB' | 'FCP' | 'LCP' | 'CLS' | 'INP'}`,
  (note: (metric: Metric) => void, options: object) => void
>;

/** Sends one beacon, when the page is first hidden. The browser reports nothing else. */
export function reportView({ onTTFB, onFCP, onLCP, onCLS, onINP }: Library): void {
  const own = document.currentScript as HTMLScriptElement & { errors?: number; failed?: number };
  const device = matchMedia('(max-width:767px)').matches ? 'phone' : 'desktop';
  const view: Record<string, unknown> = { side: own.dataset.side, device };
  const note = ({ name, value }: Metric): void => {
    view[name.toLowerCase()] = name == 'CLS' ? Math.round(value * 1000) / 1000 : Math.round(value);
  };
  for (const on of [onTTFB, onFCP, onLCP, onCLS, onINP]) on(note, { reportAllChanges: true });

  let isSent = false;
  const send = (): void => {
    if (isSent) return;
    isSent = true;
    const body = JSON.stringify({ ...view, errors: own.errors, failed: own.failed });
    // sendBeacon would add the cookies and the page's address.
    const init = {
      method: 'POST',
      body,
      keepalive: true,
      credentials: 'omit',
      referrerPolicy: 'no-referrer',
    } as const;
    fetch(location.origin + '/_hoistway/v1/field', init).catch(() => undefined);
  };
  addEventListener('visibilitychange', () => document.hidden && send());
  // Chromium hides a page after this, and only then does web-vitals tell of the click that leaves.
  addEventListener(
    'pagehide',
    () => (document.hidden || !('PerformanceEventTiming' in window)) && send(),
  );
  own.remove();
}
