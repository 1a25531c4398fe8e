import t from 'tap';
import { interactive, passingCases, READY_AT_ONCE, region } from './passing-cases.js';
import { BLOCKERS, startHarness } from './support/harness.js';
import { enqueued, inline, JQUERY, large, sheet, THEME } from './support/page.js';

const { check, checkEach } = await startHarness(t);

checkEach(t, passingCases);

const ROOT = inline('var root = document.documentElement;');

/** `night.js` gives the root the class that turns the title green. */
const themed = (head, source) => ({
  head,
  files: { 'theme.css': large(`${THEME}.night h1{color:green}`), 'night.js': source },
  // With the files late, a page that does not wait for them has time to show.
  delays: { 'jquery.js': 250, 'night.js': 250 },
  eachFrame: () => getComputedStyle(document.querySelector('h1')).color,
  frames: ['rgb(0, 128, 0)'],
});

checkEach(t, {
  'no frame lacks the class that a file sets through an alias of the root': themed(
    ROOT + JQUERY + enqueued('night'),
    `root.classList.add('night');`,
  ),
  'no frame lacks the class that a file sets through an alias of an alias': themed(
    inline('var d = document;') +
      inline('var html = d.documentElement;') +
      JQUERY +
      enqueued('night'),
    `html.className += ' night';`,
  ),
  'jQuery still moves after a file that sets a class through an alias of the root': {
    ...themed(ROOT + enqueued('night') + JQUERY, `root.classList.add('night');`),
    paintsWithout: BLOCKERS,
  },
  "no frame lacks the class that a file sets in a ready() that is not jQuery's": themed(
    inline(READY_AT_ONCE) + JQUERY + enqueued('night'),
    `Lift.ready(function () { document.documentElement.classList.add('night'); });`,
  ),
});

t.test('a page with a region and the router in its import map keeps its link', async (t) => {
  const { proxied } = await check(
    t,
    interactive(
      ['interactivity', 'interactivity-router'],
      region('core/query', '<a href="?page=2" data-wp-on--click="actions.navigate">Next</a>'),
    ),
  );
  t.ok(proxied.html.includes(sheet('theme')), 'the link is as the origin served it');
  t.notMatch(proxied.outcome, /\bdefer=[1-9]/, 'nothing is deferred');
});
