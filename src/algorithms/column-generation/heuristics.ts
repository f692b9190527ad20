import { fractionality, integralityTolerance } from "../../runtime/tolerances.js";
import type { Combination, Decision } from "./decomposition.js";
import type { PriceNode, PriceSearch } from "./search.js";

/** What the primal heuristics may spend. */
const heuristicEffort = {
  /** Steps of one dive that may lead nowhere. */
  failedSteps: 6,
  /** Nodes for the restricted master in whole numbers, whose good solutions come early or not at all. */
  nodeLimit: 200,
  /** Its time: these seconds, and this share of the run so far. */
  seconds: 0.2,
  timeShare: 0.5,
};

/** Dives (Sadykov et al. 2019), and then solves the restricted master in whole numbers. */
export async function runHeuristics<Data, Branch extends Decision<Data>>(
  search: PriceSearch<Data, Branch>,
  node: PriceNode<Data, Branch>,
  start: Combination<Data>,
  bound: number,
): Promise<void> {
  const { generator, run } = search;
  if (search.problem.dive) await diveByDecisions(search, node, start, bound);
  else await diveByRounding(search, start, bound);
  generator.enter(node.decisions, node.ranges);
  search.readCutoff();
  if (run.stopped || run.prunes(bound)) return;
  const { seconds, timeShare, nodeLimit } = heuristicEffort;
  const limits = run.limits.nested(seconds + timeShare * run.limits.elapsed);
  const cutoff = run.best === undefined ? undefined : run.objective;
  const found = generator.master.solveInteger({ ...limits, cutoff, nodeLimit });
  if (found) search.offerIfWhole(found);
}

/** Follows the problem's own steps, pricing again after each. */
async function diveByDecisions<Data, Branch extends Decision<Data>>(
  search: PriceSearch<Data, Branch>,
  node: PriceNode<Data, Branch>,
  start: Combination<Data>,
  bound: number,
): Promise<void> {
  const { generator, problem, run } = search;
  let { decisions } = node;
  let failures = 0;
  for (let solution: Combination<Data> | undefined = start; solution && !search.isWhole(solution); ) {
    const steps: Iterable<Branch> = problem.dive?.(solution, decisions) ?? [];
    solution = undefined;
    for (const step of steps) {
      generator.enter([...decisions, step], node.ranges);
      const next = await generator.converge({
        bound,
        proceed: () => !run.stopped,
        enough: (reached, latest) =>
          run.prunes(reached) || (latest !== undefined && search.hasTailedOff(reached, latest.objective)),
      });
      if (next.solution) search.offerIfWhole(next.solution);
      if (next.solution && !run.prunes(next.bound)) {
        [solution, decisions, bound] = [next.solution, [...decisions, step], next.bound];
        break;
      }
      if (run.stopped || run.prunes(bound) || ++failures > heuristicEffort.failedSteps) return;
    }
  }
}

/** Rounds one column up at a time, pricing again after each. */
async function diveByRounding<Data, Branch extends Decision<Data>>(
  search: PriceSearch<Data, Branch>,
  start: Combination<Data>,
  bound: number,
): Promise<void> {
  const { generator, run } = search;
  const { master } = generator;
  const shortfall = (value: number): number => Math.ceil(value) - value;
  for (let solution = start; !run.prunes(solution.objective); ) {
    const fractional = solution.columns.filter(({ value }) => fractionality(value) > integralityTolerance);
    if (fractional.length === 0) break;
    const nearest = fractional.reduce((a, b) => (shortfall(b.value) < shortfall(a.value) ? b : a));
    if (!master.raise(nearest.column, Math.ceil(nearest.value))) break;
    const next = await generator.converge({
      bound,
      proceed: () => !run.stopped,
      enough: (reached) => run.prunes(reached),
    });
    if (!next.solution) break;
    solution = next.solution;
    search.offerIfWhole(solution);
  }
}
