import type { ProblemName } from "../../src/framework/problem-types.js";
import { loadProblem } from "../../src/problems/catalogue.js";
import { readInstance } from "../../src/problems/instance.js";
import { Random } from "../../src/runtime/random.js";
import { sourceOf } from "./files.js";

export const list = <Item>(length: number, item: (k: number) => Item) =>
  Array.from({ length }, (_, k) => item(k));

export const seeds = (count: number) => list(count, (k) => k + 1);

export const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);

/** MATHEUR_FUZZ multiplies the number of cases in a property test. */
export const fuzz = Number(process.env.MATHEUR_FUZZ ?? 1);

/** An instance from one of a problem's generators, by way of its reader. */
export async function generated<Name extends ProblemName>(
  name: Name,
  generator: string,
  parameters = {},
  seed = 1,
) {
  const { parameters: schema, generate } = (await loadProblem(name)).generators![generator];
  return readInstance(name, sourceOf(generate(schema.parse(parameters), new Random(seed))));
}
