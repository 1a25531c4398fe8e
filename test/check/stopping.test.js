import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { page } from '../rewrite/passes/rewriting.js';
import { startFiles } from './sites.js';
import { assertStops } from './stopping.js';

const commands = { check: ['--report', 'report.html'], tune: [] };

for (const [command, flags] of Object.entries(commands)) {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    t.test(`${signal} stops ${command} while its browser starts`, async (t) => {
      const site = await startFiles(t, { '/': page(['', '<p>Text</p>']) });
      const script = '#!/bin/sh\nmktemp\ntouch "$0.started"\nsleep 600\n';
      const browser = join(t.testdir({ browser: script }), 'browser');
      chmodSync(browser, 0o755);
      const args = [command, site.url, '--block-other-hosts', '--browser', browser, ...flags];
      await assertStops(t, args, signal, () => existsSync(`${browser}.started`));
    });
  }
}

for (const args of [['explain'], ['tune', '--browser', process.execPath]]) {
  t.test(`a signal stops ${args[0]} while the site does not answer`, async (t) => {
    const site = await startFiles(t, { '/': () => undefined });
    await assertStops(t, [...args, site.url], 'SIGTERM', () => site.requests.length > 0);
  });
}
