/** How tall a section may be on a narrow screen. What is not understood is infinite. */
import { yes } from '../../../css/selectors/match.js';
import { attribute, type Box } from '../../../html/page.js';
import type { Gathered } from '../../../rewrite/plan/gathered.js';
import { ancestorsOf } from '../../../rewrite/plan/places.js';
import { cascadeOf } from '../../../rewrite/plan/sheets/cascade.js';
import { isCertain, narrow, onNarrow } from './pictures.js';

/** A phone's line holds about forty letters in 24 pixels. */
const pixelsPerByte = 0.6;
const [maxInner, maxValueLength, maxSteps] = [150, 300, 200];
const unitPixels: Record<string, number> = {
  px: 1,
  em: 16,
  vh: narrow.height / 100,
  vw: narrow.width / 100,
};
/** The parts of a list, each with its brackets. */
const part = /(?:[^\s,()]|\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\))+|[()]/g;

const partsOf = (value: string): string[] =>
  value.length > maxValueLength ? ['?'] : (value.match(part) ?? []);

/** The most that any part of the value may come to, where 1% is `percent` pixels. */
function pixelsOf(page: Gathered, subject: Box, declared: string, percent: number): number {
  // Variables may name each other in a circle.
  let steps = 0;
  const most = (box: Box, value: string): number =>
    Math.max(0, ...partsOf(value).map((one) => length(box, one)));

  function length(box: Box, value: string): number {
    if (++steps > maxSteps) return Infinity;
    if (/^(0|auto|initial|unset|revert|(min|max|fit)-content|[+-])$/.test(value)) return 0;
    const [, call, inner = ''] = /^(var|calc|min|max|clamp)\((.*)\)$/s.exec(value) ?? [];
    if (call === 'calc') return partsOf(inner).reduce((sum, one) => sum + length(box, one), 0);
    if (call === 'var') return variable(box, inner);
    if (call) return most(box, inner);
    const [, amount, unit = ''] = /^([\d.]+)(px|r?em|[sdl]?v[hw]|%)$/.exec(value) ?? [];
    const pixels = Number(amount) * (unitPixels[unit.slice(-2)] ?? percent);
    return Number.isNaN(pixels) ? Infinity : pixels;
  }

  function variable(box: Box, list: string): number {
    const [name = '', ...fallback] = partsOf(list);
    const unset = (): number => most(box, fallback.join(' '));
    let pixels = 0;
    for (const one of [box, ...ancestorsOf(box)]) {
      const all = onNarrow(page, one, 'variable', name);
      for (const { value } of all)
        pixels = Math.max(pixels, value.trim() === 'initial' ? unset() : most(one, value));
      if (all.some(isCertain)) return pixels;
    }
    const mayBeSet = cascadeOf(page).isNamed(name.toLowerCase());
    return mayBeSet || (!pixels && fallback.length === 0) ? Infinity : Math.max(pixels, unset());
  }

  return most(subject, declared);
}

function valuesOf(page: Gathered, box: Box, ...properties: string[]): string[] {
  return properties.flatMap((one) =>
    onNarrow(page, box, 'extent', one).map(({ value }) => value.trim()),
  );
}

function paddingOf(page: Gathered, box: Box): number {
  const both = [
    ...valuesOf(page, box, 'padding')
      .map(partsOf)
      .map(([top, , bottom]) => [top, bottom]),
    ...valuesOf(page, box, 'padding-block').map(partsOf),
  ];
  const side = (shorthands: (string | undefined)[], ...longhands: string[]): number =>
    Math.max(
      0,
      ...[...shorthands, ...valuesOf(page, box, ...longhands)].map((value = '') =>
        pixelsOf(page, box, value, narrow.width / 100),
      ),
    );
  const tops = both.map(([top]) => top);
  const bottoms = both.map(([top, bottom]) => bottom ?? top);
  const above = side(tops, 'padding-top', 'padding-block-start');
  return above + side(bottoms, 'padding-bottom', 'padding-block-end');
}

/** The most that the CSS, the text and the boxes in it ask for, with those one below the other. */
export function heightOf(page: Gathered, section: Box): number {
  const { boxes } = page.page;
  const first = boxes.indexOf(section) + 1;
  let end = first;
  while (boxes[end] && ancestorsOf(boxes[end]!).includes(section))
    if (++end - first > maxInner) return Infinity;
  const inner = boxes.slice(first, end);
  const text = (boxes[end] ?? boxes.at(-1)!).textBefore - section.textBefore;

  function outer(box: Box): number {
    const isSection = box === section;
    const positions = onNarrow(page, box, 'extent', 'position');
    const isLayer = positions.map(({ value }) => /absolute|fixed/.test(value));
    const isOutOfFlow = positions.some(isCertain) && isLayer.every(Boolean);
    if (!isSection && (isOutOfFlow || cascadeOf(page).isHidden(box) === yes)) return 0;
    if (valuesOf(page, box, 'aspect-ratio').some((value) => value !== 'auto')) return Infinity;

    // A share of the section's height adds nothing to it.
    const most = (...properties: string[]): number =>
      Math.max(
        0,
        ...valuesOf(page, box, ...properties).map((value) =>
          pixelsOf(page, box, value, isSection ? Infinity : 0),
        ),
      );
    const height = most('height', 'block-size');
    // A layer is as tall as what it lies on, and an image as its file.
    if (!height && isSection && isLayer.includes(true)) return Infinity;
    if (!height && /^(img|video|iframe|canvas)$/.test(box.name))
      return Number(attribute(box, 'height')) || Infinity;
    const content = inner
      .filter(({ parent }) => parent === box)
      .reduce((sum, one) => sum + outer(one), isSection ? text * pixelsPerByte : 0);
    return Math.max(height, most('min-height', 'min-block-size'), content) + paddingOf(page, box);
  }
  return outer(section);
}
