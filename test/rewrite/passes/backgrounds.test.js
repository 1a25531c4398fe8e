import t from 'tap';
import { link, page, rewrite } from './rewriting.js';

const back = (name, value = `url('/${name}.jpg')`) =>
  `<div id="${name}" style="background-image: ${value}"></div>`;
const text = `<p>${'Some text. '.repeat(120)}</p>`;
const sheets = { '/a.css': `p{top:0}${'.unused{top:0}'.repeat(9)}` };

async function heldIn(body, options) {
  const all = { only: ['defer', 'backgrounds'], sheets, ...options };
  const { html } = await rewrite(page([link('/a.css'), body]), all);
  return [...html.matchAll(/<div data-hoistway="held" id="(\w+)"/g)].map(([, id]) => id);
}

t.test('a background far down the page waits for the gate, and a near one does not', async (t) => {
  t.strictSame(await heldIn(back('near') + text + back('far')), ['far']);
});

t.test('what costs no request, or follows the gate, is left alone', async (t) => {
  t.strictSame(await heldIn(text + back('own', 'url(data:image/png;base64,AA==)')), []);
  t.strictSame(await heldIn(`${text}<script src="/s.js"></script>${back('late')}`), []);
});

t.test('nothing is held where nothing would let it go', async (t) => {
  t.strictSame(await heldIn(text + back('far'), { only: ['backgrounds'] }), []);
  t.strictSame(await heldIn(text + back('far'), { policies: ["script-src 'self'"] }), []);
});
