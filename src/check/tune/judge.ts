/** Whether a trial is kept. The words come from the same figures as the decision, so the two agree. */
import { type Paint, paintsLater } from '../timing/speed.js';

export interface Measure {
  path: string;
  /** Undefined where the page could not be timed. */
  paints: { fcp: Paint; lcp: Paint } | undefined;
  /** Whether it had enough views to show a gain. */
  isClose: boolean;
}

export interface Judged {
  isKept: boolean;
  isLater: boolean;
  note: string;
}

/** `saving` is a gain that no paint need show. */
export function judge(
  { subject, saving }: { subject: string; saving?: string },
  measures: Measure[],
): Judged {
  const paintsOf = ({ paints }: Measure): Paint[] => Object.values(paints ?? {});
  const timed = measures.filter(({ paints }) => paints);
  const shown = timed.filter((one) => one.isClose || paintsOf(one).some(paintsLater));
  const others = timed.length - shown.length;
  const untimed = measures.flatMap(({ path, paints }) => (paints ? [] : path));
  const span = ({ before, after }: Paint): string => `${before} to ${after} ms`;
  const measured = [
    ...shown.map(
      ({ path, paints }) => `on ${path} FCP ${span(paints!.fcp)}, LCP ${span(paints!.lcp)}`,
    ),
    others > 0 && `${others} more ${others === 1 ? 'page paints' : 'pages paint'} no later`,
    timed.length > 0 && untimed.length > 0 && `${untimed.join(', ')} could not be timed`,
    saving,
  ].filter(Boolean);
  const lead = `${subject}${measured.length > 0 ? `: ${measured.join('; ')}` : ''}.`;
  return judgePaints(lead, shown.flatMap(paintsOf), saving !== undefined);
}

/** `lead` is the sentence that gives these paints' times. */
export function judgePaints(lead: string, paints: Paint[], saves = false): Judged {
  const isLater = paints.some(paintsLater);
  const refused = (why: string): Judged => ({ isKept: false, isLater, note: `${lead} ${why}` });
  if (paints.length === 0) return refused('No page could be timed.');
  if (isLater) return refused('A page paints later.');
  if (!saves && !paints.some(({ speed }) => speed.verdict === 'faster')) {
    const seemsSooner = paints.some(({ before, after }) => after < before);
    return refused(seemsSooner ? 'That gain is within the noise.' : 'That is no faster.');
  }
  const seemsLater = paints.some(({ before, after }) => after > before);
  const note = seemsLater ? `${lead} Where a time rose, that is within the noise.` : lead;
  return { isKept: true, isLater, note };
}
