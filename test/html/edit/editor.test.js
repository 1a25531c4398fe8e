import fc from 'fast-check';
import { html } from 'hoistway';
import { parse } from 'parse5';
import t from 'tap';
import { Editor } from '../../../dist/html/edit/editor.js';
import { tagLister } from '../../../dist/html/edit/tag-list.js';
import { scanPage } from '../../../dist/html/scan.js';
import { page } from '../../rewrite/passes/rewriting.js';

function edit(body, change, encoding = 'utf-8') {
  const source = page(['<title>t</title>', body]);
  const tags = [];
  const listen = (outline) => tagLister(outline, tags);
  const editor = new Editor(
    scanPage(Buffer.from(source), `text/html; charset=${encoding}`, listen),
    tags,
  );
  change(editor.view, (name) => editor.view.find(name)[0]);
  return editor.result()?.toString();
}

for (const [name, body, change, expected] of [
  [
    'attributes are set and removed, and the others keep their bytes',
    `<IMG Alt='é' a=1 A=2 b=1>`,
    (_, first) => (
      first('img').removeAttribute('A'),
      first('img').setAttribute('b', '"<'),
      first('img').setAttribute('c', '')
    ),
    `<IMG Alt='é' b="&#34;&#60;" c="">`,
  ],
  [
    'an attribute without a value does not swallow a new one',
    '<img a=>',
    (_, first) => first('img').setAttribute('b', '1'),
    '<img a="" b="1">',
  ],
  [
    'a self-closing tag stays one',
    '<svg><path d=a /><g></g></svg>',
    (_, first) => (first('path').setAttribute('e', 'f'), first('path').after('x')),
    '<svg><path d=a e="f" />x<g></g></svg>',
  ],
  [
    'content goes before, into and after an element',
    '<div><div></div></div><br>',
    (page) => {
      const [outer, inner] = page.find('div');
      page.appendToBody(9);
      page.find('br')[0].before(8);
      (outer.after(7), outer.append(6), inner.after(5), inner.append(4));
      (inner.prepend(3), inner.before(2), outer.prepend(1), outer.before(0));
    },
    '0<div>12<div>34</div>56</div>78<br>9',
  ],
  [
    'a removed element takes the edits inside it along',
    '<div><p>a</p></div><hr>',
    (_, first) => {
      (first('p').append('b'), first('p').remove(), first('div').setAttribute('a', 'b'));
      (first('div').remove(),
        first('div').remove(),
        first('div').before('c'),
        first('div').after('d'));
    },
    'cd<hr>',
  ],
  [
    'what only looks like a tag is not found',
    '<!-- <b> --><script>"<b>"</script><textarea><b></textarea><b>a</b>',
    (page) => page.find('b').forEach((tag) => tag.remove()),
    '<!-- <b> --><script>"<b>"</script><textarea><b></textarea>',
  ],
  [
    'a string is text, and a template escapes its values',
    '<hr>',
    (_, first) =>
      first('hr').after(['<i>', html`<a title=${'a onclick=b'}>${html`<b>${'&'}</b>`}é</a>`]),
    '<hr>&#60;i&#62;<a title="a onclick=b"><b>&#38;</b>é</a>',
  ],
]) {
  t.test(name, async (t) => t.equal(edit(body, change), page(['<title>t</title>', expected])));
}

t.test('tags are read as a browser reads them, and reading changes nothing', async (t) => {
  const result = edit(
    '<ul><li CLASS="a\tb" title="&lt;é" title=x><b><img></b></ul>',
    (_, first) => {
      t.equal(first('LI').getAttribute('Title'), '<é');
      t.strictSame(['a', 'b', 'c'].map(first('li').hasClass), [true, true, false]);
      t.strictSame(['ul', 'b', 'p'].map(first('img').isInside), [true, true, false]);
      first('li').setAttribute('title', '<é');
    },
  );
  t.equal(result, undefined);
});

t.test('in a legacy encoding, inserted text becomes references', async (t) => {
  t.match(
    edit('<hr>', (page) => page.appendToHead(html`<meta content="€">`), 'koi8-r'),
    '</title><meta content="&#8364;"></head>',
  );
});

t.test('what cannot be done safely is refused', async (t) => {
  const body = '<ul><li>a<li>b</li></ul><script></script><img>';
  for (const [change, message] of [
    [(_, first) => first('li').remove(), /<li> has no end tag/],
    [(_, first) => first('script').append('a'), /inside <script>/],
    [(_, first) => first('img').prepend('a'), /inside <img>/],
    [(_, first) => first('img').setAttribute('a onclick', 'b'), /not an attribute's name/],
    [(page) => page.find('ul > li'), /takes the name of a tag/],
  ]) {
    t.throws(() => edit(body, change), message);
  }
});

t.test('any value comes back from a parser as the text that it was', async (t) => {
  const unit = fc.constantFrom(...'<>"\'&=/ \n\tàa€😀', '&amp;', '</p>', '<!--');
  for (const value of fc.sample(fc.string({ unit, minLength: 1 }), { seed: 8, numRuns: 100 })) {
    const result = edit('<p></p>', (_, first) => {
      first('p').setAttribute('title', value);
      first('p').append(html`<b title=${value} lang="${value}">${value}</b>`);
    });
    const [p] = parse(result).childNodes[1].childNodes[1].childNodes;
    const [b] = p.childNodes;
    t.strictSame(
      [...p.attrs, ...b.attrs, ...b.childNodes].map((each) => each.value),
      Array(4).fill(value),
    );
  }
});

t.test('a value in a tag is quoted or refused, and an empty one is nothing', async (t) => {
  const value = 'a b';
  for (const [markup, expected] of [
    [html`<a title = ${value}></a>`, '<a title = "a b"></a>'],
    [html`<img alt="a > b" title=${value}/>`, '<img alt="a > b" title="a b"/>'],
    [html`<a href="/?q=1 b=${value}">1 < ${2}</a>`, '<a href="/?q=1 b=a b">1 < 2</a>'],
    [html`<hr ${html`hidden`} ${false}>${[null, undefined, 0]}`, '<hr hidden >0'],
  ]) {
    t.match(
      edit('<p></p>', (page) => page.appendToBody(markup)),
      `</p>${expected}</body>`,
    );
  }
  t.throws(() => html`<a href=/tag/${value}>`, /Put quotes around/);
  t.throws(() => html`<a href=${value}/more>`, /Put quotes around/);
  t.throws(() => html`<a ${value}>`, /Put quotes around/);
  t.throws(() => html`<${value}>`, /Put quotes around/);
});
