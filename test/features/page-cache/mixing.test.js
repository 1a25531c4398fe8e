import t from 'tap';
import { mix } from './mixing.js';

t.test("nobody gets another's page, or one from before an acknowledged edit", async (t) => {
  const { faults, hits } = await mix(t, 1);
  t.strictSame(faults, []);
  t.ok(hits > 50, `${hits} hits`);
});
