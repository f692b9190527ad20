import { sum } from "../../../model/expression.js";
import { investedFormulation, type RuleWriter } from "../shared/invested/model.js";

/** The rows of Scozzari et al. (2013): `counted` is the product of a weight and its binary. */
const writeProductRule: RuleWriter = ({ model, stocks, weight, threshold, total }) => {
  const counted = model.variables("counted", [stocks]);
  const large = model.binaries("large", [stocks]);
  model.constrain("concentration", sum(counted).le(total));
  model.constrain("reaches", [stocks], (i) => weight(i).ge(large(i).times(threshold)));
  model.constrain("flagged", [stocks], (i) => weight(i).le(large(i).plus(threshold)));
  model.constrain("countedIfLarge", [stocks], (i) => counted(i).ge(weight(i).plus(large(i)).minus(1)));
  model.constrain("countedAtMost", [stocks], (i) => counted(i).le(weight(i)));
  model.constrain("countedOnlyIfLarge", [stocks], (i) => counted(i).le(large(i)));
  return large;
};

export const formulations = {
  "m-st": investedFormulation(
    "The part of each weight above the threshold; 4n rows (Strub and Trautmann 2018)",
  ),
  "m-stpk": investedFormulation(
    "The product of each weight and a flag; 7n rows (Scozzari et al. 2013)",
    writeProductRule,
  ),
};
