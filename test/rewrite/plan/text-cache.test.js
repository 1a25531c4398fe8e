import t from 'tap';
import { cachedByText } from '../../../dist/rewrite/plan/text-cache.js';

t.test('texts that differ in any one character are told apart, and equal ones share', async (t) => {
  const read = cachedByText(100_000, (text) => ({ text }));
  const base = 'a'.repeat(1000);
  const others = [...base].map((_, at) => `${base.slice(0, at)}b${base.slice(at + 1)}`);
  t.ok(others.every((other) => read(base).text === base && read(other).text === other));
  t.equal(read(base), read('a'.repeat(1000)));
});

t.test('texts with the same sample do not keep pushing each other out', async (t) => {
  let reads = 0;
  const read = cachedByText(100_000, () => ({ at: reads++ }));
  const texts = ['1', '2', '3'].map((id) => `${'a'.repeat(501)}${id}${'a'.repeat(501)}`);
  for (let round = 0; round < 3; round++) texts.forEach(read);
  const before = reads;
  texts.forEach(read);
  t.equal(reads, before);
});
