/** The files that a page names, among which a report can choose, and the place of each in its template. */
import type { VisualRule } from '../../../css/visual-rules.js';
import { visualRules } from '../../../css/visual-rules.js';
import { digestOf } from '../../../digest.js';
import { attribute, type Box } from '../../../html/page.js';
import { memoized } from '../../../memoized.js';
import { type Gathered, perPage } from '../../../rewrite/plan/gathered.js';
import { referenceIn } from '../../../rewrite/plan/images/preloads.js';
import { idOf } from '../browser/id-of.js';
import type { Outline } from '../pages.js';

export interface NamedFile {
  use: 'image' | 'background' | 'frame' | 'font';
  reference: string;
  url: URL;
  place: string;
  /** The element whose tag names it, or else the rule that does. */
  box?: Box;
  rule?: VisualRule;
  /** It is in a `data-` attribute, so a script will ask for it. */
  isScripted?: boolean;
}

const [maxBoxes, maxOfKind, maxReference] = [4000, 100, 2000];
const pictureFile = /^[^\s"'(),{]+\.(jpe?g|png|webp|avif)(\?\S*)?$/i;
/** These differ between the pages of one template. */
const ofContent = /\d|^(category|tag|term|author|product_(cat|tag))-/;

const lastingClasses = ({ classes }: Box): string[] =>
  classes.split(/\s+/).filter((name) => !ofContent.test(name));

export const filesOf = perPage((page: Gathered): NamedFile[] => {
  const pathOf = memoized((box: Box): string =>
    box.parent?.parent ? idOf(pathOf(box.parent), box.name + lastingClasses(box)[0]) : '',
  );
  const counts = new Map<string, number>();
  const named = (file: Omit<NamedFile, 'url' | 'place'>): NamedFile | [] => {
    const { use, reference, box } = file;
    const url = reference.length < maxReference && URL.parse(reference, page.url.href);
    if (!url || !url.protocol.startsWith('http')) return [];
    const path = use + (box ? pathOf(box) : url.pathname);
    counts.set(path, (counts.get(path) ?? 0) + 1);
    return { ...file, url, place: idOf(path, ` ${counts.get(path)}`) };
  };
  return [inTags(page), inRules(page), inFaces(page)].flatMap((files) =>
    files.slice(0, maxOfKind).flatMap(named),
  );
});

type Found = Omit<NamedFile, 'url' | 'place'>[];

function inTags(page: Gathered): Found {
  const { boxes, source } = page.page;
  return boxes.slice(0, maxBoxes).flatMap((box): Found => {
    const use = box.name === 'img' ? 'image' : box.name === 'iframe' ? 'frame' : 'background';
    const mayName =
      use !== 'background' ||
      /url\(|data-.*\.(jp|png|webp|avif)/is.test(source.slice(box.start, box.end));
    if (!mayName || box.name === 'source') return [];
    const own =
      use === 'background' ? referenceIn(attribute(box, 'style') ?? '') : attribute(box, 'src');
    const scripted = box.attributes
      .filter(({ name, value }) => name.startsWith('data-') && pictureFile.test(value))
      .map(({ value }) => ({ use, box, reference: value, isScripted: true }) as const);
    return own ? [{ use, box, reference: own }, ...scripted] : scripted;
  });
}

function inRules({ slots, page }: Gathered): Found {
  return slots
    .flatMap(({ sheet }) => (sheet ? visualRules(sheet, 'picture') : []))
    .filter(({ needs }) => needs.every((need) => page.names.has(need)))
    .map((rule) => ({ use: 'background', rule, reference: referenceIn(rule.value) ?? 'data:' }));
}

/** A preload would make an `optional` font show where it does not at the origin. */
function inFaces({ slots }: Gathered): Found {
  return slots
    .flatMap(({ sheet }) => sheet?.rules.map((rule) => ({ rule, text: sheet.text })) ?? [])
    .filter(({ rule }) => rule.keyword === 'font-face')
    .map(({ rule, text }) => text.slice(rule.start, rule.end))
    .filter((face) => !/font-display: ?optional/i.test(face))
    .flatMap((face) => [...face.matchAll(/url\(["']?([^"')]+\.woff2?(?:\?[^"')]*)?)["']?\)/gi)])
    .map(([, reference]) => ({ use: 'font', reference: reference! }));
}

export function outlineOf(page: Gathered): Outline {
  const places = filesOf(page)
    .map(({ use, url, place }) => `${idOf(use, url.href)}:${place}`)
    .join(' ');
  const keyOf = (...parts: unknown[]): string =>
    structuredClone(digestOf(JSON.stringify([page.url.host, ...parts])).slice(0, 16));
  const kind = lastingClasses(page.page.boxes[1]!);
  return { key: keyOf(page.url.pathname, places), template: keyOf(kind), places };
}
