import { TreeSearch } from "../../../drivers/tree-search.js";
import { loadSolver } from "../../../solver/load.js";
import type { MethodRun } from "../../method-run.js";
import type { CpmpInstance, CpmpSolution } from "../instance.js";
import { expand } from "./expand.js";
import type { ProofNode } from "./node-relaxation.js";
import { createRoot } from "./root.js";
import { type ProofOptions, Workshop } from "./workshop.js";

/** Proves the run's best solution optimal, or finds a better one, by branch, cut and price. It works in spells. */
export class Prover {
  private readonly instance: CpmpInstance;
  private readonly run: MethodRun<CpmpSolution>;
  private readonly multipliers: Float64Array;
  private readonly options: ProofOptions;
  private started: { shop: Workshop; tree: TreeSearch<ProofNode> } | undefined;

  /** `multipliers` are good Lagrangean multipliers of the clients. */
  constructor(
    instance: CpmpInstance,
    run: MethodRun<CpmpSolution>,
    multipliers: Float64Array,
    options: ProofOptions = {},
  ) {
    this.options = options;
    this.instance = instance;
    this.run = run;
    this.multipliers = multipliers;
  }

  /** Whether the solver has failed, after which more work does nothing. */
  get broken(): boolean {
    return this.started?.shop.broken ?? false;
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
    const shop = new Workshop(instance, run, { ...this.options, solver: await loadSolver(), multipliers });
    const root = createRoot(shop, multipliers);
    return { shop, tree: new TreeSearch<ProofNode>(run, root) };
  }
}
