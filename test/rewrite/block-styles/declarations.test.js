import { compileCSS } from '@wordpress/style-engine';
import fc from 'fast-check';
import t from 'tap';
import { declarationsOf } from '../../../dist/rewrite/block-styles/declarations.js';

const spelled = (units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 12 });
const text = fc.oneof(
  fc.constantFrom('0', '1px', 'red', '', 'var(--a)', 'VAR:a|b', 'url(/a.png)'),
  spelled('abXY12|-_. é').map((name) => `var:${name}`),
  fc.string(),
);
const url = spelled([..."a/ é%?#('|", '%20', '%2F', '%25', '%C3%A9']).map((path) => `/${path}`);
const some = (members) => fc.record(members, { requiredKeys: [] });
const each = (keys, value = text) =>
  Object.fromEntries(`${keys} unknown`.split(' ').map((key) => [key, value]));
const textOr = (keys) => fc.oneof(text, some(each(keys)));

/** Every key that the library reads, found by watching it, so that a new one fails the test. */
function keysOf(group) {
  const keys = new Set();
  compileCSS({ [group]: new Proxy({}, { get: (_, key) => void keys.add(key) }) });
  return [...keys].join(' ');
}
const group = (name, special) => some({ ...each(keysOf(name)), ...special });

const style = some({
  background: group('background', { backgroundImage: fc.oneof(text, fc.record({ url })) }),
  border: group('border', {
    radius: textOr('topLeft topRight bottomLeft bottomRight'),
    ...each('top right bottom left', textOr('color style width')),
  }),
  color: group('color'),
  dimensions: group('dimensions'),
  outline: group('outline'),
  shadow: text,
  spacing: group('spacing', each('margin padding blockGap', textOr('top right bottom left'))),
  typography: group('typography'),
  filter: some(each('duotone')),
});

t.test("a style object gives the same text as WordPress's style engine", async (t) => {
  fc.assert(
    fc.property(style, (value) => declarationsOf(value) === compileCSS(value)),
    { seed: 1, numRuns: 5000 },
  );
  t.pass();
});

t.test('an object in the place of a value gives nothing', async (t) => {
  t.equal(declarationsOf({ shadow: {}, background: { backgroundImage: { url: '' } } }), '');
});
