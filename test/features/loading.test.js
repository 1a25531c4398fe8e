import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { fields } from '../../dist/config/fields.js';
import { FREE_PORTS, launch } from '../cli/command.js';
import { link, page } from '../rewrite/passes/rewriting.js';
import { featureFolders, featureOf, loadedWith, sources } from '../support/layout.js';
import { answer, request, startOrigin } from '../support/servers.js';

const origin = await startOrigin(t, {
  '/': answer(page([link('/a.css'), '<img src="/a.jpg">'])),
  '/a.css': answer('p{top:0}', { 'content-type': 'text/css' }),
});

/** The URL of every module that a server loads, from its start through some requests to its end. */
async function modulesOfServer(t, env) {
  const folder = t.testdir();
  const { child, line, ended } = launch(t, ['--origin', origin.url, ...FREE_PORTS], {
    env: { ...env, NODE_V8_COVERAGE: folder },
  });
  const { proxy, admin } = JSON.parse(await line('listening'));
  for (const path of ['/', '/a.jpg', '/_hoistway/v1/field.js']) await request({ url: proxy }, path);
  for (const path of ['/', '/metrics']) await request({ url: admin }, path);
  child.kill('SIGTERM');
  await ended;
  return readdirSync(folder)
    .filter((name) => name.startsWith(`coverage-${child.pid}-`))
    .flatMap((name) => JSON.parse(readFileSync(join(folder, name))).result.map(({ url }) => url));
}

const sourcesAmong = (urls) =>
  urls.map((url) => `${/\/dist\/(.*)\.js$/.exec(url)?.[1]}.ts`).filter((file) => sources.has(file));

/** What a feature may load while it is off. */
function lastingFilesOf(folder) {
  const own = (name) => `features/${folder}/${name}.ts`;
  const routes = sources.has(own('lasting')) ? loadedWith(own('lasting')) : [];
  const needsItOn = /\/(running|pass|panel|metrics)(\.ts$|\/)/;
  return [own('feature'), own('settings'), ...routes].filter((file) => !needsItOn.test(file));
}

const beyondLasting = (files) =>
  files.filter((file) => featureOf(file) && !lastingFilesOf(featureOf(file)).includes(file));

t.test('a server with no feature on loads none, and nothing of check', async (t) => {
  const urls = await modulesOfServer(t, {});
  const files = sourcesAmong(urls);
  t.ok(files.includes('proxy/request.ts'), 'the modules are seen');
  t.strictSame(beyondLasting(files), []);
  t.strictSame(
    files.filter((file) => /^check\/|^cli\/(check|tune|trial)/.test(file)),
    [],
  );
  const unused = /node_modules\/(playwright|@peculiar|reflect-metadata|iovalkey|sharp|ssim)/;
  t.strictSame(
    urls.filter((url) => unused.test(url)),
    [],
  );
});

for (const folder of featureFolders) {
  t.test(`a server with ${folder} on loads that feature and no other`, async (t) => {
    const { settings } = await import(`../../dist/features/${folder}/settings.js`);
    const { variable } = fields.get(`${settings.name}.enabled`);
    const loaded = beyondLasting(sourcesAmong(await modulesOfServer(t, { [variable]: 'true' })));
    t.strictSame([...new Set(loaded.map(featureOf))], [folder]);
  });
}
