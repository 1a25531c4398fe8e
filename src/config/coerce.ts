import { resolve } from 'node:path';
import { readJson } from '../json.js';
import type { Assignment } from './fields.js';

/**
 * Text as the kind that its setting takes: flags and variables are always text, and files often
 * quote. What does not convert is returned as it came, for the schema to refuse.
 */
export function coerce({ field, value, directory = '.' }: Assignment): unknown {
  if (field.kind === 'paths') {
    const list = typeof value === 'string' ? listOf(value.trim()) : value;
    const whole = (item: unknown): unknown =>
      item && typeof item === 'string' ? resolve(directory, item) : item;
    return Array.isArray(list) ? list.map(whole) : list;
  }
  if (typeof value !== 'string') return value;
  const text = value.trim();
  switch (field.kind) {
    case 'number':
      return /^-?\d+(\.\d{1,2})?$|^0\.\d+$/.test(text) ? Number(text) : text;
    case 'boolean':
      if (/^(true|yes|on|1)$/i.test(text)) return true;
      return /^(false|no|off|0)$/i.test(text) ? false : text;
    case 'list':
      return listOf(text);
    case 'choice':
      return text.toLowerCase();
    case 'path':
      return text && resolve(directory, text);
    case 'text':
      return text;
  }
}

/** A JSON array is the way to give an empty list, or an item with a comma in it. */
export function listOf(text: string): unknown {
  if (text.startsWith('[')) return readJson(text) ?? text;
  const items = text.split(',').map((item) => item.trim());
  return items.filter(Boolean);
}
