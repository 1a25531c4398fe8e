/** Holds a scan against parse5's tree of the same page. Pages must be ASCII, so that offsets agree. */

import assert from 'node:assert/strict';
import { html, parse } from 'parse5';
import { scanPage } from '../../dist/html/scan.js';

const REPORTED = new Set(['link', 'style', 'script', 'meta', 'base']);
const PROBE = '<style id=probe></style>';

/** Throws where the scanner misreads the page. Returns its reason if it declines. */
export function compareWithParse5(source) {
  const page = scanPage(Buffer.from(source, 'latin1'), 'text/html; charset=utf-8');
  if (typeof page === 'string') return page;
  const document = parse(source, { sourceCodeLocationInfo: true });
  const nodes = [...walk(document, 'document')];
  if (!page.quirks) assert.equal(document.mode, 'no-quirks');
  compareElements(page, nodes);
  compareNames(page, nodes);
  compareOffsets(page, nodes);
  return undefined;
}

function* walk(parent, inherited) {
  for (const node of parent.childNodes) {
    if (!node.tagName) continue;
    const foreign = inherited === 'document' && node.namespaceURI !== html.NS.HTML;
    const context = foreign ? 'foreign' : inherited;
    yield { node, context };
    yield* node.content ? walk(node.content, 'template') : walk(node, context);
  }
}

function parentOf({ parentNode }) {
  const atRoot = parentNode.parentNode?.parentNode?.nodeName === '#document';
  return atRoot ? parentNode.tagName : 'content';
}

function qualifiedName({ prefix, name }) {
  return (prefix ? `${prefix}:${name}` : name).toLowerCase();
}

function compareElements(page, nodes) {
  const startOf = ({ node }) => node.sourceCodeLocation.startOffset;
  const inTreeOrder = nodes.filter(({ node }) => REPORTED.has(node.tagName));
  const expected = inTreeOrder.toSorted((a, b) => startOf(a) - startOf(b));
  const actual = page.elements.filter(({ context }) => context !== 'noscript');
  assert.deepEqual(
    actual.map(({ start }) => start),
    expected.map(startOf),
    'elements',
  );
  const isSheet = ({ node, context }) =>
    context !== 'template' && (node.tagName === 'link' || node.tagName === 'style');
  assert.deepEqual(
    inTreeOrder.filter(isSheet).map(startOf),
    expected.filter(isSheet).map(startOf),
    'sheets are in tree order',
  );
  for (const [index, { node, context }] of expected.entries()) {
    const element = actual[index];
    const { startTag, endTag } = node.sourceCodeLocation;
    assert.equal(element.name, node.tagName);
    assert.equal(element.context, context, 'context');
    // What is misplaced in a table may land in the body, and is still called content.
    const table = page.source.toLowerCase().indexOf('<table');
    if (element.parent !== 'content' || table < 0 || table > element.start) {
      assert.equal(element.parent, parentOf(node), 'parent');
    }
    assert.deepEqual(
      element.attributes.map(({ name, value }) => [name, value]),
      node.attrs.map((attribute) => [qualifiedName(attribute), attribute.value]),
    );
    if (node.namespaceURI !== html.NS.HTML) continue;
    assert.equal(element.end, (endTag ?? startTag).endOffset, 'end');
    assert.deepEqual(element.content, {
      start: startTag.endOffset,
      end: endTag?.startOffset ?? startTag.endOffset,
    });
  }
}

function compareNames(page, nodes) {
  for (const { node } of nodes) {
    const names = [node.tagName];
    for (const attribute of node.attrs) {
      const { name, value } = attribute;
      assert.ok(page.attributeNames.has(qualifiedName(attribute)), `attribute ${name}`);
      if (name === 'id') names.push(`#${value}`);
      if (name === 'class')
        names.push(...(value.match(/[^\t\n\f\r ]+/g) ?? []).map((c) => `.${c}`));
    }
    for (const name of names) {
      assert.ok(page.names.has(name.replace(/[A-Z]/g, (c) => c.toLowerCase())), `name ${name}`);
    }
  }
}

/** Inserts a style at an offset, and checks that no other element came or went. */
function probe(page, offset, nodes) {
  const source = page.source.slice(0, offset) + PROBE + page.source.slice(offset);
  const probed = [...walk(parse(source), 'document')];
  const found = probed.find(({ node }) => node.attrs[0]?.value === 'probe');
  assert.equal(found?.context, 'document', `a style inserted at ${offset} is live`);
  assert.deepEqual(
    probed.filter((other) => other !== found).map(({ node }) => node.tagName),
    nodes.map(({ node }) => node.tagName),
  );
  return found.node;
}

function compareOffsets(page, nodes) {
  const inHead = probe(page, page.headEnd, nodes);
  assert.equal(parentOf(inHead), 'head', 'headEnd');
  assert.equal(
    inHead.parentNode.childNodes.findLast((node) => node.tagName),
    inHead,
    'headEnd is last',
  );
  const inBody = probe(page, page.bodyEnd, nodes);
  if (page.bodyEnd > page.bodyStart) assert.notEqual(parentOf(inBody), 'head', 'bodyEnd');
  assert.ok(page.headEnd <= page.bodyStart && page.bodyStart <= page.bodyEnd, 'order of offsets');
  for (const { node, context } of nodes) {
    if (context === 'document' && node.tagName === 'div') {
      const { startOffset, endOffset } = node.sourceCodeLocation.startTag;
      assert.ok(page.bodyStart <= startOffset && endOffset <= page.contentEnd, 'content');
    }
  }
}
