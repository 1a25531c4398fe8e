import t from 'tap';
import { mix } from './mixing.js';

t.test(
  "nobody gets another's page, a removed one, or an outdated one while there is room",
  async (t) => {
    const { faults, hits, oldCopies } = await mix(t, 1, {}, { runs: 20 });
    t.strictSame(faults, []);
    t.ok(hits > 30 && oldCopies > 0, `${hits} hits, and ${oldCopies} old copies`);
  },
);

t.test('with whenBusy: wait, nobody gets an outdated one', async (t) => {
  const { faults, oldCopies } = await mix(t, 1, { whenBusy: 'wait' }, { runs: 10 });
  t.strictSame([faults, oldCopies], [[], 0]);
});
