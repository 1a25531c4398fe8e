import t from 'tap';
import { startFiles } from '../../check/sites.js';
import { assertStops } from '../../check/stopping.js';
import { photograph } from '../../features/images/pictures.js';
import { picture } from '../../features/images/site.js';
import { page } from '../../rewrite/passes/rewriting.js';
import { environment } from './support.js';

for (const [signal, command, ...flags] of [
  ['SIGTERM', 'check', '--report', 'report.html'],
  ['SIGINT', 'tune'],
]) {
  t.test(`${signal} stops ${command} while it times, and leaves no browser`, async (t) => {
    const site = await startFiles(t, {
      '/': page(['', '<img src="/a.jpg" width="400" height="400">']),
      '/a.jpg': picture(await photograph(400, 400)),
    });
    const args = [command, site.url, '--block-other-hosts', ...flags];
    await assertStops(t, args, signal, (said) => /^Timing .* left\)$/m.test(said), environment);
  });
}
