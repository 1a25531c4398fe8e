import { harmless } from '../display/wording.js';

export function complain(message: string): void {
  process.stderr.write(`hoistway: ${harmless(message)}\n`);
}
