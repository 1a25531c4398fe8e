/** The page's scripts, and when each runs. https://html.spec.whatwg.org/#prepare-the-script-element */
import { attribute, type Element, type Handler, type Page } from '../../../html/page.js';
import type { Facts, Passage } from '../../../js/facts.js';
import type { ScriptFile } from '../../../js/file.js';
import type { ScriptReason } from '../../../reasons.js';
import type { Named } from '../listed.js';

export interface Script extends Readonly<Named> {
  readonly isModule: boolean;
  /** A `blocking` one is a file that the parser waits for. `legacy` has `nomodule`. */
  readonly timing: 'blocking' | 'inline' | 'async' | 'deferred' | 'legacy' | 'data';
  readonly facts?: Facts;
  /** Why there are no facts. */
  readonly unread?: ScriptReason;
  readonly cause?: Cause;
  readonly file?: ScriptFile;
  /** The hash of its content, by which `move.trust` names it. */
  readonly digest?: string;
  /** The owner has listed that hash, so trust ends with any change to the script. */
  readonly isTrusted?: boolean;
}

export type ReadHandler = Readonly<Handler & Pick<Script, 'facts' | 'unread'>>;

/** What lies behind a reason. */
export interface Cause extends Partial<Passage> {
  /** The script that decided, where it is another one. */
  by?: Script;
  /** The response header that made a file `private`. */
  header?: string;
}

const classicType = /^$|^(text|application)\/(x-)?(java|ecma|j|live)script[\d.]*$/;

export function findScripts(page: Page, urlOf: (element: Element) => URL | undefined): Script[] {
  return page.elements
    .filter(({ name, context }) => name === 'script' && /^(document|foreign)$/.test(context))
    .map((element) => {
      const id = attribute(element, 'id');
      const type = attribute(element, 'type')?.trim().toLowerCase() ?? '';
      const isModule = type === 'module';
      return {
        element,
        id,
        handle: id && /^(.+?)-js(-extra|-before|-after|-translations|-module)?$/.exec(id)?.[1],
        url: urlOf(element),
        isModule,
        timing: isModule || classicType.test(type) ? timingOf(element, isModule) : 'data',
        // Set now, so that all scripts have one shape and the passes run at full speed.
        facts: undefined,
        unread: undefined,
        cause: undefined,
        file: undefined,
        digest: undefined,
      };
    });
}

function timingOf(element: Element, isModule: boolean): Script['timing'] {
  const has = (name: string): boolean => attribute(element, name) !== undefined;
  if (isModule) return has('async') ? 'async' : 'deferred';
  if (has('nomodule')) return 'legacy';
  if (!has('src')) return 'inline';
  return has('async') ? 'async' : has('defer') ? 'deferred' : 'blocking';
}

export function isFile({ element }: Script): boolean {
  return attribute(element, 'src') !== undefined;
}

export function blocksInHead({ timing, element }: Script): boolean {
  return timing === 'blocking' && element.parent === 'head';
}

export function runsWhenParsed({ timing }: Script): boolean {
  return timing === 'blocking' || timing === 'inline';
}

/** Whether it may run while the page is still being parsed. */
export function runsEarly(script: Script): boolean {
  return runsWhenParsed(script) || script.timing === 'async';
}
