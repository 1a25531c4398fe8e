/** What the page's CSS declares for an element, found without a browser. */
import { parseNow } from '../../../css/read.js';
import { type Answer, matches, maybe, no, yes } from '../../../css/selectors/match.js';
import {
  type Aspect,
  placed,
  visualIndexes,
  type VisualRule,
  visualRules,
} from '../../../css/visual-rules.js';
import { attribute, type Box } from '../../../html/page.js';
import { remembered } from '../../../html/remember.js';
import { memoized } from '../../../memoized.js';
import { type Gathered, perPage } from '../gathered.js';
import { isPrintOnly } from '../places.js';
import { runsEarly } from '../scripts/scripts.js';

export interface Declared extends Pick<VisualRule, 'value' | 'media' | 'rank'> {
  /** False where the selector may not match, or a layer or another condition is involved. */
  sure: boolean;
  /** Undefined in the style attribute. */
  selector?: VisualRule['selector'];
}

const maxStyleAttribute = 1000;
const readStyle = remembered((style) => parseNow(`*{${style}}`, { ascii: false }));

export function byStrength(a: Pick<Declared, 'rank'>, b: Pick<Declared, 'rank'>): number {
  return b.rank.map((part, at) => part - a.rank[at]!).find(Boolean) ?? 0;
}

/** Of the sheets as the page has them, before any pass. */
export const cascadeOf = perPage((page: Gathered) => new Cascade(page));

/** Of the sheets in their planned order, which on most pages is still the served one. */
export function plannedCascadeOf(plan: Gathered): Cascade {
  const served = cascadeOf(plan);
  return served.plan.slots === plan.slots ? served : new Cascade(plan);
}

export class Cascade {
  private readonly indexOf;
  private readonly early;
  /** Whether it or an element around it has `display: none`: `yes` on every screen, `maybe` on some. */
  readonly isHidden = memoized((box: Box | undefined): number =>
    box ? Math.max(this.hides(box), this.isHidden(box.parent)) : no,
  );

  constructor(readonly plan: Gathered) {
    const sheets = plan.slots.flatMap((slot) => {
      const isLive = slot.fixed !== 'inert' && slot.fixed !== 'switchable' && !isPrintOnly(slot);
      const css = isLive && slot.sheet;
      return css ? { css, media: slot.media } : [];
    });
    this.indexOf = visualIndexes(sheets);
    this.early = plan.scripts.filter(runsEarly);
  }

  /** The strongest first, of all the aspect's properties or of one. */
  declared(box: Box, aspect: Aspect, property?: string): Declared[] {
    const index = this.indexOf(aspect);
    const found: Declared[] = [];
    const { names } = this.plan.page;
    for (const key of ['', ...box.names]) {
      for (const entry of index.get(key) ?? []) {
        const { rule } = entry;
        if (property && rule.property !== property) continue;
        const { selector, needs, value, isConditional } = rule;
        if (!needs.every((need) => names.has(need) || this.isScripted(need, box))) continue;
        const answer = matches(selector, box, (one, name) => this.mayHave(one, name, box, rule));
        if (answer === no) continue;
        const { media, rank } = placed(entry);
        found.push({ value, media, rank, selector, sure: answer === yes && !isConditional });
      }
    }
    const style = attribute(box, 'style');
    const own = style && style.length < maxStyleAttribute && readStyle(style);
    for (const { property: name, value, rank } of own ? visualRules(own, aspect) : []) {
      if (property && name !== property) continue;
      found.push({ value, media: [], rank: rank.with(1, 1), sure: true });
    }
    return found.sort(byStrength);
  }

  /** The rules that may come to match it, by a class that any script of the page names. */
  toCome(box: Box, aspect: Aspect): VisualRule[] {
    const mayGain = (name: string): boolean => name[0] === '.' && this.isNamed(name.slice(1));
    return [...this.indexOf(aspect)]
      .filter(([key]) => !key || box.names.includes(key) || mayGain(key))
      .flatMap(([, entries]) => entries)
      .filter(({ rule }) =>
        rule.needs.every((need) => this.plan.page.names.has(need) || mayGain(need)),
      )
      .map((entry) => ({ ...entry.rule, ...placed(entry) }));
  }

  /** A script may read a data attribute by its whole name, or by the rest of it. */
  isNamedByScript(name: string): boolean {
    return this.isNamed(name) || this.isNamed(name.slice('data-'.length));
  }

  isNamed(word: string): boolean {
    const { scripts, handlers } = this.plan;
    return [scripts, handlers].some((all) => all.some(({ facts }) => facts?.words.has(word)));
  }

  private hides(box: Box): number {
    const display = this.declared(box, 'hidden').length > 0 ? this.declared(box, 'display') : [];
    const isAlways = ({ media, sure }: Declared): boolean => sure && media.length === 0;
    const decisive = display.find((one) => one.value === 'none' || isAlways(one));
    if (decisive?.value === 'none')
      return decisive === display[0] && isAlways(decisive) ? yes : maybe;
    const isClosed = this.has(box, '[hidden') || this.has(box, '[popover');
    return isClosed || /^(dialog|details)$/.test(box.name) ? maybe : no;
  }

  /** Scripts put classes and attributes on the root and the body before the subject is parsed. */
  private mayHave(box: Box, name: string, subject: Box, { isRooted }: VisualRule): Answer {
    const has = this.has(box, name);
    if (box === subject || box.parent?.parent || !/^[.[]/.test(name)) return has ? yes : no;
    if (!box.parent && (has || isRooted || name[0] === '[')) return maybe;
    return has ? yes : this.isScripted(name, subject) ? maybe : no;
  }

  private isScripted(name: string, { start }: Box): boolean {
    // A feature test makes `no-webp` out of `webp`.
    const has = (word: string): boolean =>
      this.early.some(({ element, facts }) => element.start < start && facts?.words.has(word));
    return has(name.slice(1)) || (name.startsWith('.no-') && has(name.slice(4)));
  }

  private has(box: Box, name: string): boolean {
    if (name[0] === '[') return attribute(box, name.slice(1)) !== undefined;
    return box.names.includes(name);
  }
}
