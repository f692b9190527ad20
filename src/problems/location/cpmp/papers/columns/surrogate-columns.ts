import {
  type ColumnGenerationOptions,
  ColumnGenerator,
} from "../../../../../algorithms/column-generation/column-generation.js";
import type {
  Column,
  Decomposition,
  Prices,
  Pricing,
} from "../../../../../algorithms/column-generation/decomposition.js";
import { adoptResult, driverOptions } from "../../../../../framework/driver-runs.js";
import { Run } from "../../../../../runtime/run.js";
import { optimalityTolerance } from "../../../../../runtime/tolerances.js";
import type { Cluster } from "../../cluster.js";
import { dearestSolution } from "../../instance.js";
import { ascend } from "../../lagrangean/ascent.js";
import { firstMultipliers } from "../../lagrangean/first-multipliers.js";
import { CpmpRelaxation } from "../../lagrangean/relaxation.js";
import type { HeuristicContext } from "../parts/context.js";
import { searchScale } from "../parts/surrogate.js";
import { ClusterMaster } from "./cluster-master.js";

/** Finding the median of a random cluster takes the square of its size. */
const mostMembers = 50;
/** A rough ascent is enough, as the duals may stray from it by `doubt` times the mean multiplier. */
const guessing = { steps: { factor: 0.02, patience: 4, leastFactor: 1e-3 }, doubt: 0.02 };

interface SurrogateColumnsOptions extends ColumnGenerationOptions {
  /** CG(t) if set, and otherwise CG(1). */
  readonly surrogate: boolean;
  /** The paper starts from random clusters. That is slow beyond a few hundred clients. */
  readonly start: "random" | "lagrangean";
  readonly startColumns: number;
  readonly steps: number;
  /** Stop once the master's value is within this fraction of the bound. */
  readonly tolerance: number;
}

/** The column generation of Lorena and Senne (2004), which gives a bound. An iteration is one solve of the master. */
export async function generateSurrogateColumns(
  context: HeuristicContext,
  { surrogate, start, startColumns, ...options }: SurrogateColumnsOptions,
): Promise<void> {
  const { instance, run, clientCount } = context;
  const master = new ClusterMaster(instance, !instance.selfService || instance.mustOpen.length > 0);
  const relaxation = new CpmpRelaxation(instance);
  const subgradient = new Float64Array(clientCount);
  const open = new Float64Array(relaxation.primalSize);

  const price = ({ duals, reducedCost }: Prices<Cluster>): Pricing<Cluster> => {
    const multipliers = master.multipliers(duals);
    const scaled = (factor: number): Float64Array => multipliers.map((value) => factor * value);
    let bound = -Infinity;
    const valueAt = (factor: number): number => {
      const value = relaxation.evaluate(scaled(factor), subgradient, open);
      bound = Math.max(bound, value);
      return value;
    };
    const slope = (): number => multipliers.reduce((total, value, i) => total + value * subgradient[i], 0);
    const factor = surrogate ? searchScale(valueAt, slope) : 1;
    valueAt(factor);
    if (factor !== 1) {
      const { columns } = master.pack(relaxation, scaled(factor));
      const improves = (column: Column<Cluster>): boolean =>
        reducedCost(column) < -optimalityTolerance * column.cost;
      if (columns.some(improves)) return { columns, exact: false, bound };
    }
    return { ...master.pack(relaxation, multipliers), bound };
  };

  const first =
    start === "random"
      ? { columns: randomColumns(context, master, startColumns) }
      : lagrangeanStart(context, master, relaxation);
  if (run.limits.expired) return;
  await raiseBound(context, { master: master.model, price, ...first }, options);
}

/**
 * Generates columns until the bound reaches the master's value. It may well pass that value, which `generateColumns`
 * would take for a fault: the Lagrangean opens no site twice and prices a minimum load, and the master need do neither.
 */
async function raiseBound(
  { instance, run }: HeuristicContext,
  problem: Decomposition<Cluster>,
  { steps, tolerance, ...options }: Omit<SurrogateColumnsOptions, "surrogate" | "start" | "startColumns">,
): Promise<void> {
  const inner = new Run({ ...driverOptions(run), iterations: Math.min(steps, run.limits.iterations) });
  const generator = new ColumnGenerator(problem, { run: inner, solver: await run.loadSolver(), options });
  let value = Infinity;
  try {
    const { end } = await generator.converge({
      bound: inner.bound,
      proceed: () => inner.iterate(),
      enough(bound, latest): boolean {
        value = Math.min(value, latest?.objective ?? Infinity);
        inner.tighten(bound);
        const isNear = value < Infinity && value - bound <= Math.max(tolerance, optimalityTolerance) * value;
        return isNear || inner.stopped;
      },
    });
    const hasNoCover = value === Infinity && !inner.stopped && inner.bound > dearestSolution(instance);
    if (end === "infeasible" || hasNoCover)
      inner.prove("infeasible", "No fractions of clusters cover the clients.");
    Object.assign(inner.details, generator.details, value < Infinity && { master: value });
  } finally {
    generator.master.dispose();
  }
  adoptResult(run, inner.result());
}

/** Rough multipliers as a guess at the duals, with the best cluster of every site. Their own bound is not reported. */
function lagrangeanStart(
  { instance, run }: HeuristicContext,
  master: ClusterMaster,
  relaxation: CpmpRelaxation,
): Pick<Decomposition<Cluster>, "columns" | "guess"> {
  const plan = { ...guessing.steps, stop: () => run.stopped };
  const first = firstMultipliers(instance, () => run.limits.expired);
  if (run.limits.expired) return { columns: [] };
  const { multipliers, value } = ascend(relaxation, first, plan);
  run.details.startBound = value;
  const guess = master.guess(multipliers, relaxation.threshold, guessing.doubt);
  return { columns: run.limits.expired ? [] : master.pack(relaxation, multipliers).columns, guess };
}

/** Clusters of random clients, each at its best median. */
function randomColumns(context: HeuristicContext, master: ClusterMaster, count: number): Column<Cluster>[] {
  const { instance, run, limits, homes, clientCount } = context;
  const columns: Column<Cluster>[] = [];
  for (let k = 0; k < count && !run.stopped; k++) {
    const members = new Set<number>();
    let load = 0;
    for (
      let client = run.random.below(clientCount);
      !members.has(client);
      client = run.random.below(clientCount)
    ) {
      const [first = client] = members;
      if (!(load + instance.demands[client] <= limits[homes[first]]) || members.size >= mostMembers) break;
      load += instance.demands[client];
      members.add(client);
    }
    const sites = Array.from(members, (client) => homes[client]).filter((site) => load <= limits[site]);
    const [best] = sites.map((site) => master.column(site, members)).sort((a, b) => a.cost - b.cost);
    if (best?.cost < Infinity) columns.push(best);
  }
  return columns;
}
