/** The CSS of a slot, and whether its order against another's matters. */
import { compete } from '../../../css/properties.js';
import type { Scanned, Slot } from '../gathered.js';

/** The text of a style or script element, as latin1. */
export function sourceOf({ page }: Scanned, { element }: Pick<Slot, 'element'>): string {
  return page.source.slice(element.content.start, element.content.end);
}

export function mayDeclareLayers({ sheet }: Slot): boolean {
  return !sheet || sheet.imports.length > 0 || sheet.traits.has('layers');
}

export function orderMatters({ sheet: a }: Slot, { sheet: b }: Slot): boolean {
  if (a?.text === '' || b?.text === '') return false;
  if (!a || !b || a.imports.length + b.imports.length > 0) return true;
  return (a.traits.has('layers') && b.traits.has('layers')) || compete(a.families, b.families);
}
