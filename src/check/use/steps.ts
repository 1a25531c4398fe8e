/** What a visitor does with a page once it has loaded. */
import type { Page } from 'playwright-core';
import { badSetting } from '../../errors.js';
import type { Width } from '../devices.js';
import { type Control, findControls } from './find-controls.js';

export interface Step {
  action: 'scroll' | 'hover' | 'click';
  selector: string;
  /** The moment that follows it, for a reader. No two of a visit are the same. */
  moment: string;
}

export const afterClickOn = (label: string): string => `after a click on ${label}`;

/** The banner goes first, as it may cover the rest. `clicks` come while the page is as it loaded. */
export async function planSteps(tab: Page, width: Width, clicks: string[]): Promise<Step[]> {
  const invalid = await tab.evaluate(findInvalid, clicks);
  if (invalid !== undefined) {
    throw badSetting(`--click ${invalid} is not a CSS selector.`);
  }
  const controls = await tab.evaluate(findControls, width === 'desktop');
  const click = (selector: string, label: string): Step => ({
    action: 'click',
    selector,
    moment: afterClickOn(label),
  });
  const having = (role: Control['role']): Control[] => controls.filter((one) => one.role === role);
  const steps: Step[] = [
    ...having('banner').map(({ selector }) => click(selector, 'the cookie banner')),
    ...clicks.map((selector) => click(selector, selector)),
    { action: 'scroll', selector: ':root', moment: 'after scrolling' },
    ...having('menu').map(({ selector, label }): Step => ({
      action: 'hover',
      selector,
      moment: `over ${label}`,
    })),
    ...having('toggle').map(({ selector, label }) => click(selector, label)),
  ];
  return steps.map((step, index) => {
    const earlier = steps.slice(0, index).filter(({ moment }) => moment === step.moment).length;
    return earlier > 0 ? { ...step, moment: `${step.moment} (${earlier + 1})` } : step;
  });
}

/** Runs inside the page. */
function findInvalid(selectors: string[]): string | undefined {
  return selectors.find((selector) => {
    try {
      return void document.querySelector(selector);
    } catch {
      return true;
    }
  });
}

/** Whether its element was there to be used. */
export async function takeStep(tab: Page, { action, selector }: Step): Promise<boolean> {
  if (action === 'scroll') return tab.evaluate(scrollToEnd);
  const point = await tab.evaluate(aim, { selector, clicks: action === 'click' });
  if (typeof point === 'boolean') return point;
  await tab.mouse[action === 'click' ? 'click' : 'move'](point.x, point.y);
  return true;
}

/** Runs inside the page. A frame at each stop lets observers of the viewport see it. */
async function scrollToEnd(): Promise<boolean> {
  const maxStops = 12;
  const { scrollHeight } = document.documentElement;
  const stride = Math.max(innerHeight, scrollHeight / maxStops);
  for (let top = stride; top < scrollHeight; top += stride) {
    scrollTo({ top, behavior: 'instant' });
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
  }
  return true;
}

/** Runs inside the page. What an earlier step left open may cover the element: it is clicked still. */
async function aim(step: {
  selector: string;
  clicks: boolean;
}): Promise<{ x: number; y: number } | boolean> {
  const element = [...document.querySelectorAll(step.selector)].find((one) =>
    one.checkVisibility(),
  );
  if (!element) return false;
  element.scrollIntoView({ block: 'center', behavior: 'instant' });
  await new Promise(requestAnimationFrame);
  const { left, top, width, height } = element.getBoundingClientRect();
  const [x, y] = [left + width / 2, top + height / 2];
  if (element.contains(document.elementFromPoint(x, y))) {
    // A page that is wider than a phone is shown zoomed out.
    const { scale = 1, offsetLeft = 0, offsetTop = 0 } = visualViewport ?? {};
    if (scale === 1 && offsetLeft + offsetTop === 0) return { x, y };
  }
  const click = new MouseEvent('click', { bubbles: true, cancelable: true, view: window });
  if (step.clicks) element.dispatchEvent(click);
  return step.clicks;
}
