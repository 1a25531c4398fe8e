/** Hoistway's own answers, under `/_hoistway/`. */

import { readFontPath } from '../features/remote/font-url.js';
import { readCopyPath } from '../features/images/copy-url.js';
import { fieldPaths } from '../features/field/pass.js';
import { serveBundle } from './bundles.js';
import { Exchange } from './exchange.js';
import { serveFieldScript, takeBeacon } from '../features/field/running.js';
import { serveFont } from '../features/remote/lasting.js';
import { serveResized } from '../features/images/resized.js';
import type { Services } from './services.js';

export async function serveReserved(exchange: Exchange, services: Services): Promise<void> {
  const { path } = exchange;
  if (path === fieldPaths.beacon) return takeBeacon(exchange);
  if (path === fieldPaths.script) return serveFieldScript(exchange, services);
  const copy = readCopyPath(path);
  if (copy) return serveResized(exchange, copy, services);
  const font = readFontPath(path);
  return font ? serveFont(exchange, font, services) : serveBundle(exchange, services);
}
