import { Volume } from "../../../../algorithms/lagrangean/dual-ascent.js";
import { type Subproblem, TreeSearch } from "../../../../algorithms/tree-search/tree-search.js";
import type { MethodRun } from "../../../../framework/method-run.js";
import { solveFormulation } from "../../../../framework/model-methods/solver-methods.js";
import { feasibilityTolerance } from "../../../../runtime/tolerances.js";
import { restrictedTo } from "../formulations.js";
import { longestDistance, type MccpInstance, type MccpSolution } from "../instance.js";
import { type Arcs, workOf } from "./arcs.js";
import { closed, MccpRelaxation, opened, undecided } from "./relaxation.js";

interface Node {
  readonly states: Uint8Array;
  readonly multipliers: Float32Array;
}

const tuning = {
  /** A node begins from its parent's multipliers, and takes a few long steps. */
  stepsPerNode: 40,
  rule: { factor: 0.5, patience: 5, weight: 0.3 },
  /** The root's steps aim at most this share of the sum of the multipliers above its bound. */
  lead: 0.1,
  stepsPerReport: 25,
  /** A bound proves infeasibility once it passes the dearest solution by this factor, which no rounding can explain. */
  margin: 1.001,
  /** Beyond about this many bytes of waiting nodes, new ones share their parent's multipliers. */
  mostBytes: 4e8,
};

/** The Lagrangean bound of the whole problem, and a best-first tree over the sites that raises it. */
export class MccpTree {
  private readonly instance: MccpInstance;
  private readonly run: MethodRun<MccpSolution>;
  private readonly relaxation: MccpRelaxation;
  private readonly root: Volume;
  /** No solution costs more. */
  private readonly dearest: number;
  private tree: TreeSearch<Node> | undefined;

  constructor(instance: MccpInstance, arcs: Arcs, run: MethodRun<MccpSolution>) {
    this.instance = instance;
    this.run = run;
    this.relaxation = new MccpRelaxation(instance, arcs);
    this.dearest = instance.space.clientCount * longestDistance(instance);
    // One site in siteCount / p is open, so a client can expect to travel about this far down its list.
    const rank = Math.floor(instance.space.siteCount / instance.p);
    const start = arcs.horizon.map((horizon, client) => {
      const arc = Math.min(arcs.starts[client] + rank, arcs.starts[client + 1] - 1);
      return arc < arcs.starts[client] ? horizon : arcs.costs[arc];
    });
    this.root = new Volume(this.relaxation, start);
  }

  /** Raises the bound of the whole problem until it converges or `proceed` says no. */
  ascend(proceed: () => boolean): void {
    const { root, run } = this;
    const reach =
      tuning.lead * root.multipliers.reduce((total, multiplier) => total + Math.abs(multiplier), 0) || 1;
    for (let steps = 0; !root.converged && proceed(); steps++) {
      if (root.value > this.dearest * tuning.margin + feasibilityTolerance) {
        run.prove("infeasible", "The Lagrangean bound exceeds the cost of every assignment.");
        return;
      }
      root.step(Math.min(run.objective, root.value + reach));
      if (steps % tuning.stepsPerReport === 0) run.tighten(root.value);
    }
    run.tighten(root.value);
  }

  /** Goes on for about `work` more. The run must have a solution. */
  async advance(work: number): Promise<void> {
    const { run, relaxation, root } = this;
    const until = relaxation.work + work;
    const proceed = (): boolean => relaxation.work < until && !run.stopped;
    if (!this.tree) this.ascend(proceed);
    if (!root.converged) return;
    const whole = { states: relaxation.states, multipliers: Float32Array.from(root.multipliers) };
    this.tree ??= new TreeSearch<Node>(run, whole, { order: "best-first" });
    await this.tree.search((node, bound) => this.expand(node, bound), proceed);
    run.details.nodes = this.tree.nodes;
  }

  private async expand(node: Node, inherited: number): Promise<Subproblem<Node>[]> {
    const { run, relaxation } = this;
    const states = node.states.slice();
    relaxation.states = states;
    const ascent = new Volume(relaxation, node.multipliers, tuning.rule);
    for (let step = 0; step < tuning.stepsPerNode && !run.prunes(ascent.value); step++)
      ascent.step(run.objective);
    if (run.prunes(ascent.value)) return [];

    const chosen = ascent.primal;
    const value = relaxation.evaluate(ascent.multipliers, ascent.subgradient, chosen);
    const { values, worstChosen, bestUnchosen } = relaxation;
    /** The bound if a site is treated the other way than the relaxation treats it. */
    const reversed = (site: number): number =>
      value + (chosen[site] ? bestUnchosen - values[site] : values[site] - worstChosen);
    const doubt = (site: number): number => -values[site] * ascent.average[site] * (1 - ascent.average[site]);
    let branch = -1;
    for (let site = 0; site < states.length; site++) {
      if (states[site] !== undecided) continue;
      if (run.prunes(reversed(site))) states[site] = chosen[site] ? opened : closed;
      else if (branch < 0 || doubt(site) > doubt(branch)) branch = site;
    }
    if (branch < 0)
      return (await this.solveLeaf(states)) ? [] : [{ node, bound: Math.max(inherited, value) }];

    const crowded = (this.tree?.open ?? 0) * node.multipliers.byteLength > tuning.mostBytes;
    const multipliers = crowded ? node.multipliers : Float32Array.from(ascent.multipliers);
    return [opened, closed].map((state) => ({
      node: { states: states.with(branch, state), multipliers },
      bound: (state === opened) === (chosen[branch] === 1) ? value : reversed(branch),
    }));
  }

  /** Assigns the clients to the opened sites with the solver. Returns whether that is settled. */
  private async solveLeaf(states: Uint8Array): Promise<boolean> {
    const { instance, run } = this;
    const medians = Array.from(states.keys()).filter((site) => states[site] === opened);
    const formulation = restrictedTo(new Array(instance.space.clientCount).fill(medians));
    const options = { gap: 0, cutoff: run.objective, start: undefined };
    const { status, stoppedBy, message } = await solveFormulation(formulation, instance, run, options);
    this.relaxation.work += workOf.leafPair * medians.length * instance.space.clientCount;
    if (stoppedBy === "memory") run.halt(stoppedBy, message);
    return status === "optimal" || status === "infeasible";
  }
}
