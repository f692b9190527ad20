import { builtInProblem } from "../../../framework/problem.js";
import { searchMethods, suitableSeconds } from "../shared/auto/methods.js";
import { marketInput, sideInput } from "../shared/input.js";
import { fundMandateInput } from "../shared/mandate/input.js";
import { presentation } from "../shared/output.js";
import { valueMeasures, withMeasures } from "../shared/performance.js";
import { portfolioSolution } from "../shared/portfolio.js";
import { mandateTables, marketOptions, sideTableOptions } from "../shared/read/options.js";
import { marketReaders } from "../shared/readers.js";
import { annotateTrading, describeFund } from "../shared/trading/check.js";
import { check, infeasibility } from "./check.js";
import { enhancedProgramme, formulations } from "./formulations.js";
import { generators } from "./generate.js";
import { createEnhanced, type EnhancedInstance, settings } from "./instance.js";
import { construction, iteratedGreedy, localBranching } from "./papers/gnagi-strub.js";

const { auto, autoBound, lagrangean } = searchMethods(enhancedProgramme);
const { read, create } = marketReaders(createEnhanced, { trades: true });

export const problem = builtInProblem({
  title: "enhanced index tracking",
  options: settings.extend({
    indexWeights: sideTableOptions.indexWeights,
    ...mandateTables,
    ...marketOptions.shape,
  }),
  async read(source, options, context): Promise<EnhancedInstance> {
    const instance = await read(source, options, context);
    if (options.objective === undefined && instance.variant !== "m-q") {
      context.warn("There are no index weights, so the objective is m-l2. For m-q give --index-weights.");
    }
    return instance;
  },
  input: marketInput.extend({
    indexWeights: sideInput.indexWeights,
    current: sideInput.current,
    ...fundMandateInput,
    ...settings.shape,
  }),
  create,
  describe: (instance) => ({
    ...describeFund(instance),
    objective: instance.variant,
    minExcess: instance.minExcess,
  }),
  solution: portfolioSolution,
  check,
  ...presentation<EnhancedInstance>((instance, portfolio) =>
    withMeasures(instance, annotateTrading(instance, portfolio), valueMeasures),
  ),
  infeasibility,
  defaultTimeLimit: ({ market }) => suitableSeconds(market),
  formulations,
  methods: {
    auto,
    construction,
    "local-branching": localBranching,
    "iterated-greedy": iteratedGreedy,
  },
  bounds: { auto: autoBound, lagrangean },
  generators,
});
