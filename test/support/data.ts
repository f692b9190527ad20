import { existsSync } from "node:fs";
import { join, resolve } from "node:path";

const folder = process.env.MATHEUR_DATA;

/** For `test.skipIf(noData)`: the public benchmark files are not part of the repository. */
export const noData = !folder || !existsSync(folder);

if (noData && process.env.CI)
  throw new Error("CI needs the benchmark files in the folder that MATHEUR_DATA names.");

/** The path of a public benchmark file, such as "sjc/SJC1.dat". */
export const dataFile = (path: string) => resolve(join(folder ?? "", path));
