import type { z } from 'zod';
import { badSetting, type HoistwayError } from '../errors.js';
import type { Assignment } from './fields.js';

const TYPES: Record<string, string> = {
  int: 'a whole number',
  number: 'a number in plain digits, without a unit',
  boolean: 'true or false',
  array: 'a list, such as ["a", "b"]',
  string: 'text',
};

/** Completes "It must be …" for the checks that have no wording of their own. */
export function expectation(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'invalid_type':
      return TYPES[issue.expected];
    case 'invalid_value':
      return `one of ${issue.values.map(String).join(', ')}`;
    case 'too_small':
      return issue.origin === 'string' ? 'text that is not empty' : `at least ${issue.minimum}`;
    case 'too_big':
      return `at most ${issue.maximum}`;
    default:
      return undefined;
  }
}

/** One line with the setting, its value, where that came from, and what would do. */
export function refusal(given: Assignment, value: unknown, expected: string): HoistwayError {
  const verb = ['list', 'paths'].includes(given.field.kind) ? 'has' : 'is';
  const shown = given.field.secret ? 'not usable' : show(value);
  return badSetting(
    `${given.source}: ${given.field.name} ${verb} ${shown}. It must be ${expected}.`,
  );
}

function show(value: unknown): string {
  // The line ends up in logs, so a password in an address must not be repeated.
  const text = JSON.stringify(value ?? null).replace(/^("(?:\w+:\/\/)?).*@/, '$1***@');
  return text.length > 200 ? `${text.slice(0, 200)}…` : text;
}
