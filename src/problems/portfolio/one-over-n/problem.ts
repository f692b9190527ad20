import { builtInProblem } from "../../../framework/problem.js";
import { marketInput } from "../shared/input.js";
import { describeInvested } from "../shared/invested/instance.js";
import { investedInput, investedOptions } from "../shared/invested/mandate.js";
import { investedFormulation } from "../shared/invested/model.js";
import { investedParts } from "../shared/invested/parts.js";
import type { Portfolio } from "../shared/portfolio.js";
import { marketOptions } from "../shared/read/options.js";
import { marketReaders } from "../shared/readers.js";
import { check } from "./check.js";
import { createOneOverN, type OneOverNInstance, settings } from "./instance.js";
import { iteratedGreedy } from "./papers/iterated-greedy.js";

const options = settings.extend({ ...investedOptions, ...marketOptions.shape });
const input = marketInput.omit({ index: true }).extend({ ...settings.shape, ...investedInput });

export const problem = builtInProblem<OneOverNInstance, Portfolio, typeof options, typeof input>({
  title: "tracking the 1/N portfolio",
  options,
  input,
  ...marketReaders(createOneOverN),
  describe: (instance) => ({
    ...describeInvested(instance),
    shrinkage: Number(instance.shrinkage.toPrecision(3)),
  }),
  check,
  ...investedParts<OneOverNInstance>(
    { standard: investedFormulation("A weight and a binary for each stock (Strub and Trautmann 2016)") },
    { "iterated-greedy": iteratedGreedy },
  ),
});
