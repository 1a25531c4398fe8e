/** Tells what a run is doing and how long it will still take: in one line that changes on a terminal, and line by line in a pipe. */
import { describeTimeLeft, Estimate, type Phase, type Steps } from './estimate.js';

interface Output {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

const [terminalMs, pipeMs] = [1000, 30_000];
export const wipeLine = '\r\x1b[K';

export class Progress {
  private readonly estimate = new Estimate();
  private subject = '';
  private detail = '';
  private timer: NodeJS.Timeout | undefined;

  /** `clean` makes a site's words safe to print. */
  constructor(
    private readonly output: Output,
    private readonly clean: (text: string) => string,
  ) {}

  expect(steps: Steps): void {
    this.estimate.expect(steps);
  }

  begin(phase: Phase, subject: string): void {
    this.estimate.begin(phase, Date.now());
    this.tell(subject);
  }

  /** Names work that the estimate does not count. */
  tell(subject: string): void {
    [this.subject, this.detail] = [subject, ''];
    clearInterval(this.timer);
    this.timer = setInterval(() => this.show(), this.output.isTTY ? terminalMs : pipeMs).unref();
    this.show();
  }

  /** Says more of the step that is under way. A pipe hears of it only if the step lasts. */
  note(detail: string): void {
    this.detail = detail;
    if (this.output.isTTY) this.show();
  }

  /** Makes way for other output, until the next step. */
  pause(): void {
    clearInterval(this.timer);
    if (this.output.isTTY) this.output.write(wipeLine);
  }

  private show(): void {
    const { output } = this;
    const ms = this.estimate.msLeft(Date.now());
    const left = ms === undefined ? '' : `  (${describeTimeLeft(ms)})`;
    const text = this.clean([this.subject, this.detail].filter(Boolean).join('  '));
    if (!output.isTTY) return void output.write(`${text}${left}\n`);
    // A line that wraps cannot be wiped.
    const room = (output.columns || 80) - 1;
    const line = text.slice(0, Math.max(0, room - left.length)) + left;
    output.write(wipeLine + line.slice(0, room));
  }
}
