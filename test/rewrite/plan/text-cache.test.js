import t from 'tap';
import { cachedByText } from '../../../dist/rewrite/plan/text-cache.js';

t.test('texts that differ in any one character are told apart, and equal ones share', async (t) => {
  const read = cachedByText(100_000, (text) => ({ text }));
  const base = 'a'.repeat(1000);
  const others = [...base].map((_, at) => `${base.slice(0, at)}b${base.slice(at + 1)}`);
  t.ok(others.every((other) => read(base).text === base && read(other).text === other));
  t.equal(read(base), read('a'.repeat(1000)));
});
