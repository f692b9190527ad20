import type { MethodRun } from "../../../../framework/method-run.js";
import type { CpmpSolution } from "../instance.js";
import type { Guidance } from "./ascent.js";
import type { Costs } from "./costs.js";
import { crossover, withTotal } from "./crossover.js";
import { type Found, type Layout, toLayout, toSolution } from "./layout.js";

/** What threads tell each other. */
interface News {
  readonly best?: Found;
  readonly guidance?: Guidance;
}

/** Checking and passing on a solution takes about this many seconds for each client. It gets a twentieth of the time. */
const secondsPerClient = 2e-7;

/** A thread's best solution. Whatever it is shown, from its own search or another thread's, is crossed into it. */
export class Incumbent {
  readonly costs: Costs;
  best: Found | undefined;
  /** The best guidance that any thread has found. */
  guidance: Guidance | undefined;

  private readonly run: MethodRun<CpmpSolution>;
  private offered: Found | undefined;
  private sent: News = {};
  private due = 0;

  constructor(run: MethodRun<CpmpSolution>, costs: Costs) {
    this.run = run;
    this.costs = costs;
    if (run.best) this.best = this.offered = withTotal(toLayout(run.best), costs);
  }

  /** Takes what is good in a layout, unless it fails the checker. Returns whether it passed. */
  consider(layout: Layout): boolean {
    if (!this.run.isFeasible(toSolution(layout))) return false;
    this.merge(layout);
    this.offer();
    return true;
  }

  /** Passes the best solution to the run. */
  offer(): void {
    if (!this.best || this.best === this.offered) return;
    this.run.offer(toSolution(this.best));
    this.offered = this.best;
  }

  /** Offers the best solution and exchanges news with the other threads, as often as that is cheap. */
  share(): void {
    const { team, limits } = this.run;
    if (!limits.repeatable && limits.elapsed < this.due) return;
    const news: News = {
      best: this.best === this.sent.best ? undefined : this.best,
      guidance: this.guidance === this.sent.guidance || !this.guidance?.exact ? undefined : this.guidance,
    };
    if (!limits.repeatable && (news.best || news.guidance)) team.send(news);
    for (const { best, guidance } of limits.repeatable ? team.exchange(news) : team.receive<News>()) {
      if (best) this.merge(best);
      if (guidance && !this.guidance?.exact) this.guidance = guidance;
    }
    this.sent = { best: this.best, guidance: this.guidance };
    this.offer();
    this.due = limits.elapsed + 20 * secondsPerClient * (this.best?.clusters.length ?? 0);
  }

  private merge(layout: Layout): void {
    this.best = this.best ? crossover(this.best, layout, this.costs) : withTotal(layout, this.costs);
  }
}
