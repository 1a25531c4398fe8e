/** Finds the cookies that change a page, by asking the origin with and without them. */
import { findDifference } from '../../../features/page-cache/public.js';
import { cookieLine, type Cookies } from '../../access.js';

/** Gives undefined where the origin answers with an error. */
export type AskOrigin = (page: URL, cookie: string) => Promise<string | undefined>;

export interface Effect {
  /** A cookie is `untried` where the origin gave no page to compare. */
  kind: 'changes' | 'untried';
  path: string;
}

/** Whether the page is another with the second cookies than with the first. */
function comparing(
  page: URL,
  ask: AskOrigin,
): (without: string, having: string) => Promise<Effect | undefined> {
  const earlier = new Map<string, string | undefined>();
  return async (without, having) => {
    if (!earlier.has(without)) earlier.set(without, await ask(page, without));
    const first = earlier.get(without);
    let isAnswered = first !== undefined;
    // `findDifference` takes a missing answer for no difference, which would clear the cookie.
    const askWith = (cookie: string) => async (): Promise<string | undefined> => {
      const answer = await ask(page, cookie);
      isAnswered &&= answer !== undefined;
      return answer;
    };
    const found = first && (await findDifference(first, askWith(having), askWith(without)));
    if (found) return { kind: 'changes', path: page.pathname };
    return isAnswered ? undefined : { kind: 'untried', path: page.pathname };
  };
}

/**
 * Tries the cookies in `names`, while the visitor's other `cookies` go with every request. Each is
 * tried alone on the first page. To spare the site, the other pages get them all at once, and one
 * by one only if that makes a difference.
 */
export async function findEffects(
  names: string[],
  cookies: Cookies,
  pages: URL[],
  ask: AskOrigin,
): Promise<Map<string, Effect>> {
  const effects = new Map<string, Effect>();
  const lineWithout = (left: string[]): string =>
    cookieLine(new Map([...cookies].filter(([name]) => !left.includes(name))));
  const open = (): string[] => names.filter((name) => !effects.has(name));
  const [none, all] = [lineWithout(names), lineWithout([])];

  for (const page of pages) {
    const compare = comparing(page, ask);
    const together = async (): Promise<Effect | undefined> =>
      open().length > 0 ? compare(lineWithout(open()), all) : undefined;
    const eachOf = async (test: (name: string) => Promise<Effect | undefined>): Promise<void> => {
      for (const name of open()) {
        const effect = await test(name);
        if (effect) effects.set(name, effect);
      }
    };

    if (page !== pages[0] && !(await together())) continue;
    await eachOf((name) => compare(none, lineWithout(names.filter((other) => other !== name))));
    if (!(await together())) continue;
    // A category of consent often counts only beside the cookie that says that a choice was made.
    await eachOf((name) => compare(lineWithout([name]), all));
    // If no single one explains the difference, none of them is cleared.
    const unexplained = await together();
    await eachOf(() => Promise.resolve(unexplained));
  }
  return effects;
}
