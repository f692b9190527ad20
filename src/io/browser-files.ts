import { InputError } from "../runtime/errors.js";
import type { Source } from "./source.js";

/** Bundlers put this in place of node-files.ts, as "imports" in package.json asks. */
export async function readSource(path: string): Promise<Source> {
  throw new InputError("A browser has no files to open. Pass { name, bytes } instead of a path.", {
    file: path,
  });
}
