const BAR_WIDTH = 24;
const TERMINAL_PERIOD_MS = 100;
const LOG_PERIOD_MS = 10_000;

export function formatDuration(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

/** A bar with the time left, on standard error. Where that is not a terminal, a line every ten seconds. */
export class Progress {
  private readonly began = performance.now();
  private drawn = -Infinity;

  /** `doneBefore` is the work of an earlier run, which says nothing about this one's pace. */
  constructor(
    private readonly total: number,
    private readonly doneBefore = 0,
  ) {}

  update(done: number, note = ''): void {
    const now = performance.now();
    const { isTTY, columns } = process.stderr;
    if (done < this.total && now - this.drawn < (isTTY ? TERMINAL_PERIOD_MS : LOG_PERIOD_MS)) return;
    this.drawn = now;
    const filled = Math.round((BAR_WIDTH * done) / Math.max(1, this.total));
    const secondsEach = (now - this.began) / 1000 / (done - this.doneBefore);
    const known = done > this.doneBefore && done < this.total;
    const left = known ? `${formatDuration(secondsEach * (this.total - done))} left` : '';
    const bar = `[${'#'.repeat(filled).padEnd(BAR_WIDTH, '-')}]`;
    const text = [bar, `${done}/${this.total}`, left, note].filter(Boolean).join('  ');
    process.stderr.write(isTTY ? `\r${text.slice(0, (columns || 80) - 1)}\x1b[K` : `${text}\n`);
  }

  /** Prints a line above the bar. */
  say(text: string): void {
    this.finish();
    process.stderr.write(`${text}\n`);
  }

  finish(): void {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }
}
