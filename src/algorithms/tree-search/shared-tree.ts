import { total } from "../../collections/arrays.js";
import type { Run } from "../../runtime/run.js";
import type { Team } from "../../runtime/team.js";
import { noSolutionInTree, type TreeSearch } from "./tree-search.js";

/** Turns a node into something that is cheap to send to every thread, and back. */
export interface NodeCodec<Node> {
  pack(node: Node): unknown;
  unpack(packed: unknown): Node;
}

/** What one thread's part of the tree looks like. Keys are bounds turned to minimisation. */
interface Standing {
  /** No solution in the nodes that it holds, or has finished with, is below this. */
  readonly key: number;
  /** How many nodes it could give away. */
  readonly spare: number;
  readonly wantsWork: boolean;
  /** Whether it can expand no more nodes, so that the tree will never be exhausted. */
  readonly failed: boolean;
}

/** A node on its way to another thread. */
interface Transfer {
  readonly id: number;
  readonly to: number;
  readonly key: number;
  readonly packed: unknown;
}

/** What a thread tells all others, as plain data. */
export interface TreeReport extends Standing {
  readonly sender: number;
  /** The key of the best bound on the whole problem that it has, from whatever source. */
  readonly proved: number;
  /** How many nodes it has expanded. */
  readonly nodes: number;
  readonly given: readonly Transfer[];
  /** The transfers that it has taken in since its last report. */
  readonly received: readonly number[];
}

/**
 * One tree on many threads, without a coordinator. Each searches its own nodes, and gives its best to a thread that has
 * run out. The last thread begins with the root.
 *
 * The bound of the whole is the least of all threads' latest keys and of the nodes on their way. It holds in whatever
 * order the reports of different threads arrive: a node stays under its giver's key until the report that sends it, and
 * on its way until the report that puts it under its taker's. Nothing here reads a clock, so threads that exchange their
 * reports in lock step repeat their work exactly.
 */
export class SharedTree<Node> {
  private readonly run: Run<unknown>;
  private readonly tree: TreeSearch<Node>;
  private readonly codec: NodeCodec<Node>;
  private readonly index: number;
  /** By thread, as it last reported. */
  private readonly standings: Standing[];
  private readonly onTheWay = new Map<number, Pick<Transfer, "to" | "key">>();
  /** Transfers whose receipt has overtaken them. */
  private readonly arrived = new Set<number>();
  private received: number[] = [];
  private readonly nodeCounts = new Map<number, number>();
  private givenCount = 0;
  private proved = -Infinity;

  /** Every thread passes a `partial` tree of the same root. */
  constructor(run: Run<unknown>, tree: TreeSearch<Node>, codec: NodeCodec<Node>, { index, size }: Team) {
    this.run = run;
    this.tree = tree;
    this.codec = codec;
    this.index = index;
    this.standings = Array.from({ length: size }, (_, thread) => ({
      key: thread === size - 1 ? -Infinity : Infinity,
      spare: 0,
      wantsWork: false,
      failed: false,
    }));
    if (index < size - 1) tree.release();
  }

  /** How many nodes the other threads had expanded when they last reported. */
  get nodesElsewhere(): number {
    return total([...this.nodeCounts.values()]);
  }

  /** Whether some thread has reported that it `failed`. */
  get hasFailed(): boolean {
    return this.standings.some(({ failed }) => failed);
  }

  /** What the others must hear, if anything has changed. A thread that is not `willing`, or has `failed`, asks for no work. */
  report(willing: boolean, failed = false): TreeReport | undefined {
    const { index, received, standings, run } = this;
    const given = this.give();
    const [before, standing] = [standings[index], this.standing(willing, failed)];
    const isSame =
      standing.key === before.key &&
      standing.spare === before.spare &&
      standing.wantsWork === before.wantsWork &&
      standing.failed === before.failed;
    const proved = run.stoppedBy === "finished" && !run.best ? Infinity : run.direction * run.bound;
    if (isSame && proved <= this.proved && given.length + received.length === 0) return undefined;
    const report = { ...standing, sender: index, proved, nodes: this.tree.nodes, given, received };
    this.received = [];
    this.note(report);
    return report;
  }

  /** Takes in the others' reports, each thread's in the order sent, and passes the bound or the proof to the run. */
  hear(reports: readonly TreeReport[]): void {
    const { run, tree } = this;
    for (const report of reports) {
      this.note(report);
      for (const { id, to, key, packed } of report.given) {
        if (to !== this.index) continue;
        tree.adopt({ node: this.codec.unpack(packed), bound: run.direction * key });
        this.received.push(id);
      }
    }
    const keys = [...this.standings, ...this.onTheWay.values()].map(({ key }) => key);
    const least = Math.min(run.direction * run.objective, Math.max(this.proved, Math.min(...keys)));
    if (least === Infinity) run.prove("infeasible", noSolutionInTree);
    else run.tighten(run.direction * least);
  }

  private standing(willing: boolean, failed = false): Standing {
    const { tree, run } = this;
    const spare = Math.min(tree.spare, this.standings.length);
    return {
      key: run.direction * tree.bound,
      spare,
      wantsWork: willing && !failed && tree.open === 0,
      failed,
    };
  }

  private note({ sender, proved, nodes, given, received, key, spare, wantsWork, failed }: TreeReport): void {
    this.proved = Math.max(this.proved, proved);
    if (sender !== this.index) this.nodeCounts.set(sender, nodes);
    this.standings[sender] = { key, spare, wantsWork, failed };
    for (const { id, to, key } of given) if (!this.arrived.delete(id)) this.onTheWay.set(id, { to, key });
    for (const id of received) if (!this.onTheWay.delete(id)) this.arrived.add(id);
  }

  /** All threads deal the idle ones out alike, in turn to those with the weakest bounds, and each serves its own. */
  private give(): Transfer[] {
    const { index, tree, run } = this;
    const standings = this.standings.with(index, this.standing(false));
    const awaiting = new Set([...this.onTheWay.values()].map(({ to }) => to));
    const threads = [...standings.keys()];
    const idle = threads.filter((thread) => standings[thread].wantsWork && !awaiting.has(thread));
    const givers = threads
      .filter((thread) => standings[thread].spare > 0)
      .sort((a, b) => standings[a].key - standings[b].key || a - b);
    const given: Transfer[] = [];
    for (const [k, to] of idle.entries()) {
      const taken = givers[k % givers.length] === index && tree.spare > 0 && tree.release();
      if (!taken) continue;
      const id = index + standings.length * this.givenCount++;
      given.push({ id, to, key: run.direction * taken.bound, packed: this.codec.pack(taken.node) });
    }
    return given;
  }
}
