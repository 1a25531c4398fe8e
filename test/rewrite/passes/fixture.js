import t from 'tap';
import { page, rewrite } from './rewriting.js';

export * from './rewriting.js';

/**
 * A fixture gives `input` and `output` as [head, body]. No `output` means unchanged. `reasons` are
 * those of the report, in order. Each runs twice, and the second run must change nothing.
 */
export function fixtures(shared, cases) {
  for (const [description, { input, output = input, reasons, ...own }] of Object.entries(cases)) {
    t.test(description, async (t) => {
      const options = { ...shared, ...own, sheets: { ...shared.sheets, ...own.sheets } };
      const first = await rewrite(page(input), options);
      t.equal(first.html, page(output));
      if (reasons) t.same(first.sheets.map((sheet) => sheet.reason).filter(Boolean), reasons);
      t.equal((await rewrite(first.html, options)).html, first.html, 'a second run keeps it');
    });
  }
}
