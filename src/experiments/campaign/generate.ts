import { loadProblem } from "../../problems/catalogue.js";
import { choose, parseOptions } from "../../runtime/options.js";
import { Random } from "../../runtime/random.js";
import type { GeneratedSource } from "./job.js";

/** The text of a generated instance's file. */
export async function generateText(problem: string, source: GeneratedSource): Promise<string> {
  const generator = choose((await loadProblem(problem)).generators ?? {}, source.generator, "generator");
  const parameters = parseOptions(generator.parameters, source.parameters, "parameter");
  return generator.generate(parameters, new Random(source.seed));
}
