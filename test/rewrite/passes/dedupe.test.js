import { fixtures, link, style } from './fixture.js';

const [A, B, L, M] = ['a', 'b', 'l', 'm'].map((name) => link(`/${name}.css`));
const S = style('p{color:red}');
const sheets = {
  '/a.css': 'p{color:red}',
  '/b.css': 'p{color:blue}',
  '/l.css': '@layer l{p{color:red}}',
  '/m.css': '@layer m{p{color:blue}}',
};
const P = '<p>x</p>';

fixtures(
  { only: ['dedupe'], sheets },
  {
    'of A, B, A the last copy stays': { input: [A + B + A], output: [B + A] },
    'repeated styles go too': { input: [S + B + S], output: [B + S] },
    'spelling does not hide a repeat': {
      input: [
        `<LINK REL=StyleSheet HREF='/a.css?x=1&#038;v=2' media=all>${link('../a.css?x=1&v=2')}`,
      ],
      output: [link('../a.css?x=1&v=2')],
    },
    'a sheet with layers keeps its first place too': {
      input: [L + M + L + M.replace('m.css', 'b.css') + L],
      output: [L + M + B + L],
      reasons: ['layer-order'],
    },
    'a copy that a script reads stays': { input: [`${A}<script>getComputedStyle(x)</script>${A}`] },
    'an unread sheet may have layers': {
      input: [link('//other.test/x.css') + M + link('//other.test/x.css')],
    },
    'two media values are not duplicates': { input: [A + link('/a.css', ' media="print"')] },
    'another version is another sheet': { input: [link('/a.css?ver=1') + link('/a.css?ver=2')] },
    'an inert copy is never the one that stays': {
      input: [
        `${A}<noscript>${A}</noscript><template>${A}</template><!--${A}--><script>'${A}'</script>`,
        `<textarea>${A}</textarea>`,
      ],
    },
    'a switchable copy is never the one that stays': {
      input: [
        A + [' title="t"', ' disabled', ' onload="f()"'].map((x) => link('/a.css', x)).join(''),
      ],
    },
    'a copy that fails its integrity check is not the one that stays': {
      input: [A + link('/a.css', ' integrity="sha256-AAAA"')],
    },
    'empty styles stay': { input: [style('/* a */', ' id="a"') + style('/* a */', ' id="b"')] },
    'the copy in the head stays for the first paint': { input: [A + B, P + A] },
    'a footer copy goes where nothing can come between': { input: [A, P + A], output: [A, P] },
    'a footer copy stays where a script can come between': {
      input: [`<script src="/x.js"></script>${A}`, P + A],
    },
    'a repeat in the content leaves its position filled': {
      input: ['', `<div>${S}${P}</div>`.repeat(3)],
      output: [
        '',
        `<div>${S}${P}</div><div><style data-hoistway="gap"></style>${P}</div><div>${S}${P}</div>`,
      ],
    },
    'a hoisted repeat replaces the copy in the head': {
      only: ['hoist', 'dedupe'],
      input: [A + B, P + A],
      output: [B + A, P],
    },
    'an excluded sheet keeps every copy': {
      settings: { exclude: ['/a.*'] },
      input: [A + A],
      reasons: ['excluded', 'excluded'],
    },
  },
);
