import { total } from "../../../collections/arrays.js";
import { builtInProblem } from "../../../framework/problem.js";
import { clusterFigures } from "../shared/figures.js";
import { createLocation, locationInput } from "../shared/input.js";
import { annotateLocation, describeLocation, locationWriters } from "../shared/output.js";
import { readLocation } from "../shared/read.js";
import { sitingOptions, sitingProblem } from "../shared/uncapacitated/descriptor.js";
import { formats } from "../shared/uncapacitated/instance.js";
import { auto } from "./auto/method.js";
import { check, checkLevels } from "./check.js";
import { formulations } from "./formulations.js";
import { generators } from "./generate.js";
import { infeasibility } from "./infeasibility.js";
import { type PqInstance, type PqSolution, pqSettings, pqSolution, settlePq } from "./instance.js";
import { saphier } from "./papers/saphier.js";
import { type TradeOffPoint, tradeOffFigure } from "./trade-off.js";

const options = sitingOptions.omit({ selfService: true }).extend(pqSettings);
const input = locationInput.omit({ capacity: true, minLoad: true, selfService: true }).extend(pqSettings);

export const problem = builtInProblem<PqInstance, PqSolution, typeof options, typeof input>({
  title: "coherent two-level pq-median",
  options,
  read: async (source, settings, context) =>
    settlePq(await readLocation(source, settings, context, formats), settings, context.warn),
  input,
  create: (given) => settlePq(createLocation(given), given),
  describe: (instance) => ({ ...describeLocation(instance), q: instance.q, weight: instance.weight }),
  solution: pqSolution,
  check,
  annotate(instance, solution) {
    const { medianIds, assignmentIds } = annotateLocation(instance, upperLevel(solution));
    const upperIds = medianIds && { upperMedianIds: medianIds, upperAssignmentIds: assignmentIds };
    return { ...annotateLocation(instance, solution), ...upperIds };
  },
  summarize(instance, solution) {
    const [lower, upper] = checkLevels(instance, solution).map(
      ({ objective }) => objective / (total(instance.weights) || 1),
    );
    return { meanLowerDistance: lower, meanUpperDistance: upper };
  },
  figures(instance, { solution, details }) {
    const curve = details?.tradeOff as TradeOffPoint[] | undefined;
    const levels = [solution, upperLevel(solution)].flatMap(({ medians, assignment }, level) =>
      clusterFigures(instance, { assignment, open: medians }).map((figure) => ({
        ...figure,
        title: `${figure.title}, ${level === 0 ? "lower" : "upper"} level`,
      })),
    );
    return curve ? [tradeOffFigure(instance, solution, curve), ...levels] : levels;
  },
  writers: locationWriters,
  infeasibility,
  defaultTimeLimit: sitingProblem.defaultTimeLimit,
  formulations,
  methods: { auto, saphier },
  bounds: { auto },
  generators,
});

function upperLevel({
  upperMedians,
  upperAssignment,
}: PqSolution): Pick<PqSolution, "medians" | "assignment"> {
  return { medians: upperMedians, assignment: upperAssignment };
}
