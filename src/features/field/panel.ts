/** The status page's comparison of real visitors. */
import type { Findings } from '../../display/findings.js';
import { folded, type Markup, markup, table } from '../../display/markup.js';
import { count } from '../../display/wording.js';
import { type Vital, vitals } from './beacon.js';
import { fieldChart } from './chart.js';
import { type Difference, minViews, type Share } from './statistics/compare.js';
import { type Experiment, faultNames, faults, vitalNames } from './statistics/experiment.js';

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
const formatted = (vital: Vital, value: number): string =>
  vital === 'cls' ? value.toFixed(3) : `${count(Math.round(value))} ms`;

function differenceCell(
  difference: Difference | undefined,
  show: (value: number) => string,
): Markup {
  if (!difference) return markup`<span class="soft">Too few views</span>`;
  const { low, high, verdict } = difference;
  const signed = (value: number): string => (value < 0 ? '−' : '+') + show(Math.abs(value));
  const words = {
    better: markup`<b class="good">Better</b>`,
    worse: markup`<b class="bad">Worse</b>`,
    unclear: 'No clear difference',
  };
  return markup`${words[verdict]}<small>${signed(low)} to ${signed(high)}</small>`;
}

export function fieldFindings(experiment: Experiment): Findings {
  const isWorse = [...vitalNames, ...faultNames].some(
    (name) => experiment.compare(name)?.verdict === 'worse',
  );
  const warning =
    'By one measure, real visitors fare worse with Hoistway than without. See "Real visitors" in the details.';
  const isSooner = experiment.compare('lcp')?.verdict === 'better';
  return {
    warnings: isWorse ? [warning] : [],
    lines: isSooner ? ['Real visitors see the main content sooner with Hoistway.'] : [],
  };
}

export function fieldPanel(experiment: Experiment): Markup {
  const { hoistway, origin } = experiment;
  const isEnough = Math.min(hoistway.views, origin.views) >= minViews;
  const row = (name: string, cells: (Markup | false)[], difference: Markup): Markup =>
    markup`<tr><td>${name}<td data-name="Hoistway">${cells[0]}<td data-name="Origin">${cells[1]}<td data-name="Difference">${difference}`;
  const rows = [
    ...vitalNames.map((vital) => {
      const cells = [hoistway, origin].map(
        ({ vitals: { [vital]: side } }) =>
          side.total > 0 &&
          markup`${formatted(vital, side.quantile(0.75))}<small>${percent(side.shareUpTo(vitals[vital].good))} good</small>`,
      );
      return row(
        `${vitals[vital].name} (${vital.toUpperCase()})`,
        cells,
        differenceCell(experiment.compare(vital), (value) => formatted(vital, value)),
      );
    }),
    ...faultNames.map((name) => {
      const cellOf = ({ count: some, total }: Share): Markup | false =>
        total > 0 && markup`${percent(some / total)}`;
      return row(
        faults[name],
        [cellOf(hoistway.faults[name]), cellOf(origin.faults[name])],
        differenceCell(experiment.compare(name), percent),
      );
    }),
  ];
  const content = markup`<div class="sites">
<p class="soft">Views since this process started: ${count(hoistway.views)} through Hoistway, and ${count(origin.views)} of the origin's page.</p>
${
  isEnough
    ? markup`${fieldChart(hoistway.vitals.lcp, origin.vitals.lcp)}
${table(['75th percentile', 'Hoistway', 'Origin', 'Difference, with 99.5% confidence'], rows)}
<p class="soft">These verdicts hold only if no cache in front of Hoistway stores pages. All views of a cached copy are on one side, so chance can pass for a difference.</p>`
    : markup`<p>That is not enough to say anything. It takes ${minViews} on each side.</p>`
}
</div>`;
  return folded('field', 'Real visitors', content);
}
