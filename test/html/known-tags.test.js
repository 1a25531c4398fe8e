import fc from 'fast-check';
import t from 'tap';
import { Recent } from '../../dist/html/remember.js';
import { knownTagsIn } from '../../dist/html/tokens/known-tags.js';
import { TagReader } from '../../dist/html/tokens/tag-reader.js';

const tag = `<a id="menu-item-1" class="${'menu-item '.repeat(9)}" style='--a:1' onclick=go() title="\xe9">`;
const factsOf = (written) => written && { ...written, decoded: written.attributes };

t.test('a known tag says what a new reading of its bytes does', async (t) => {
  const edit = fc.tuple(fc.nat(tag.length), fc.nat(1), fc.constantFrom(...'x1 "\'>/=&\xe9', ''));
  const agrees = (edits, encoding) => {
    const text = edits.reduce(
      (all, [at, cut, put]) => all.slice(0, at + 2) + put + all.slice(at + 2 + cut),
      tag,
    );
    const known = knownTagsIn(encoding);
    const read = (source) => JSON.stringify(factsOf(known.at(source, 3)));
    return [tag, tag, text, text, text].every((one) => {
      const source = `<p>${one}text"><b>`;
      return read(source) === JSON.stringify(factsOf(new TagReader(source, known).read(3)));
    });
  };
  const encodings = fc.constantFrom('utf-8', 'windows-1251', undefined);
  const property = fc.property(fc.array(edit, { maxLength: 3 }), encodings, agrees);
  t.doesNotThrow(() => fc.assert(property, { seed: 32, numRuns: 2000 }));
});

t.test('a tag is kept once it has come again, even beside one with the same sample', async (t) => {
  const known = knownTagsIn('koi8-r');
  for (const id of [1, 2, 3, 4, 5, 6]) {
    const text = `<b title=${'a'.repeat(61)}${id}${'a'.repeat(61)}>`;
    const [first, second, third] = [1, 2, 3].map(() => known.at(text, 0));
    t.not(first, second);
    t.equal(second, third);
  }
});

t.test('what is in use stays, and the rest is forgotten by its weight', async (t) => {
  const recent = new Recent(100);
  const add = (key, weight) => recent.add({ key, weight });
  const used = add('used', 1);
  add('unused', 1);
  for (let key = 0; key < 10; key++) {
    add(key, 40);
    t.equal(recent.get('used'), used);
  }
  t.equal(recent.get('unused'), undefined);
});
