import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import type { LibraryHandle } from "koffi";
import { InputError } from "../../runtime/errors.js";
import { asNativeCall } from "../../runtime/node-native-calls.js";
import { findOnPath } from "../programs/node-path.js";
import type { HighsInstance } from "./api.js";
import { bind, type Koffi, type NativeHighs } from "./c-interface.js";
import { HighsEngine } from "./engine.js";
import { NativeInstance } from "./native-instance.js";

/** The options and the callback's structures that are used are those of this version. */
const oldestVersion = { major: 1, minor: 15 };
/** koffi runs calls on a stack of its own, and its usual 1 MiB is less than HiGHS is written for. */
const stackBytes = 8 * 2 ** 20;

const installation =
  'Install it with "conda install -c conda-forge highs" or "brew install highs", and set MATHEUR_HIGHS_LIBRARY ' +
  'to the library\'s file if it is not found. The solver "highs" needs no installation.';

const fileNames: Readonly<Record<string, readonly string[]>> = {
  win32: ["highs.dll", "libhighs.dll"],
  darwin: ["libhighs.dylib"],
};

class NativeEngine extends HighsEngine {
  private readonly highs: NativeHighs;

  constructor(highs: NativeHighs) {
    super();
    this.highs = highs;
  }

  protected create(): HighsInstance {
    return new NativeInstance(this.highs);
  }

  /** Nothing can end a native call by force. The thread that launched this one can only stop waiting for it. */
  protected supervise(run: () => number): number {
    return asNativeCall(run);
  }
}

const engines = new Map<string | undefined, HighsEngine>();

/** HiGHS from MATHEUR_HIGHS_LIBRARY, or else the system's, or else the one beside a `highs` on the PATH. */
export async function loadNativeEngine(): Promise<HighsEngine> {
  const koffi = await loadKoffi();
  const named = process.env.MATHEUR_HIGHS_LIBRARY || undefined;
  const engine = engines.get(named) ?? new NativeEngine(bind(koffi, openLibrary(koffi, named)));
  engines.set(named, engine);
  return engine;
}

async function loadKoffi(): Promise<Koffi> {
  const koffi = await import("koffi").catch(() => {
    throw new InputError(
      'The solver "highs-native" needs the package koffi. Install it with "npm install koffi".',
    );
  });
  try {
    koffi.config({ sync_stack_size: stackBytes });
  } catch {
    // Once koffi has loaded a library its settings are fixed.
  }
  return koffi;
}

function openLibrary(koffi: Koffi, named: string | undefined): LibraryHandle {
  const faults: string[] = [];
  for (const file of named ? [named] : candidates()) {
    try {
      const library = koffi.load(file);
      requireSuitable(library);
      return library;
    } catch (error) {
      const { message } = error as Error;
      // A name that the system does not know is not worth a mention.
      if (named || error instanceof InputError || existsSync(file)) faults.push(`${file}: ${message}. `);
    }
  }
  const cause = named
    ? "MATHEUR_HIGHS_LIBRARY names no usable HiGHS library."
    : "No usable HiGHS library was found.";
  throw new InputError(`${cause} ${faults.join("")}${installation}`);
}

function candidates(): string[] {
  const names = fileNames[process.platform] ?? ["libhighs.so", "libhighs.so.1"];
  const program = findOnPath("highs");
  const folder = program && dirname(realpathSync(program));
  const beside = folder
    ? ["../lib", "../lib64", "."].flatMap((path) => names.map((name) => join(folder, path, name)))
    : [];
  return [...names, ...beside];
}

function requireSuitable(library: LibraryHandle): void {
  const [major, minor] = ["Major", "Minor"].map(
    (part) => library.func(`int Highs_version${part}()`)() as number,
  );
  const oldest = `${oldestVersion.major}.${oldestVersion.minor}`;
  if ((major - oldestVersion.major || minor - oldestVersion.minor) < 0)
    throw new InputError(`it is version ${major}.${minor}, and ${oldest} or later is needed`);
  if (library.func("int Highs_getSizeofHighsInt(void *)")(null) !== Int32Array.BYTES_PER_ELEMENT)
    throw new InputError("it was built with 64-bit indices");
}
