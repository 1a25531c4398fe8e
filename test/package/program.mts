// Compiled against the installed package. Usage: node program.mjs ORIGIN
import Fastify from 'fastify';
import hoistway, { html, rewriteHtml, type HoistwayOptions, type Hooks } from 'hoistway';

const hooks: Hooks = {
  shouldBuffer: ({ url }) => url.pathname !== '/cart/',
  transform: (page) => page.appendToBody(html`<p>${'typed'}</p>`),
  finalize: ({ report }, { responseHeaders }) =>
    responseHeaders.set('x-sheets', `${report.sheets.length}`),
};
const origin = process.argv[2] ?? '';
// @ts-expect-error The order is one of two names.
export const wrong: HoistwayOptions = { origin, hoist: { order: 'random' } };

const app = Fastify();
await app.register(hoistway, { origin, hooks, cache: { waitMs: 30_000 } });
const served = await app.inject('/');
await app.close();

const built = await rewriteHtml('<!doctype html><link rel=stylesheet href=a.css><p>a', {
  url: origin,
  loadSheet: () => 'p { top: 0 }',
  inline: { budget: 100 },
});
console.log(served.headers['x-hoistway'], built.html.includes('p{top:0}'));
