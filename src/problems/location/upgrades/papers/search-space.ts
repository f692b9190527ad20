import { z } from "zod";
import { indexList } from "../../../../collections/arrays.js";
import { defineMethod } from "../../../../framework/problem.js";
import { grouped } from "../../../../io/limits.js";
import { counted } from "../../../../io/wording.js";
import { InputError } from "../../../../runtime/errors.js";
import { type UpgradesInstance, withinLimit } from "../instance.js";
import { UpgradesContext, type UpgradesRun } from "../search-context.js";

/** Each set takes about 20 bytes, and an evaluation. */
const mostSets = 2_000_000;
/** The longest list in the result's details. */
const mostListed = 10_000;
/** The sets between two looks at the clock. */
const clockInterval = 1024;

/** A tree of the graph: a local optimum, and how many sets descend to it. */
export interface Basin {
  readonly medians: readonly number[];
  /** Null where the medians leave a node unserved. */
  readonly objective: number | null;
  readonly size: number;
}

export const searchSpace = defineMethod({
  summary:
    "Every set of medians, linked to its best improving swap; for small instances (Salazar et al. 2026)",
  parameters: z.object({
    graph: z
      .boolean()
      .default(false)
      .describe(`also list every set and its link, for up to ${grouped(mostListed)} sets`),
  }),
  refusal({ demands, p }: UpgradesInstance) {
    if (Math.max(binomial(demands.length, p), binomial(demands.length, p - 1)) <= mostSets) return undefined;
    return `It has over ${grouped(mostSets)} sets of medians to list. Use method "auto".`;
  },
  run(instance: UpgradesInstance, run: UpgradesRun, { graph }): void {
    const { p } = instance;
    const nodes = instance.demands.length;
    const count = binomial(nodes, p);
    if (graph && count > mostListed) {
      throw new InputError(
        `There are ${grouped(count)} sets, and a graph lists at most ${grouped(mostListed)}. Leave out "graph".`,
      );
    }
    const context = new UpgradesContext(instance, run);
    const choose = Array.from({ length: p + 1 }, (_, k) =>
      Float64Array.from({ length: nodes }, (_, n) => binomial(n, k)),
    );
    // Two sets are neighbours if they share a face, which is a set less one median.
    const facesOf = (set: readonly number[]): number[] =>
      set.map((_, left) =>
        set.reduce((face, node, k) => (k === left ? face : face + choose[k < left ? k + 1 : k][node]), 0),
      );

    const values = new Float64Array(count + 1).fill(Infinity);
    const bestOnFace = new Int32Array(binomial(nodes, p - 1)).fill(count);
    for (const [number, set] of subsets(nodes, p)) {
      if (number % clockInterval === 0 && number > 0 && run.stopped) return;
      values[number] = context.evaluator.value(set);
      if (values[number] < context.best.value) context.offer({ medians: [...set], value: values[number] });
      for (const face of facesOf(set))
        if (values[number] < values[bestOnFace[face]]) bestOnFace[face] = number;
    }
    const links = new Int32Array(count);
    for (const [number, set] of subsets(nodes, p)) {
      links[number] = facesOf(set).reduce(
        (best, face) => (values[bestOnFace[face]] < values[best] ? bestOnFace[face] : best),
        number,
      );
    }
    const sizes = new Int32Array(count);
    for (let number = 0; number < count; number++) {
      let root = number;
      while (links[root] !== root) root = links[root];
      sizes[root]++;
    }

    const basins: Basin[] = [];
    const listed = [];
    for (const [number, set] of subsets(nodes, p)) {
      const objective = context.routes.isFeasible(values[number]) ? values[number] : null;
      if (sizes[number] > 0) basins.push({ medians: [...set], objective, size: sizes[number] });
      if (graph)
        listed.push({ medians: [...set], objective, next: links[number] === number ? null : links[number] });
    }
    basins.sort((a, b) => (a.objective ?? Number.MAX_VALUE) - (b.objective ?? Number.MAX_VALUE));
    Object.assign(run.details, {
      sets: count,
      localOptima: basins.length,
      basins: basins.slice(0, mostListed),
    });
    if (graph) run.details.graph = listed;
    if (run.best) run.tighten(run.objective);
    else
      run.prove(
        "infeasible",
        `No choice of ${counted(p, "median")} has paths to all nodes${withinLimit(instance)}.`,
      );
  },
});

function binomial(n: number, k: number): number {
  let product = k > n ? 0 : 1;
  for (let factor = 1; factor <= Math.min(k, n - k); factor++)
    product = (product * (n - factor + 1)) / factor;
  return Math.round(product);
}

/** The subsets of a size in colexicographic order, each with its number. The array is reused. */
function* subsets(count: number, size: number): Generator<[number, readonly number[]]> {
  const set = indexList(size);
  for (let number = 0; set[size - 1] < count; number++) {
    yield [number, set];
    let k = 0;
    for (; set[k] + 1 === set[k + 1]; k++) set[k] = k;
    set[k]++;
  }
}
