import { realpathSync } from "node:fs";
import { relative, resolve } from "node:path";
import { inspect } from "node:util";
import { InputError } from "../runtime/errors.js";
import { callSiteOf } from "./call-site.js";
import { describeModule, findExport, moduleTexts, stackFrames } from "./node-module-files.js";
import { isPlainObject } from "./user-data.js";

export { describeModule, findExport };

type Exports = Readonly<Record<string, unknown>>;

/** A user's line may lie this deep under the frames of the modelling layer. V8 keeps 10 by default. */
const stackDepth = 40;

/** The modules that this thread has run, by real path and hash, so that an edited one is run again. */
const loaded = new Map<string, Promise<Exports>>();
/** What messages call each of their files, by real path. */
const userFiles = new Map<string, string>();
let loading = 0;

/** Whether a user's module is being run now. A thread that it starts would run it again, without end. */
export function isLoadingModule(): boolean {
  return loading > 0;
}

/** A reference that holds in any working directory. */
export function absolute(reference: string): string {
  return resolve(reference);
}

/**
 * Runs a user's TypeScript or JavaScript module and returns its exports. Wherever the file lies, its
 * `import … from "matheur"` gets the running copy, so that its models are instances of our classes.
 */
export async function importModule(path: string): Promise<Exports> {
  const key = `${describeModule(path).sha256} ${realpathSync(path)}`;
  const exports = loaded.get(key) ?? evaluate(path);
  loaded.set(key, exports);
  return exports.catch((error) => {
    loaded.delete(key);
    throw moduleError(path, error);
  });
}

/** Like `importModule`, for a module whose exports the caller may change, such as a model. */
export async function importAfresh(path: string): Promise<Exports> {
  return evaluate(path).catch((error) => Promise.reject(moduleError(path, error)));
}

async function evaluate(path: string): Promise<Exports> {
  const texts = moduleTexts(path);
  const [[filename, text]] = texts;
  for (const file of texts.keys()) userFiles.set(file, shorter(file, relative("", file)));
  Error.stackTraceLimit = Math.max(Error.stackTraceLimit, stackDepth);
  const { createJiti } = await import("jiti");
  const jiti = createJiti(filename, {
    fsCache: false,
    moduleCache: false,
    interopDefault: false,
    virtualModules: await publicEntries([...texts.values()].join("\n")),
  });
  loading++;
  try {
    const exports = Object(await jiti.evalModule(text, { filename, async: true, forceTranspile: true }));
    // CommonJS gives its default export as `module.exports` itself.
    return isPlainObject(exports) && callSiteOf(exports) === undefined ? exports : { default: exports };
  } finally {
    loading--;
  }
}

/** The package's entries as its users import them. The further ones are loaded only for a text that names them. */
async function publicEntries(text: string): Promise<Record<string, unknown>> {
  const entries: Record<string, unknown> = { matheur: await import("matheur") };
  const further = {
    "matheur/algorithms": () => import("matheur/algorithms"),
    "matheur/io": () => import("matheur/io"),
  };
  for (const [name, load] of Object.entries(further)) if (text.includes(name)) entries[name] = await load();
  return entries;
}

function shorter(first: string, second: string): string {
  return first.length <= second.length ? first : second;
}

/** An error from a user's module, or from a function that it exports, with the line that it came from. */
export function moduleError(path: string, error: unknown): InputError {
  if (!(error instanceof Error))
    return new InputError(`It threw ${inspect(error)}. Throw an Error, and its line is shown.`, {
      file: path,
    });
  const blamed = blameModule(error);
  if (blamed instanceof InputError && blamed.place) return blamed;
  return new InputError(firstLine(blamed as Error), { file: path });
}

/** An error that passed through a user's module becomes bad input at that line. Any other is returned as it is. */
export function blameModule(error: unknown): unknown {
  if (!(error instanceof Error) || (error instanceof InputError && error.place)) return error;
  // A syntax error has its place in the message.
  const frame = stackFrames(`${error.message}\n${error.stack}`).find(({ file }) => userFiles.has(file));
  if (!frame) return error;
  const blamed = new InputError(firstLine(error), {
    file: userFiles.get(frame.file) ?? frame.file,
    line: frame.line,
  });
  blamed.cause = error;
  return blamed;
}

function firstLine({ message }: Error): string {
  return message.split("\n")[0].trim();
}
