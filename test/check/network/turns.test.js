import { EventEmitter, once } from 'node:events';
import t from 'tap';
import { Turns } from '../../../dist/check/network/turns.js';

t.test('answers go in turn, past one that was dropped and one that never ends', async (t) => {
  const turns = new Turns();
  const log = [];
  const [first, dropped, endless, last] = Array.from({ length: 4 }, () => new EventEmitter());
  const alive = setInterval(() => {}, 1000);
  t.teardown(() => clearInterval(alive));
  turns.take(first, () => {
    log.push('first');
    queueMicrotask(() => (log.push('first ends'), first.emit('close')));
  });
  turns.take(dropped, () => log.push('dropped'));
  turns.take(endless, () => log.push('endless'));
  turns.take(last, () => (log.push('last'), last.emit('close')));
  dropped.emit('close');
  await once(last, 'close');
  t.strictSame(log, ['first', 'first ends', 'endless', 'last']);
});
