/** Makes a page's course the same on both sides, and tells when it has come to rest. */
import type { Page } from 'playwright-core';

type Rest = () => Promise<void>;

/** Runs inside the page, before its scripts. */
export function installClock(): void {
  let seed = 0x2f6e2b1;
  Math.random = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;

  // A carousel would turn on one side first. A short timer is part of the page's answer to a step,
  // unless it is one of a long chain.
  const [heldFromMs, awaitedUpToMs, maxChain, restMs] = [1500, 300, 2, 40];
  const [timeout, interval, clear] = [
    window.setTimeout.bind(window),
    window.setInterval.bind(window),
    window.clearTimeout.bind(window),
  ];
  const held = (ms: unknown): number => (Number(ms) >= heldFromMs ? 2 ** 31 - 1 : Number(ms) || 0);
  const awaited = new Set<unknown>();
  let chain = 0;
  Object.assign(window, {
    setInterval: (action: TimerHandler, ms?: number, ...rest: unknown[]) =>
      interval(action, held(ms), ...rest),
    setTimeout(action: TimerHandler, ms?: number, ...rest: unknown[]) {
      if (typeof action !== 'function') return timeout(action, held(ms));
      const depth = chain + 1;
      const id = timeout(() => {
        awaited.delete(id);
        chain = depth;
        try {
          action.apply(window, rest);
        } finally {
          chain = 0;
        }
      }, held(ms));
      if (depth <= maxChain && held(ms) <= awaitedUpToMs) awaited.add(id);
      return id;
    },
    clearTimeout(id?: number) {
      awaited.delete(id);
      clear(id);
    },
    // On a busy machine, one side would be idle long before the other.
    requestIdleCallback: (action: IdleRequestCallback) =>
      window.setTimeout(() => action({ didTimeout: false, timeRemaining: () => 50 }), 1),
    cancelIdleCallback: (id: number) => window.clearTimeout(id),
  });

  let changed = 0;
  const touch = (): void => void (changed = performance.now());
  new MutationObserver(touch).observe(document, {
    subtree: true,
    childList: true,
    attributes: true,
  });
  const rest: Rest = async () => {
    const deadline = performance.now() + 1000;
    touch();
    do {
      await new Promise((resolve) => {
        requestAnimationFrame(() => timeout(resolve));
        timeout(resolve, 200);
      });
      for (const animation of document.getAnimations()) {
        const ends = Number.isFinite(animation.effect?.getComputedTiming().endTime);
        if (!ends || animation.playState !== 'running' || animation.playbackRate === 0) continue;
        animation.finish();
        touch();
      }
    } while (
      performance.now() < deadline &&
      (awaited.size > 0 || performance.now() - changed < restMs)
    );
  };
  Reflect.set(window, Symbol.for('hoistway.rest'), rest);
}

/** Waits for a second at most, because some pages never rest. */
export function comeToRest(tab: Page): Promise<void> {
  return tab.evaluate(() => (Reflect.get(window, Symbol.for('hoistway.rest')) as Rest)());
}
