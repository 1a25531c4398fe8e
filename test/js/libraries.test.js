import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import t from 'tap';
import { releases } from '../../dist/js/analysis/library-releases.js';

const require = createRequire(import.meta.url);
const script = require.resolve('../../scripts/libraries.js');

for (const name of ['jquery', 'jquery-migrate']) {
  t.test(
    `the table has the fingerprints that the script gives the installed ${name}`,
    async (t) => {
      const { version } = require(`${name}/package.json`);
      for (const file of [`${name}.js`, `${name}.min.js`]) {
        const args = [script, require.resolve(`${name}/dist/${file}`)];
        const [fingerprint] = execFileSync(process.execPath, args, { encoding: 'utf8' }).split(' ');
        t.equal(releases.get(fingerprint), `${name}@${version}`, file);
      }
    },
  );
}
