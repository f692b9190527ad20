import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { createJiti } from "jiti";
import { InputError } from "../../runtime/errors.js";

/**
 * Runs a user's TypeScript or JavaScript module and returns its exports. Wherever the file lies, its
 * `import … from "matheur"` gets the running copy, so that its models are instances of our classes.
 */
export async function importModule(path: string): Promise<Record<string, unknown>> {
  const jiti = createJiti(import.meta.url, {
    fsCache: false,
    moduleCache: false,
    interopDefault: false,
    virtualModules: { matheur: await import("../../index.js") },
  });
  try {
    const filename = resolve(path);
    const options = { filename, async: true, forceTranspile: true };
    return (await jiti.evalModule(await readFile(filename, "utf8"), options)) as Record<string, unknown>;
  } catch (error) {
    throw moduleError(path, error);
  }
}

/** An error from a user's module, or from a function that it exports, with the line that it came from. */
export function moduleError(path: string, error: unknown): InputError {
  const { message, stack = "" } = error instanceof Error ? error : new Error(String(error));
  const [, afterPath = ""] = `${message}\n${stack}`.split(`${resolve(path)}:`);
  const line = Number.parseInt(afterPath, 10) || undefined;
  return new InputError(message.split("\n")[0].trim(), { file: path, line });
}
