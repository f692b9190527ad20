import { Volume } from "../../../drivers/dual-ascent.js";
import { stepTarget } from "../../../drivers/lagrangean.js";
import { TreeSearch } from "../../../drivers/tree-search.js";
import { nearestSites } from "../../../geometry/neighbours.js";
import { loadSolver } from "../../../solver/load.js";
import type { MethodRun } from "../../method-run.js";
import { type CpmpInstance, type CpmpSolution, costFunction } from "../instance.js";
import { CpmpRelaxation } from "../relaxation.js";
import { expand } from "./expand.js";
import type { ProofNode } from "./node-relaxation.js";
import { createRoot } from "./root.js";
import { Workshop } from "./workshop.js";

/** Proves the run's best solution optimal, or finds a better one, by branch, cut and price. It works in spells. */
export class Prover {
  private readonly instance: CpmpInstance;
  private readonly run: MethodRun<CpmpSolution>;
  private readonly multipliers: Float64Array;
  private started: { shop: Workshop; tree: TreeSearch<ProofNode> } | undefined;

  /** `multipliers` are good Lagrangean multipliers of the clients. Without them the prover finds its own. */
  constructor(instance: CpmpInstance, run: MethodRun<CpmpSolution>, multipliers?: Float64Array) {
    this.instance = instance;
    this.run = run;
    this.multipliers = multipliers ?? ascend(instance, run);
  }

  /** Works for about this long, or until the run stops. A node counts as an iteration. Returns whether the proof is done. */
  async work(seconds = Infinity): Promise<boolean> {
    const { run } = this;
    if (run.stopped) return run.stoppedBy === "finished";
    const end = run.limits.elapsed + seconds;
    this.started ??= await this.start();
    const { shop, tree } = this.started;
    shop.pauseAt = end;
    const done = await tree.search(
      (node, bound) => expand(shop, { node, bound }),
      () => !shop.paused && run.iterate(),
    );
    run.details.nodes = tree.nodes;
    return done;
  }

  private async start(): Promise<{ shop: Workshop; tree: TreeSearch<ProofNode> }> {
    const { instance, run, multipliers } = this;
    const shop = new Workshop(instance, run, await loadSolver(), multipliers);
    const root = createRoot(shop, multipliers);
    return { shop, tree: new TreeSearch<ProofNode>(run, root) };
  }
}

/** Starts each multiplier at the cost of a site that is just out of a typical cluster's reach. */
function ascend(instance: CpmpInstance, run: MethodRun<CpmpSolution>): Float64Array {
  const { space, p } = instance;
  const cost = costFunction(instance);
  const { width, sites } = nearestSites(space, Math.ceil(space.siteCount / p) + 1);
  const start = new Float64Array(space.clientCount).map((_, client) => {
    const site = sites.subarray(client * width, (client + 1) * width).findLast((each) => each >= 0);
    return site === undefined ? 0 : cost(client, site);
  });
  const relaxation = new CpmpRelaxation(instance);
  const largest = 100 * start.reduce((most, value) => Math.max(most, value), 0);
  const upper = start.map(() => largest);
  const lower = start.map(() => 0);
  const evaluate = relaxation.evaluate.bind(relaxation);
  const ascent = new Volume({ lower, upper, evaluate, primalSize: relaxation.primalSize }, start);
  for (let step = 0; step < 600 && !ascent.converged && !run.stopped; step++) {
    ascent.step(stepTarget(ascent, run.objective));
    run.tighten(ascent.value);
  }
  return ascent.multipliers;
}
