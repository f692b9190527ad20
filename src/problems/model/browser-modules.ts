import { InputError } from "../../runtime/errors.js";

/** Bundlers put this in place of node-modules.ts, as the "browser" field of package.json asks. */
export async function importModule(path: string): Promise<Record<string, unknown>> {
  throw new InputError("A browser cannot load a model's module. Import it, and pass the model to solve.", {
    file: path,
  });
}
