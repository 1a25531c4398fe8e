import t from 'tap';
import { decodeText } from '../../dist/html/encoding.js';
import { scanPage } from '../../dist/html/scan.js';

const scan = (latin1, type = 'text/html') => scanPage(Buffer.from(latin1, 'latin1'), type);
const padding = `<!--${' '.repeat(1024)}-->`;

t.test('the byte-order mark beats the header, and the header a meta tag', async (t) => {
  const page = '<html><meta charset=shift_jis>';
  t.equal(scan(`\xef\xbb\xbf${page}`, 'text/html; charset=latin1').encoding, 'utf-8');
  t.equal(scan(page, 'text/html; Charset="latin1"').encoding, 'windows-1252');
  t.equal(scan(page, 'text/html; charset=nonsense').encoding, 'shift_jis');
  t.equal(scan(page, 'not a type').encoding, 'shift_jis');
  t.equal(scan('<html>').encoding, undefined);
});

t.test('a late meta tag counts in the head only', async (t) => {
  const pragma = '<meta http-equiv=Content-Type content="text/html; charset=Shift_JIS">';
  t.ok(scan(`<html>${padding}${pragma}<p class="\x83\x41">`).names.has('.ア'));
  t.equal(scan(`<html>${padding}<meta charset=utf-16>`).encoding, 'utf-8');
  t.equal(scan(`<html>${padding}<body>${pragma}`).encoding, undefined);
});

t.test('encodings that do not keep ASCII are declined', async (t) => {
  t.equal(scanPage(Buffer.from('\ufeff<html>', 'utf16le'), undefined), 'charset');
  for (const label of ['utf-16be', 'iso-2022-jp', 'iso-2022-kr']) {
    t.equal(scan('<html>', `text/html; charset=${label}`), 'charset', label);
  }
});

t.test('text is decoded by the WHATWG tables', async (t) => {
  t.equal(decodeText(Uint8Array.of(0x80), undefined), '€');
  t.equal(decodeText(Buffer.from('\ufeffé'), 'utf-8'), '\ufeffé');
});
