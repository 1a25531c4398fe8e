import t from 'tap';
import { attribute } from '../../dist/html/page.js';
import { scanPage } from '../../dist/html/scan.js';
import { MAX_DEPTH } from '../../dist/html/tree/open-elements.js';
import { compareWithParse5 } from './oracle.js';

const STYLE = '<style>a{}</style>';
const scan = (source) => scanPage(Buffer.from(source), 'text/html; charset=utf-8');
const wrap = (body, head = '') =>
  `<!doctype html><html><head>${head}</head><body>${body}</body></html>`;
const sheets = (page) =>
  page.elements
    .filter(({ name }) => name === 'style' || name === 'link')
    .map(({ context, parent }) => `${context} ${parent}`);

t.test('a footer style is a child of the body after', async (t) => {
  const contents = {
    'unclosed paragraphs and items': '<div><p>a<p>b<ul><li>c<li>d</ul></div>',
    'stray end tags': '</div></span></p></br></td></h2>',
    'misnested formatting': '<div><b><i>a</b></i><a><p>b</a></p></div>\n',
    'unclosed cells': '<table><tr><td><b>a<td>b<tr><td>c</table>\n',
    'an SVG with a title':
      '<svg><title>a</title><path/><foreignObject><p>b</p></foreignObject></svg>',
    'a tag that breaks out of an SVG': '<svg><g><p>a</p>',
    'a select': '<form><select><option>a<option><b>b</b></select></form>',
    'conditional comments': '<!--[if IE]><link><div><![endif]--><![if !IE]><br><![endif]>',
    'a tracking frame': '<noscript><iframe src="/t"></iframe></noscript>',
    'raw text': '<textarea><link></textarea><xmp><link></xmp><iframe><link></iframe>',
    'a script that writes a script': '<script><!--<script></script><link>--></script>',
    'a quoted bracket in an end tag': '<div></div a="><link>">',
    'CDATA outside an SVG': '<![CDATA[ a >',
    'CDATA inside an SVG': '<svg><![CDATA[ > <link> ]]></svg>',
    'the end of the body': '</body></html>',
  };
  for (const [name, content] of Object.entries(contents)) {
    t.same(sheets(scan(wrap(content + STYLE))), ['document body'], name);
    t.equal(compareWithParse5(wrap(content + STYLE)), undefined);
  }
});

t.test('a style has the context and parent that a browser gives it', async (t) => {
  const cases = [
    [`<div>${STYLE}`, 'document content'],
    [`<p><b>a</p>\n${STYLE}`, 'document content'],
    [`<svg>${STYLE}</svg>`, 'foreign content'],
    [`<svg><foreignObject>${STYLE}</foreignObject></svg>`, 'foreign content'],
    [`<svg><foreignObject><noscript>${STYLE}</noscript></svg>`, 'noscript content'],
    [`<template><svg>${STYLE}</template>`, 'template content'],
    [`<div><template shadowrootmode=open>${STYLE}</template></div>`, 'template content'],
  ];
  for (const [body, expected] of cases) t.same(sheets(scan(wrap(body))), [expected], body);
});

t.test('the head ends where a browser ends it', async (t) => {
  const pixel = '<noscript><img class=pixel src="/p"></noscript>';
  t.same(sheets(scan(wrap('', pixel + STYLE))), ['document head']);
  t.same(sheets(scan(wrap('', `${STYLE}<img>${STYLE}`))), ['document head', 'document body']);
  t.same(sheets(scan(wrap('', `Notice${STYLE}`))), ['document body']);
  const between = scan(`<html><head></head>${STYLE}\n<body>`);
  t.same(sheets(between), ['document head']);
  t.equal(between.source.slice(between.headEnd), '\n<body>');
  const bare = scan('<!doctype html><title>a</title> b');
  t.equal(bare.source.slice(bare.headEnd), 'b');
  t.equal(bare.bodyStart, bare.headEnd);
});

t.test('offsets count bytes', async (t) => {
  const page = scan(wrap('<p>é</p> ü <script>a</script>', "<STYLE ID='é' id=b x y= z>é</style >"));
  const text = (start, end) => page.bytes.toString('utf8', start, end);
  const [style] = page.elements;
  t.equal(text(style.start, style.end), "<STYLE ID='é' id=b x y= z>é</style >");
  t.equal(text(style.content.start, style.content.end), 'é');
  t.same(
    style.attributes.map(({ name, value, start, end }) => [name, value, text(start, end)]),
    [
      ['id', 'é', "ID='é'"],
      ['x', '', 'x'],
      ['y', 'z', 'y= z'],
    ],
  );
  t.equal(text(page.bodyStart, page.contentEnd), '<p>é</p> ü');
  t.equal(text(page.bodyEnd), '</body></html>');
});

t.test('an SVG style spans its text and end tag', async (t) => {
  const { source, elements } = scan(wrap('<svg><style><![CDATA[a>b{}]]></style><g/></svg>'));
  const [{ end, content }] = elements;
  t.equal(source.slice(content.start, content.end), '<![CDATA[a>b{}]]>');
  t.equal(source.slice(content.end, end), '</style>');
});

t.test('character references are resolved as in an attribute', async (t) => {
  const [link] = scan(wrap("<link href='a.css?x=1&#038;ver=2&copy=3'>")).elements;
  t.equal(attribute(link, 'href'), 'a.css?x=1&ver=2&copy=3');
});

t.test('names, handlers and variables are gathered from everywhere', async (t) => {
  const page = scan(
    wrap(`<table><td class="A É" ID=Top data-wp-class--is-open=x></table>
      <noscript><img class=lazy></noscript><template><i class=later></i></template>
      <a href=" java&#9;script:go()" onClick="a&amp;b" style="--x:1"></a><a href=j style=top:0>`),
  );
  for (const name of ['tbody', 'tr', '.a', '.É', '#top', '.is-open', 'img', '.lazy', '.later']) {
    t.ok(page.names.has(name), name);
  }
  t.ok(page.attributeNames.has('onclick'));
  t.same(
    page.handlers.map(({ name, code }) => `${name} ${code}`),
    ['href go()', 'onclick a&b'],
  );
  t.same(page.variableStyles, ['--x:1']);
});

t.test('only a known doctype rules out quirks', async (t) => {
  t.equal(scan('\ufeff<!-- a -->\n<!DOCTYPE HTML>').quirks, false);
  t.equal(
    scan('<?xml version="1.0"?><!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.1//EN">').quirks,
    false,
  );
  t.equal(scan('<html>').quirks, true);
  t.equal(scan('<!DOCTYPE html PUBLIC "-//W3C//DTD HTML 4.01 Transitional//EN">').quirks, true);
});

t.test('a page is declined with its reason', async (t) => {
  const declined = {
    fragment: [
      '',
      '<div>a</div>',
      '{"a":"<html>"}',
      '<?xml?><rss>',
      '<!DOCTYPE svg>',
      `Warning${wrap('')}`,
    ],
    amp: ['<!doctype html><html amp>', '<html ⚡ lang=en>'],
    'too-deep': [wrap('<div>'.repeat(MAX_DEPTH)), wrap('<svg>'.repeat(100_000))],
    'ambiguous-markup': [
      '<html><frameset>',
      '<html><body><a href="',
      wrap('<plaintext>'),
      wrap('<!-- a'),
      wrap('<script><!--<script></script>'),
      wrap('<svg>'),
      wrap('<template>'),
      wrap(`<select>${STYLE}</select>`),
      wrap(`<table><td>${STYLE}</td><link></table>`),
      wrap('<svg><title><![CDATA[><link>]]></title></svg>'),
    ],
  };
  for (const [reason, sources] of Object.entries(declined)) {
    for (const source of sources) t.equal(scan(source), reason, source.slice(0, 100));
  }
});

t.test('unclosed tags that close each other add no depth', async (t) => {
  for (const part of ['<p>a', '<li>a', '<p><font>a', '<a>a', '<tr><td>a']) {
    t.type(scan(wrap(`<table><td>${part.repeat(2 * MAX_DEPTH)}</table>`)), 'object', part);
  }
});

t.test('a page that would take hundreds of steps for each tag is declined', async (t) => {
  const bold = Array.from({ length: 200 }, (_, index) => `<b id=${index}>`).join('');
  t.equal(scan(wrap('<span>'.repeat(500) + '</x>'.repeat(10_000))), 'too-deep');
  t.equal(scan(wrap(`<div>${bold}</div>${'<p>a</p>'.repeat(10_000)}`)), 'too-deep');
  t.type(scan(wrap('<div>'.repeat(500) + '<p><a>a</a></p>'.repeat(10_000))), 'object');
});
