/** The two sides' largest paints, as the share of views in each stretch of time. */
import { markup, type Markup } from '../../display/markup.js';
import type { Distribution } from './statistics/distribution.js';

const [width, height, top, bottom, steps] = [640, 220, 34, 196, 32];

export function fieldChart(own: Distribution, origin: Distribution): Markup | undefined {
  if (own.total === 0 || origin.total === 0) return undefined;
  const endMs = 400 * Math.ceil(Math.max(own.quantile(0.97), origin.quantile(0.97), 1) / 400);
  const x = (ms: number): number => Math.round((ms / endMs) * width);
  const sides = [
    { name: 'Origin', colour: '#8b949e', side: origin },
    { name: 'Hoistway', colour: '#2da44e', side: own },
  ].map((one) => {
    const upTo = (step: number): number =>
      step === 0 ? 0 : one.side.shareUpTo((step * endMs) / steps);
    return {
      ...one,
      shares: Array.from({ length: steps }, (_, step) => upTo(step + 1) - upTo(step)),
    };
  });
  const most = Math.max(...sides.flatMap(({ shares }) => shares)) || 1;

  const drawn = sides.map(({ name, colour, side, shares }, index) => {
    const outline = shares.map(
      (share, step) =>
        `V${Math.round(bottom - (share / most) * (bottom - top))}H${((step + 1) * width) / steps}`,
    );
    const at = x(side.quantile(0.75));
    return markup`<path d="M0 ${bottom}${outline.join('')}V${bottom}" fill="${colour}" fill-opacity=".3" stroke="${colour}"/>
<path d="M${at} ${top - 8}V${bottom}" stroke="${colour}" stroke-width="2" stroke-dasharray="4 3"/>
<text x="${width - index * 60}" y="14" text-anchor="end" fill="${colour}" font-weight="600">${name}</text>`;
  });
  const ticks = [0, 1, 2, 3, 4].map((quarter) => {
    const anchor = quarter === 0 ? 'start' : quarter === 4 ? 'end' : 'middle';
    return markup`<text x="${(quarter * width) / 4}" y="${height - 6}" text-anchor="${anchor}">${(quarter * endMs) / 4000} s</text>`;
  });
  return markup`<svg viewBox="0 0 ${width} ${height}" role="img" aria-label="When the main content paints, on each side" font-size="13" fill="currentColor">
<text y="14">When the main content paints. A dashed line is the 75th percentile.</text>${drawn}${ticks}</svg>`;
}
