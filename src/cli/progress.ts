import { formatPercent, formatValue } from "../report/format.js";
import { now } from "../runtime/limits.js";
import type { Progress } from "../runtime/result.js";
import type { Terminal } from "./terminal.js";

const redrawMilliseconds = 100;

/** Shows time, best value, bound and gap: one live line on a terminal, or a line now and then in a log. */
export class ProgressDisplay {
  private latest: Omit<Progress, "seconds"> = { objective: null, bound: null, gap: null };
  private changed = false;
  private nextLogAt = 1;
  private readonly timer: NodeJS.Timeout;

  constructor(terminal: Terminal, startedAt: number, label = "") {
    this.timer = setInterval(() => this.draw(terminal, now() - startedAt, label), redrawMilliseconds);
  }

  update(progress: Omit<Progress, "seconds">): void {
    this.latest = progress;
    this.changed = true;
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private draw(terminal: Terminal, seconds: number, label: string): void {
    const { objective, bound, gap } = this.latest;
    const figures = `best ${formatValue(objective)}   bound ${formatValue(bound)}   gap ${formatPercent(gap)}`;
    const line = `${seconds.toFixed(1).padStart(7)} s   ${figures}   ${label}`.trimEnd();
    if (terminal.live) {
      terminal.status(line);
    } else if (this.changed && seconds >= this.nextLogAt) {
      terminal.note(line);
      this.changed = false;
      this.nextLogAt = seconds + Math.max(1, seconds / 5);
    }
  }
}
