import fc from 'fast-check';
import t from 'tap';
import { HostIndex } from '../../dist/settings/host-index.js';
import { hasHost } from '../../dist/settings/sites.js';

const textOf = (...pieces) =>
  fc
    .tuple(fc.array(fc.constantFrom(...pieces), { maxLength: 4 }), fc.constantFrom('', '', ':81'))
    .map(([parts, port]) => parts.join('') + port);

t.test('the index finds what trying each pattern finds, in the same order', async (t) => {
  const patterns = fc.array(textOf('a', 'b', '.', '*', '[::1]'), { maxLength: 12 });
  const property = fc.property(patterns, textOf('a', 'B', '.', '*', ':', '[::1]'), (all, host) => {
    const index = new HostIndex();
    for (const [at, pattern] of all.entries()) index.add([pattern], at);
    const matching = all.flatMap((pattern, at) => (hasHost([pattern], host) ? at : []));
    return index.matching(host).join() === matching.join();
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 33, numRuns: 5000 }));
});

t.test('a lookup among thousands of patterns tries only the one that fits', async (t) => {
  const index = new HostIndex();
  for (let at = 0; at < 3000; at++) index.add([`s${at}.test`, `*.s${at}.test`, `s${at}.*`], at);
  // Trying a pattern starts with splitting it at each *.
  const tried = t.capture(String.prototype, 'split', String.prototype.split);
  const found = index.matching('www.s2999.test');
  tried.restore();
  t.strictSame([found, tried().length], [[2999], 1]);
});
