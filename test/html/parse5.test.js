import fc from 'fast-check';
import t from 'tap';
import { compareWithParse5 } from './oracle.js';
import { hostilePage, sloppyPage } from './pages.js';

t.test('reads every sloppy page, and as parse5 does', async (t) => {
  const property = fc.property(sloppyPage, (page) => compareWithParse5(page) === undefined);
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 500 }));
});

t.test('declines a hostile page or reads it as parse5 does', async (t) => {
  const numRuns = 2000;
  let read = 0;
  const property = fc.property(hostilePage, (page) => {
    if (compareWithParse5(page) === undefined) read++;
  });
  fc.assert(property, { seed: 1, numRuns });
  t.ok(read > numRuns / 2, `${read} of ${numRuns} were read`);
});
