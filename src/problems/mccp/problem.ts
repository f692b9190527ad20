import { formatCsv } from "../../io/csv.js";
import type { BarFigure } from "../figure.js";
import { locationSolution } from "../location/output.js";
import { defineProblem } from "../problem.js";
import { lpBound, mipMethod } from "../solver-methods.js";
import { auto, lagrangean } from "./auto.js";
import { check, infeasibility, loadsOf } from "./check.js";
import { formulations } from "./formulations.js";
import { uniform } from "./generate.js";
import {
  createMccp,
  type MccpInstance,
  type MccpSolution,
  mccpInput,
  mccpOptions,
  readMccp,
} from "./instance.js";
import { greedy, sizeReduction, variableFixing } from "./paper-methods.js";

export const problem = defineProblem({
  title: "multi-capacitated clustering",
  options: mccpOptions,
  read: readMccp,
  input: mccpInput,
  create: createMccp,
  describe: ({ space, p, types }) => ({ clients: space.clientCount, sites: space.siteCount, p, types }),
  solution: locationSolution,
  check,
  figures: (instance, { solution }) => [loadFigure(instance, solution)],
  writers: {
    csv: ({ space }, { assignment }) =>
      formatCsv([
        ["client", "site", "distance"],
        ...assignment.map((site, client) => [client, site, space.values[client * space.siteCount + site]]),
      ]),
  },
  objectiveStep: ({ space }) => (space.values.every(Number.isInteger) ? 1 : 0),
  infeasibility,
  defaultTimeLimit: ({ space }) => (space.clientCount <= 1000 ? 30 : 60),
  formulations,
  methods: {
    auto,
    mip: mipMethod(formulations),
    greedy,
    "size-reduction": sizeReduction,
    "variable-fixing": variableFixing,
  },
  bounds: { auto: lagrangean, lagrangean, lp: lpBound(formulations) },
  generators: { uniform },
});

function loadFigure(instance: MccpInstance, { medians, assignment }: MccpSolution): BarFigure {
  const { types, capacities } = instance;
  const loads = loadsOf(instance, assignment);
  const bars = medians.map((site) => {
    const shares = loads
      .slice(site * types, (site + 1) * types)
      .map((load, k) => load / capacities[site * types + k] || 0);
    return { label: `site ${site}`, value: shares.reduce((a, b) => Math.max(a, b)), limit: 1 };
  });
  return {
    kind: "bars",
    title: "Loads",
    caption: "For each median, the type of which it has the least to spare.",
    y: { label: "Share of capacity", percent: true },
    bars: bars.sort((a, b) => b.value - a.value),
  };
}
