/** A page as it is before any stylesheet request has been answered. */
import type { Page } from 'playwright-core';

/** Holds back the stylesheets that `isHeld` picks. The result lets them go. */
export async function holdSheets(
  page: Page,
  isHeld: (url: string) => boolean = () => true,
): Promise<() => void> {
  let release = (): void => undefined;
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route('**/*', async (route, request) => {
    if (request.resourceType() === 'stylesheet' && isHeld(request.url())) await released;
    await route.fallback().catch(() => undefined);
  });
  return release;
}

/** Waits until the parser has reached the gate before the footer scripts, or the end. */
export async function parsedToGate(page: Page, timeout = 30_000): Promise<void> {
  await page.waitForFunction(
    () => document.readyState !== 'loading' || document.querySelector('style[data-hoistway=gate]'),
    undefined,
    { timeout, polling: 25 },
  );
}
