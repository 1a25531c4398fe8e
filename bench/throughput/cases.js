/** What the origin sends in each case. `answers` are `[path, next]`, and are asked for in turn. */
import { PAGES } from '../recording/record.js';
import { numbered, withFreshIds } from './variation.js';

export const cases = {
  identical: ({ pages: [page] }) => ({
    rival: 'nginx',
    target: 3,
    subject: page.path,
    answers: [[page.path, () => page]],
  }),

  product({ copies }) {
    const [{ path }] = copies;
    const fresh = withFreshIds(copies);
    const varied = fresh
      ? `fresh ids like ${fresh.example.join(', ')}`
      : 'no fresh id, so numbered';
    return {
      rival: 'nginx',
      target: 0.5,
      subject: `${copies.length} copies of ${path}, with ${varied}`,
      answers: (fresh?.answers ?? copies.map(numbered)).map((next) => [path, next]),
    };
  },

  crawl: ({ pages }) => ({
    rival: 'nginx',
    target: 0.5,
    subject: `${pages.length} pages${pages.length < PAGES ? `, short of the ${PAGES} meant` : ''}`,
    answers: pages.map((page) => [page.path, numbered(page)]),
  }),

  'pass-through': ({ pages: [page] }) => ({
    rival: 'bare',
    subject: `${page.path} as a download`,
    answers: [[page.path, () => ({ ...page, type: 'application/octet-stream' })]],
  }),
};

export function inTurn(values) {
  let turn = 0;
  return () => values[turn++ % values.length];
}

/** For the replay: the answers that share a path take turns. */
export function routesOf(answers) {
  const routes = new Map();
  for (const path of new Set(answers.map(([path]) => path))) {
    const next = inTurn(answers.filter(([other]) => other === path).map(([, answer]) => answer));
    routes.set(path, () => next()());
  }
  return routes;
}
