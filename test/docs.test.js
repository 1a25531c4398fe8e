import { existsSync, readdirSync, readFileSync } from 'node:fs';
import t from 'tap';

const root = new URL('../', import.meta.url);
const pages = ['README.md', ...readdirSync(new URL('docs', root)).map((name) => `docs/${name}`)];
const prose = (url) => readFileSync(url, 'utf8').replace(/^```[^]*?^```/gm, '');
const anchorsOf = (url) =>
  [...prose(url).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

t.test('every link within the docs leads to a file, and to a heading of it', async (t) => {
  const broken = [];
  for (const page of pages.filter((name) => name.endsWith('.md'))) {
    const from = new URL(page, root);
    for (const [, href] of prose(from).matchAll(/\]\((?!https?:)([^)]+)\)/g)) {
      const to = new URL(href, from);
      if (!existsSync(to) || (to.hash && !anchorsOf(to).includes(to.hash.slice(1))))
        broken.push(`${page}: ${href}`);
    }
  }
  t.strictSame(broken, []);
});
