import type { Run } from "../../../runtime/run.js";
import type { Team } from "../../../runtime/team.js";
import type { Relaxed } from "../adaptive/search-state.js";
import type { OperatorStatistics } from "../adaptive/selection.js";
import type { Incumbent } from "../searched-model.js";

type Statistics = Readonly<Record<string, OperatorStatistics>>;

/** What a thread has found since it last told the others. */
interface Findings {
  /** A checked solution. */
  readonly solution?: Incumbent;
  /** In the columns of the search, which are the same on every thread. */
  readonly relaxed?: Relaxed;
}

/** What the threads of the matheuristic tell each other. */
interface News extends Findings {
  readonly sender: number;
  readonly bound: number;
  readonly statistics: Statistics;
  /** The tree has ended, and so should the search. */
  readonly finished: boolean;
}

/** One thread's link to the others. It also sums the calls and wins of all of them into the run's details. */
export class Teammate {
  /** Whether the tree has ended. */
  finished = false;
  /** The latest that another thread has sent. */
  relaxed: Relaxed | undefined;
  private readonly run: Run<unknown>;
  private readonly team: Team;
  /** The latest of each thread. */
  private readonly statistics: Statistics[] = [];
  private received: Incumbent[] = [];

  constructor(run: Run<unknown>, team: Team) {
    this.run = run;
    this.team = team;
  }

  /** Tells the others of this thread's state, and hears of theirs. In a repeatable run it waits for each of them. */
  exchange(statistics: Statistics, findings: Findings): void {
    const { run, team, finished } = this;
    const own: News = { ...findings, sender: team.index, bound: run.bound, statistics, finished };
    this.statistics[team.index] = statistics;
    if (run.limits.repeatable) this.hear(team.exchange(own));
    else {
      team.send(own);
      this.listen();
    }
  }

  /** Hears what has been sent so far, which a repeatable run must not. */
  listen(): void {
    this.hear(this.team.receive<News>());
  }

  /** The solutions that have come since the last call. */
  takeSolutions(): Incumbent[] {
    const { received } = this;
    this.received = [];
    return received;
  }

  private hear(news: readonly News[]): void {
    for (const { sender, solution, relaxed, bound, statistics, finished } of news) {
      if (sender === this.team.index) continue;
      if (solution) this.received.push(solution);
      this.relaxed = relaxed ?? this.relaxed;
      this.run.tighten(bound);
      this.statistics[sender] = statistics;
      this.finished ||= finished;
    }
    const sums = new Map<string, OperatorStatistics>();
    for (const [name, { calls, wins }] of this.statistics.flatMap(Object.entries<OperatorStatistics>)) {
      const sum = sums.get(name) ?? { calls: 0, wins: 0 };
      if (calls > 0) sums.set(name, { calls: sum.calls + calls, wins: sum.wins + wins });
    }
    if (sums.size > 0) this.run.details.neighbourhoods = Object.fromEntries(sums);
  }
}
