import { existsSync, statSync } from "node:fs";
import { extname, resolve } from "node:path";
import { splitReference } from "../framework/module-reference.js";
import { checkWritable } from "../io/node-files.js";
import { splitSheet } from "../io/source.js";
import { InputError } from "../runtime/errors.js";

/**
 * Fails now, rather than after a long run, if an output cannot be written or would replace an input or another output.
 * Any of `inputs` that names a file counts, so the values of flags can be given as they are.
 */
export function prepareOutputs(
  outputs: readonly (string | undefined)[],
  inputs: readonly unknown[] = [],
): void {
  const paths = inputs.filter((input) => typeof input === "string");
  const read = new Set(paths.map((path) => identify(splitSheet(splitReference(path).file).file)));
  const written = new Set<string>();
  for (const file of outputs.filter((output) => output !== undefined)) {
    checkWritable(file);
    const identity = existsSync(file) ? identify(file) : resolve(file);
    // A device or a pipe loses nothing.
    if (identity === undefined) continue;
    if (read.has(identity))
      throw new InputError("This is one of the inputs. Choose another name for the output.", { file });
    if (written.has(identity))
      throw new InputError("Two outputs would be written here. Give each a name of its own.", { file });
    written.add(identity);
  }
}

/** In lower case, without the dot. */
export function extensionOf(path: string): string {
  return extname(path).slice(1).toLowerCase();
}

/** The same for every name of one file. */
function identify(path: string): string | undefined {
  try {
    const status = statSync(path, { bigint: true });
    return status.isFile() ? `${status.dev}:${status.ino}` : undefined;
  } catch {
    return undefined;
  }
}
