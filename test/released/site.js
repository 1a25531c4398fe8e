/** The files that the released configuration names, and the site that its bundle was made of. */
import { selfSigned } from '../../dist/check/site/certificate.js';
import { answer } from '../support/servers.js';

export const tls = await selfSigned('127.0.0.1');

export const files = {
  'ca.pem': tls.cert,
  styles: { core: { 'quote.css': '.wp-block-quote{color:red}' } },
  'theme.json': '{"version":3,"styles":{"blocks":{"core/quote":{"color":{"text":"blue"}}}}}',
  'hooks.mjs': 'export const shouldBuffer = () => true;',
  chromium: '',
};

const css = (text) => answer(text, { 'content-type': 'text/css' });

export const site = {
  '/': answer(
    '<!doctype html><html><head><meta charset="utf-8"><link rel="stylesheet" href="/t/a.css?ver=1"><link rel="stylesheet" href="/t/b.css?ver=2"></head><body><p>Lifts</p></body></html>',
  ),
  '/t/a.css': css('a { background: url(i.png) }'),
  '/t/b.css': css('b { content: "é" }'),
};
