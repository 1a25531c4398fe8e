/** Whether a selector matches an element, as far as its markup tells before any script has run. */
import {
  AttributeAction,
  type AttributeSelector,
  parse,
  type Selector,
  SelectorType,
} from 'css-what';
import type { Box } from '../../html/page.js';

export const [no, maybe, yes] = [0, 1, 2] as const;
export type Answer = 0 | 1 | 2;

/** Whether the element has a name, as in `Page.names`, or an attribute, written `[name`. */
type Has = (box: Box, name: string) => Answer;

/** No page starts in one of these states, and the last three name a part of an element. */
const neverAtFirst = /^(hover|active|focus.*|visited|before|after|first-l.*)$/;

/** Empty where it does not parse. */
export function parseSelectors(list: string): Selector[][] {
  try {
    return parse(list);
  } catch {
    return [];
  }
}

export function matches(
  selector: Selector[],
  box: Box | undefined,
  isOn: Has,
  end = selector.length,
): Answer {
  if (!box) return no;
  let answer: number = yes;
  for (let at = end - 1; at >= 0 && answer !== no; at--) {
    const part = selector[at]!;
    const isSibling = part.type === SelectorType.Adjacent || part.type === SelectorType.Sibling;
    if (isSibling || part.type === SelectorType.Child || part.type === SelectorType.Descendant) {
      const step = isSibling ? 'previous' : 'parent';
      const goesOn = part.type === SelectorType.Descendant || part.type === SelectorType.Sibling;
      let best: number = no;
      for (let other = box[step]; other && best !== yes; other = goesOn ? other[step] : undefined) {
        best = Math.max(best, matches(selector, other, isOn, at));
      }
      return Math.min(answer, best) as Answer;
    }
    answer = Math.min(answer, matchesPart(part, box, isOn));
  }
  return answer as Answer;
}

function matchesPart(part: Selector, box: Box, isOn: Has): number {
  const has = (name: string): Answer => isOn(box, name.toLowerCase());
  if (part.type === SelectorType.Universal) return yes;
  if (part.type === SelectorType.Tag) return has(part.name);
  if (part.type === SelectorType.PseudoElement) return no;
  if (part.type === SelectorType.Attribute) {
    if (part.ignoreCase === 'quirks') return has((part.name === 'id' ? '#' : '.') + part.value);
    return Math.min(matchesClassText(part, box), has(`[${part.name}`));
  }
  if (part.type !== SelectorType.Pseudo) return maybe;
  const { name, data } = part;
  if (neverAtFirst.test(name)) return no;
  if (name === 'root') return has('html');
  if (name === 'first-child') return box.previous ? no : yes;
  if (name === 'empty') return box.name === 'img' ? yes : no;
  if (Array.isArray(data) && /^(not|is|where)$/.test(name)) {
    const any = Math.max(no, ...data.map((inner) => matches(inner, box, isOn)));
    return name === 'not' ? yes - any : any;
  }
  const [, isOpen, from] = /^(n\s*\+\s*)?(\d+)$/.exec(typeof data === 'string' ? data : '') ?? [];
  if (!from || !/^nth-(child|of-type)$/.test(name)) return maybe;
  let position = 0;
  for (let other: Box | undefined = box; other; other = other.previous) {
    if (name === 'nth-child' || other.name === box.name) position++;
  }
  return position === Number(from) || (isOpen && position > Number(from)) ? yes : no;
}

/** Grids and icon fonts select by a part of the attribute. Scripts change the root's. */
function matchesClassText(
  { name, action, value, ignoreCase }: AttributeSelector,
  box: Box,
): Answer {
  const isPlain = name === 'class' && !ignoreCase && /^[\w-]+$/.test(value);
  if (!isPlain || !box.parent || box.classes.includes('&')) return maybe;
  if (action === AttributeAction.Any) return box.classes.includes(value) ? yes : no;
  if (action === AttributeAction.Start) return box.classes.startsWith(value) ? yes : no;
  if (action === AttributeAction.Element)
    return box.classes.split(/\s+/).includes(value) ? yes : no;
  return maybe;
}

/** https://drafts.csswg.org/selectors/#specificity-rules, as one number. */
export function specificityOf(selector: Selector[]): number {
  return selector.reduce((sum, part) => {
    if (part.type === SelectorType.Tag) return sum + 1;
    if (part.type === SelectorType.Attribute) {
      return sum + (part.name === 'id' && part.ignoreCase === 'quirks' ? 1e6 : 1e3);
    }
    if (part.type !== SelectorType.Pseudo || part.name === 'where') return sum;
    return sum + (Array.isArray(part.data) ? Math.max(0, ...part.data.map(specificityOf)) : 1e3);
  }, 0);
}
