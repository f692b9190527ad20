import { BinaryHeap } from "../../collections/binary-heap.js";
import { choose } from "../../runtime/options.js";
import type { Run } from "../../runtime/run.js";

/**
 * Which open node comes next. "diving" follows first children down to a leaf and then returns to the best bound, which
 * finds solutions early and keeps successive nodes alike.
 */
export type NodeOrder = "depth-first" | "best-first" | "diving";

/** A part of the problem, with a bound on the solutions in it. */
export interface Subproblem<Node> {
  /** Whatever describes the part, such as the decisions that lead to it. */
  readonly node: Node;
  /** No solution in the part is better than this. */
  readonly bound: number;
}

/**
 * Works on one node and returns what is left of it: children, the most promising first, that hold all its solutions
 * better than the run's best. A node that is solved, infeasible or pruned returns none. One that the run's limits
 * interrupt returns itself. A child is never taken to have a weaker bound than its parent.
 */
export type Expand<Node> = (
  node: Node,
  bound: number,
) => readonly Subproblem<Node>[] | Promise<readonly Subproblem<Node>[]>;

/** How a tree is searched. */
export interface TreeOptions {
  /** The default is "diving". */
  readonly order?: NodeOrder;
  /** With this many nodes waiting the search turns depth-first, which keeps its memory level. */
  readonly mostOpen?: number;
  /** Set where the root is only a part of the problem: the tree then passes no bound and no proof to the run. */
  readonly partial?: boolean;
}

/** The message of a proof of infeasibility by an exhausted tree. */
export const noSolutionInTree = "A complete search found no solution.";

/** An open node. Keys are bounds turned to minimisation. */
interface Entry<Node> {
  readonly node: Node;
  readonly key: number;
  readonly serial: number;
}

/** Branch and bound over any kind of node. The search can be paused and resumed, and its bound holds at all times. */
export class TreeSearch<Node> {
  /** How many nodes were expanded. */
  nodes = 0;
  private readonly run: Run<unknown>;
  private readonly options: TreeOptions;
  private readonly heap = new BinaryHeap<Entry<Node>>(precedes);
  private readonly stack: Entry<Node>[] = [];
  /** The least key in `stack` up to each position. */
  private readonly stackFloor: number[] = [];
  private serial = 0;

  /** Starts with one open node. The tree prunes by the best solution of `run`, and reports its bound there. */
  constructor(run: Run<unknown>, root: Node, options: TreeOptions = {}) {
    choose(
      { "depth-first": true, "best-first": true, diving: true },
      options.order ?? "diving",
      "node order",
    );
    this.run = run;
    this.options = options;
    this.push({ node: root, key: run.direction * run.bound, serial: this.serial++ });
  }

  /** How many nodes wait. */
  get open(): number {
    return this.heap.size + this.stack.length;
  }

  /** @internal How many nodes `release` could take, leaving one to go on with. */
  get spare(): number {
    return Math.max(0, this.heap.size - (this.stack.length > 0 ? 0 : 1));
  }

  /** No solution under the root beats this. */
  get bound(): number {
    const { direction, objective } = this.run;
    const waiting = Math.min(this.heap.peek()?.key ?? Infinity, this.stackFloor.at(-1) ?? Infinity);
    return direction * Math.min(waiting, direction * objective);
  }

  /**
   * Expands nodes while `proceed` allows, by default one for each of the run's iterations. Returns whether the tree is
   * exhausted, which proves the run's best solution optimal or, if there is none, the problem infeasible.
   */
  async search(expand: Expand<Node>, proceed = (): boolean => this.run.iterate()): Promise<boolean> {
    const { run } = this;
    for (let next = this.nextOpen(); next && proceed(); next = this.nextOpen()) {
      this.pop();
      this.nodes++;
      this.insert(await expand(next.node, run.direction * next.key), next.key);
      await run.limits.yieldToEvents();
    }
    if (this.open > 0) return false;
    if (this.options.partial) return true;
    if (run.best === undefined) run.prove("infeasible", noSolutionInTree);
    else run.tighten(run.objective);
    return true;
  }

  /** Expands the next node at once, whatever the run's limits. Returns false, and proves nothing, if none is left. */
  step(expand: (node: Node, bound: number) => readonly Subproblem<Node>[]): boolean {
    const next = this.nextOpen();
    if (!next) return false;
    this.pop();
    this.nodes++;
    this.insert(expand(next.node, this.run.direction * next.key), next.key);
    return true;
  }

  /** @internal Takes out the node with the best bound, or else the next, for another tree to `adopt`. */
  release(): Subproblem<Node> | undefined {
    const entry = this.heap.pop() ?? this.stack.at(-1);
    if (entry === this.stack.at(-1)) this.pop();
    return entry && { node: entry.node, bound: this.run.direction * entry.key };
  }

  /** @internal */
  adopt(subproblem: Subproblem<Node>): void {
    this.insert([subproblem], -Infinity);
  }

  /** The node whose turn it is, after dropping those before it that the best solution rules out. */
  private nextOpen(): Entry<Node> | undefined {
    for (;;) {
      const next = this.stack.at(-1) ?? this.heap.peek();
      if (!next || !this.run.prunes(this.run.direction * next.key)) return next;
      this.pop();
    }
  }

  private insert(children: readonly Subproblem<Node>[], parentKey: number): void {
    const crowded = this.open >= (this.options.mostOpen ?? Infinity);
    const order = crowded ? "depth-first" : (this.options.order ?? "diving");
    const entries = children
      .map(({ node, bound }) => ({ node, key: Math.max(parentKey, this.run.direction * bound) }))
      .filter(({ key }) => !this.run.prunes(this.run.direction * key));
    for (let k = entries.length - 1; k >= 0; k--) {
      const entry = { ...entries[k], serial: this.serial++ };
      if (Number.isNaN(entry.key)) throw new Error("The bound of a node is NaN.");
      if (order === "depth-first" || (order === "diving" && k === 0)) this.push(entry);
      else this.heap.push(entry);
    }
    if (!this.options.partial) this.run.tighten(this.bound);
  }

  private push(entry: Entry<Node>): void {
    this.stack.push(entry);
    this.stackFloor.push(Math.min(entry.key, this.stackFloor.at(-1) ?? Infinity));
  }

  private pop(): void {
    this.stackFloor.pop();
    if (!this.stack.pop()) this.heap.pop();
  }
}

/** Among equal bounds the newest node comes first, as it is the deepest. */
function precedes<Node>(a: Entry<Node>, b: Entry<Node>): boolean {
  return a.key < b.key || (a.key === b.key && a.serial > b.serial);
}
