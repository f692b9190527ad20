import { statSync } from "node:fs";
import { extname } from "node:path";
import { splitReference } from "../framework/module-reference.js";
import { checkWritable } from "../io/node-files.js";
import { InputError } from "../runtime/errors.js";

/** Fails now, rather than after a long run, if an output cannot be written or would replace an input. */
export function prepareOutputs(
  outputs: readonly (string | undefined)[],
  inputs: readonly unknown[] = [],
): void {
  const taken = new Set(
    inputs.filter((input) => typeof input === "string").map((input) => identify(splitReference(input).file)),
  );
  for (const file of outputs.filter((output) => output !== undefined)) {
    checkWritable(file);
    const identity = identify(file);
    if (identity !== undefined && taken.has(identity)) {
      throw new InputError("This is one of the inputs. Choose another name for the output.", { file });
    }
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
