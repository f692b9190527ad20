import { total } from "../../../../collections/arrays.js";
import type { Formulation } from "../../../../framework/formulation.js";
import type { Problem } from "../../../../framework/problem.js";
import { distanceFunction } from "../../../../geometry/space.js";
import { checkService } from "../check.js";
import { clusterFigures } from "../figures.js";
import { outOfReach, serviceInfeasibility } from "../infeasibility/explain.js";
import { locationOptions } from "../options.js";
import { annotateLocation, describeLocation, locationSolution, locationWriters } from "../output.js";
import { buildRadius } from "./formulations/radius.js";
import { objectiveStep, type SitingInstance, type SitingSolution } from "./instance.js";

export const pairCount = ({ space }: SitingInstance): number => space.clientCount * space.siteCount;

export const sitingOptions = locationOptions.omit({ capacity: true, capacityColumn: true, minLoad: true });

export const radius: Formulation<SitingInstance, SitingSolution> = {
  summary: "A variable for each distance at which a client may be served (Elloumi 2010)",
  size: (instance) => 3 * pairCount(instance),
  build: buildRadius,
};

/** What the descriptors of the p-median and of facility location have in common. */
export const sitingProblem = {
  describe: describeLocation,
  solution: locationSolution,
  check: (instance, solution) => checkService(instance, solution),
  annotate: (instance, solution): SitingSolution => annotateLocation(instance, solution),
  summarize({ space, weights, openingCosts }, { medians, assignment }) {
    const distance = distanceFunction(space);
    const lengths = assignment.map((site, client) => distance(client, site));
    const opening = total(medians.map((site) => openingCosts[site]));
    return {
      open: medians.length,
      ...(opening > 0 && { openingCost: opening }),
      meanDistance: total(lengths.map((length, client) => weights[client] * length)) / (total(weights) || 1),
      longestDistance: lengths.reduce((longest, length) => Math.max(longest, length)),
    };
  },
  figures: (instance, { solution }) => clusterFigures(instance, { ...solution, open: solution.medians }),
  writers: locationWriters as Problem<SitingInstance, SitingSolution>["writers"],
  objectiveStep,
  infeasibility: ({ space, clientIds, siteIds, p, mustOpen }) =>
    p === undefined
      ? outOfReach({ space, clientIds })
      : serviceInfeasibility({ space, clientIds, siteIds, p, mustOpen }),
  // A second for every 200 clients, from ten seconds to five minutes.
  defaultTimeLimit: ({ space }) => Math.min(300, Math.max(10, Math.round(space.clientCount / 200))),
} satisfies Partial<Problem<SitingInstance, SitingSolution>>;
