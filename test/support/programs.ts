import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** For `test.skipIf(missing("scip"))`. CI installs these programs, so there a missing one is a failure. */
export function missing(program: string) {
  const found = (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, program)));
  if (!found && process.env.CI) throw new Error(`CI needs ${program} on the PATH.`);
  return !found;
}
