import { binaryColumns, type SparseModel } from "../../../model/sparse.js";
import { flipsRow, leastImprovement, proximityModel } from "../distance.js";
import type { Incumbent } from "../searched-model.js";
import { freeing, freeingOnly, isExhausted, withRows } from "../subproblem.js";
import * as rules from "./region-rules.js";
import type { SearchState } from "./search-state.js";
import type { Attempt, Operator } from "./selection.js";

/** A restriction of the model that holds a given solution. */
export interface Neighbourhood extends Partial<Pick<Operator, "weight">> {
  readonly name: string;
  readonly initialSize: number;
  around(centre: Incumbent, size: number): SparseModel;
}

const neighbourhoodParameters = {
  /** A first region has about this many integer columns, or `largestFirstSize` of them if that is fewer. */
  firstColumns: 300,
  largestFirstSize: 0.1,
  /** The first share of the non-zero columns or of an index's keys, each of which frees many columns. */
  firstShare: 0.08,
  /** Local branching draws its radius from this range. */
  radii: [4, 20],
  /** Local branching and proximity solve larger models than the others, and win less often. */
  distanceWeight: 0.5,
  /** Proximity asks for this share of the gap to the bound. */
  gapShare: 0.05,
} as const;

/** The size at which a region of single columns starts. */
export function firstSize({ integers }: SearchState): number {
  const { firstColumns, largestFirstSize } = neighbourhoodParameters;
  return Math.min(largestFirstSize, firstColumns / integers.length);
}

/** The neighbourhood that fixes the integer columns outside a rule's region. */
function regionNeighbourhood(
  state: SearchState,
  name: string,
  rule: rules.RegionRule,
  initialSize = firstSize(state),
): Neighbourhood {
  const { model, integers } = state;
  return {
    name,
    initialSize,
    around: ({ values }, size) => freeing(model, integers, rule(state, values, size), values),
  };
}

/** A neighbourhood of the caller's, who will want to see it tried however short the run. */
export function ownNeighbourhood(state: SearchState, name: string, rule: rules.RegionRule): Neighbourhood {
  let tried = false;
  const noted: rules.RegionRule = (...task) => {
    tried = true;
    return rule(...task);
  };
  return { ...regionNeighbourhood(state, name, noted), weight: () => (tried ? 1 : Infinity) };
}

/** The neighbourhoods that need nothing but one solution. */
export function structuralNeighbourhoods(state: SearchState): Neighbourhood[] {
  const { firstShare } = neighbourhoodParameters;
  return [
    regionNeighbourhood(state, "mutation", rules.mutation),
    regionNeighbourhood(state, "window", rules.columnWindow),
    regionNeighbourhood(state, "rows", rules.throughRows),
    regionNeighbourhood(state, "whole-rows", rules.wholeRows),
    regionNeighbourhood(state, "non-zeros", rules.throughNonZeros),
    local(state, "local", rules.throughRows),
    regionNeighbourhood(state, "zeros", rules.zerosAndRandom, firstShare),
    regionNeighbourhood(state, "zeros-related", rules.zerosAndRelated, firstShare),
    ...state.space.axes.flatMap((axis) => [
      regionNeighbourhood(state, `window of ${axis.name}`, rules.indexWindow(axis), firstShare),
      regionNeighbourhood(state, `subset of ${axis.name}`, rules.indexSubset(axis), firstShare),
      local(state, `local subset of ${axis.name}`, rules.indexSubset(axis), firstShare),
    ]),
  ];
}

/** A region with only the continuous columns near it free. It suits a model with a large continuous part. */
function local(
  state: SearchState,
  name: string,
  rule: rules.RegionRule,
  initialSize = firstSize(state),
): Neighbourhood {
  return {
    name,
    initialSize,
    weight: () => Number(state.isMostlyContinuous),
    around: ({ values }, size) =>
      freeingOnly(state, rules.withNearbyContinuous(state, rule(state, values, size)), values),
  };
}

/** The neighbourhoods that the relaxation or the other solutions guide. */
export function guidedNeighbourhoods(state: SearchState): Neighbourhood[] {
  const withRelaxation = (): number => (state.relaxed ? 1 : 0);
  return [
    { ...regionNeighbourhood(state, "rins", rules.rins), weight: () => 2 * withRelaxation() },
    { ...regionNeighbourhood(state, "reduced-costs", rules.promising), weight: withRelaxation },
    {
      ...regionNeighbourhood(state, "crossover", rules.crossover),
      weight: () => (state.pool.length > 1 ? 1 : 0),
    },
    localBranching(state),
  ];
}

/** A few flips (Fischetti and Lodi 2003) among the promising columns, which in a small model grow to be all. */
function localBranching(state: SearchState): Neighbourhood {
  const { radii, distanceWeight } = neighbourhoodParameters;
  const binaries = binaryColumns(state.model);
  const core = regionNeighbourhood(state, "local-branching", rules.promising);
  return {
    ...core,
    weight: () => (binaries.length > 0 ? distanceWeight : 0),
    around: (centre, size) =>
      withRows(
        core.around(centre, size),
        flipsRow(binaries, centre.values, -Infinity, state.random.integer(...radii)),
      ),
  };
}

/** Searches a neighbourhood of the best solution, from that solution. */
export function improving(state: SearchState, neighbourhood: Neighbourhood): Operator {
  return {
    name: neighbourhood.name,
    initialSize: neighbourhood.initialSize,
    weight: () => (state.best ? (neighbourhood.weight?.() ?? 1) : 0),
    apply(size, seconds): Attempt {
      const centre = state.best as Incumbent;
      const outcome = state.solve(neighbourhood.around(centre, size), seconds, { start: centre.values });
      if (outcome.values && state.gain(outcome as Incumbent, centre) > 0) state.offer(outcome.values);
      return { exhausted: isExhausted(outcome) };
    },
  };
}

/** The nearest solution that is clearly better (Fischetti and Monaci 2014), among the promising columns. */
export function proximity(state: SearchState): Operator {
  const { distanceWeight, gapShare } = neighbourhoodParameters;
  const { model, run } = state;
  const binaries = binaryColumns(model);
  const core = regionNeighbourhood(state, "proximity", rules.promising);
  return {
    name: core.name,
    initialSize: core.initialSize,
    weight: () => (state.best && binaries.length > 0 && !model.quadratic ? distanceWeight : 0),
    apply(size, seconds): Attempt {
      const centre = state.best as Incumbent;
      const gap = Math.min(Math.abs(centre.objective - run.bound), Math.abs(centre.objective));
      const improvement = Math.max(
        leastImprovement(model, centre.objective),
        gapShare * state.random.next() * gap,
      );
      const nearest = proximityModel(core.around(centre, size), binaries, centre, improvement);
      const outcome = state.solve(nearest, seconds, { solutionLimit: 1 });
      if (outcome.values) state.complete(outcome.values);
      return { exhausted: outcome.values !== null || isExhausted(outcome) };
    },
  };
}
