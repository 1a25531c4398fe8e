/** The measuring script: the web-vitals library and `reportView`, with no global left behind. */
import { readFileSync } from 'node:fs';
import { compact } from '../../rewrite/browser/embed.js';
import { reportView } from './browser/report-view.js';

const library = readFileSync(
  new URL('./web-vitals.iife.js', import.meta.resolve('web-vitals')),
  'utf8',
);

export const script = Buffer.from(
  `/*! Includes web-vitals, Copyright Google LLC, under the Apache License 2.0. */
(function(){${library.replace(/\/\/# source.*/, '')}\n${compact(`(${reportView.toString()})(webVitals)`)}})()`,
);
