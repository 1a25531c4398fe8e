import { readSheetFile } from '../../css/read.js';
import { type Provisional, type Sheet, weightOf } from '../../css/sheet.js';
import { type SheetReason, sheetReasons } from '../../reasons.js';
import { fetchedWhole } from './whole.js';

export const sheet = fetchedWhole<Sheet, SheetReason>({
  noun: 'sheet',
  asks: { accept: 'text/css,*/*;q=0.1' },
  type: /^\s*text\/css\s*(;|$)/i,
  otherType: 'not-css',
  tooLarge: 'sheet-too-large',
  isCopied: true,
  maxBytes: ({ sheetBytes }) => sheetBytes,
  read: (file, { url, page, encoding }) => readSheetFile(file, { sheet: url, page }, encoding),
  served: (copy, how) => marked(copy, how.varies ? 'varies' : undefined, how.guarded || undefined),
  unconfirmed: (copy) => marked(copy, copy.file?.provisional ?? 'slow', copy.file?.guarded),
  weigh: weightOf,
  core: ({ rules }) => rules,
  identify: ({ file, hash }) =>
    `${file?.digests[0]} ${hash} ${file?.url.href} ${file?.provisional} ${file?.guarded}`,
  size: ({ bytes }) => bytes.length,
  explain: (reason) => sheetReasons[reason],
});

function marked(copy: Sheet, provisional: Provisional | undefined, guarded?: boolean): Sheet {
  const { file } = copy;
  if (!file || (file.provisional === provisional && file.guarded === guarded)) return copy;
  return { ...copy, file: { ...file, provisional, guarded } };
}
