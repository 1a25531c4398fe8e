/** Has a Hoistway learn a page's first screen, as it does from its first two visitors. */
import { request } from 'undici';
import { firstScreenPaths } from '../../features/first-screen/public.js';
import type { Stage } from '../browser/stage.js';
import type { Device } from '../devices.js';
import { addressing } from './loopback.js';
import type { Site } from './site.js';
import type { Arrival } from './sites.js';

const reportMs = 8000;

/** By site, each under its page and device. One browser's report serves every Hoistway of a trial. */
const reports = new WeakMap<Site, Map<string, Promise<string | undefined>>>();

/** It does nothing where `proxy` wants no report. */
export async function teach(
  stage: Stage,
  page: Arrival,
  device: Device,
  proxy: string,
): Promise<void> {
  const { site, url, visitor } = page;
  const { body } = await site.fetch(proxy, url, visitor);
  const asked = /data-hoistway="first-screen" data-page="(.*?)" data-screens="(.*?)"/.exec(
    body.toString('latin1'),
  );
  const screen = device === 'desktop' ? 'desktop' : 'phone';
  if (!asked?.[2]!.includes(screen)) return;

  const known = reports.get(site) ?? new Map<string, Promise<string | undefined>>();
  const key = `${asked[1]} ${screen}`;
  reports.set(site, known);
  if (!known.has(key)) known.set(key, overhear(stage, page, device, proxy));
  const report = await known.get(key);
  for (let sent = 0; report && sent < 2; sent++) {
    const options = { method: 'POST', headers: addressing(url), body: report } as const;
    await (await request(proxy + firstScreenPaths.beacon, options)).body.dump();
  }
}

/** The gateway lets no POST through, so the report is read as the browser sends it. */
function overhear(
  stage: Stage,
  page: Arrival,
  device: Device,
  target: string,
): Promise<string | undefined> {
  return stage.visit(page, device, { site: page.site, target }, async ({ tab }) => {
    await tab.goto(page.url.href);
    const sent = tab.waitForRequest(`**${firstScreenPaths.beacon}`, { timeout: reportMs });
    return sent.then(
      (one) => one.postData() ?? undefined,
      () => undefined,
    );
  });
}
