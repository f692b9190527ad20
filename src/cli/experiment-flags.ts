import { Option } from "commander";
import { splitParameter } from "../framework/schema-fields.js";

export const dataFlagHelp =
  "where the benchmark files are (default: $MATHEUR_DATA, or else ~/.cache/matheur)";

/** A flag whose values are given between commas, or by repeating it. */
export function listOption(flags: string, description: string): Option {
  return new Option(flags, description).argParser((text, earlier: string[] = []) => [
    ...earlier,
    ...text.split(",").map((item) => item.trim()),
  ]);
}

/** The words of `--param` by name. Their values stay text until a method's schema reads them. */
export function parametersOf(pairs: readonly string[] = []): Record<string, string> {
  return Object.fromEntries(pairs.map(splitParameter));
}
