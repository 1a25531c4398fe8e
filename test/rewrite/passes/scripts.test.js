import { fixtures } from './fixture.js';

const low = ' fetchpriority="low"';
const map = '<script type="importmap">{}</script>';
const view = (name, extra = '') =>
  `<script${extra} type="module" src="/${name}.js" id="@wordpress/block-library/${name}/view-js-module"></script>`;
const preload = (extra = '') =>
  `<link${extra} rel="modulepreload" href="/i.js" id="@wordpress/interactivity-js-modulepreload">`;
const reply = (extra = '') => `<script${extra} src="/r.js" id="comment-reply-js" async></script>`;
const emoji = '<script>\nwindow._wpemojiSettings = {"a":1};</script>';
const other = '<script type="module" src="/plugin.js"></script>';
const P = '<p>x</p>';

fixtures(
  { only: ['scripts'] },
  {
    'block modules go to the footer in order, at low priority': {
      input: [map + view('image') + view('navigation') + preload(), P + reply()],
      output: [map + preload(low), P + reply(low) + view('image', low) + view('navigation', low)],
    },
    'a module does not overtake one in the head': {
      input: [view('image') + other],
      output: [view('image', low) + other],
    },
    'or in the footer': {
      input: [view('image'), P + other],
      output: ['', P + view('image', low) + other],
    },
    'a priority that is set stays': { input: ['', P + reply(' fetchpriority="high"')] },
    'emoji detection leaves the head': { input: [emoji], output: ['', P + emoji] },
    'unless another script wants it': { input: [`${emoji}<script>f(_wpemojiSettings)</script>`] },
    'or a policy follows it': {
      input: [`${emoji}<meta http-equiv="content-security-policy" content="script-src 'self'">`],
    },
  },
);
