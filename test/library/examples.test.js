import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { startFiles } from '../check/sites.js';
import { FREE_PORTS, launch } from '../cli/command.js';
import { link, page } from '../rewrite/passes/rewriting.js';
import { exampleOf } from '../support/examples.js';

const files = { '/': page([link('/a.css')]), '/a.css': 'p { top: 0 }' };
const node = (t, cwd, file) => launch(t, [file], { cwd, program: [process.execPath] });

t.test('the plugin in an application', async (t) => {
  const site = await startFiles(t, files);
  const code = exampleOf('library.md', 'app.mjs').replace('3000', '0');
  const directory = t.testdir({ 'app.mjs': code.replace('http://127.0.0.1:8000', site.url) });
  const url = await node(t, directory, 'app.mjs').line('http://');
  t.match(await (await fetch(url)).text(), '>p{top:0}</style>');
  const post = {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: '{ "a": 1 }',
  };
  t.equal(await (await fetch(`${url}/api/echo`, post)).text(), '{"a":1}');
});

t.test('the build step', async (t) => {
  const directory = t.testdir({
    'build.mjs': exampleOf('library.md', 'build.mjs'),
    public: { 'index.html': files['/'], 'a.css': files['/a.css'] },
  });
  t.match(await node(t, directory, 'build.mjs').ended, { status: 0, stdout: '{ inline: 1 }' });
  t.match(readFileSync(join(directory, 'public/index.html'), 'utf8'), '>p{top:0}</style>');
});

t.test('the hook for images, named in the configuration', async (t) => {
  const images = '<noscript><img></noscript>' + '<img loading=lazy>'.repeat(7);
  const site = await startFiles(t, { '/': page(['', images]) });
  const directory = t.testdir({
    'images.mjs': exampleOf('library.md', 'images.mjs'),
    'hoistway.yaml': exampleOf('library.md', 'hoistway.yaml'),
  });
  const args = ['--origin', site.url, '--config', join(directory, 'hoistway.yaml'), ...FREE_PORTS];
  const response = await fetch(JSON.parse(await launch(t, args).line('listening')).proxy);
  t.equal(response.headers.get('x-hoistway'), 'rewritten; hooks=1');
  const expected = '<img loading="eager">'.repeat(5) + '<img loading=lazy>'.repeat(2);
  t.equal(await response.text(), page(['', `<noscript><img></noscript>${expected}`]));
});
