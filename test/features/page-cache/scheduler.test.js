import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import t from 'tap';
import { Scheduler } from '../../../dist/features/page-cache/scheduler/scheduler.js';

/** Stops the scheduler's clock, and gives a function that sets it. */
function stopClock(t) {
  let now = 0;
  performance.now = () => now;
  t.teardown(() => delete performance.now);
  return (ms) => (now = ms);
}

/** A job that runs until it is ended. */
function add(scheduler, started, name, job) {
  return scheduler.run(job, () => new Promise((end) => started.set(name, end)));
}

t.test('waiting visitors go first, then outdated pages by demand, then idle work', async (t) => {
  const [scheduler, started] = [new Scheduler(), new Map()];
  for (let n = 0; n < 6; n++) add(scheduler, started, n, { urgency: 'waiting' });
  add(scheduler, started, 'check', { urgency: 'idle' });
  add(scheduler, started, 'rare', { urgency: 'outdated', demand: 1 });
  add(scheduler, started, 'popular', { urgency: 'outdated', demand: 9 });
  const left = add(scheduler, started, 'left', { urgency: 'waiting', isWanted: () => false });
  add(scheduler, started, 'visitor', { urgency: 'waiting' });
  const order = [];
  for (const [name, end] of started) {
    order.push(name);
    if (name === 'popular') t.notOk(started.has('check'), 'idle work waits for an idle origin');
    await setImmediate(end());
  }
  t.strictSame(order.slice(6), ['visitor', 'popular', 'rare', 'check']);
  t.equal(await left, undefined);
});

t.test('requests that hang stop counting, and those that pass never take every turn', async (t) => {
  const setClock = stopClock(t);
  const [scheduler, started] = [new Scheduler(), new Map()];
  for (let n = 0; n < 50; n++) scheduler.pass();
  setClock(1000);
  for (let n = 0; n < 20; n++) add(scheduler, started, n, { urgency: 'waiting' });
  t.equal(started.size, 2);
  setClock(10_001);
  add(scheduler, started, 'one more', { urgency: 'waiting' });
  t.equal(started.size, 6);
});

t.test(
  'an origin has room beside any number of requests that it answers in its usual time',
  async (t) => {
    const setClock = stopClock(t);
    const [scheduler, started] = [new Scheduler(), new Map()];
    scheduler.capacity.note(600, 1, true);
    for (let n = 0; n < 30; n++) scheduler.pass();
    setClock(500);
    t.ok(scheduler.hasRoom);
    add(scheduler, started, 'check', { urgency: 'idle' });
    t.ok(started.has('check'));
    setClock(900);
    t.notOk(scheduler.hasRoom, 'and none once they are held up');
  },
);

t.test("slow errors show an origin's size as pages do, and quick ones say nothing", async (t) => {
  const { capacity } = new Scheduler();
  for (let n = 0; n < 100; n++) capacity.note(2, 20, false);
  t.equal(capacity.workers, 4);
  for (let n = 0; n < 100; n++) capacity.note(300, 20, false);
  t.equal(Math.round(capacity.workers), 20);
});

/** Plays endless demand against so many workers. Gives their use and the longest queue, once it has settled. */
async function play(setClock, workers, pageMs) {
  const scheduler = new Scheduler();
  const freeAt = Array(workers).fill(0);
  const ends = [];
  let [now, busyMs, since, longest] = [0, 0, 0, 0];
  const work = (timed) =>
    new Promise((resolve) => {
      const ms = pageMs.pop();
      freeAt.sort((a, b) => a - b)[0] = Math.max(now, freeAt[0]) + ms;
      ends.push({ at: freeAt[0], ms, end: () => resolve(timed(true)) });
    });
  setClock(0);
  for (let done = 0; done < 1500; done++) {
    while (scheduler.queued === 0) scheduler.run({ urgency: 'waiting' }, work);
    const { at, ms, end } = ends.sort((a, b) => a.at - b.at).shift();
    setClock((now = at));
    if (done === 500) [busyMs, since, longest] = [0, now, 0];
    [busyMs, longest] = [busyMs + ms, Math.max(longest, ends.length + 1 - workers)];
    await setImmediate(end());
  }
  return { use: busyMs / workers / (now - since), longest };
}

t.test('it keeps an origin of any size at work, with a short queue', async (t) => {
  const setClock = stopClock(t);
  for (const workers of [2, 4, 8, 16, 50]) {
    for (const [min, max] of [
      [600, 600],
      [200, 1000],
    ]) {
      const pageMs = fc.sample(fc.noBias(fc.integer({ min, max })), { seed: 29, numRuns: 2000 });
      const { use, longest } = await play(setClock, workers, pageMs);
      t.ok(use > 0.9, `${workers} workers are in use for ${use.toFixed(2)} of the time`);
      t.ok(longest <= Math.max(5, workers), `${longest} requests wait for them at the most`);
    }
  }
});
