import type { Highs, InitOptions } from "highs";
import { InputError } from "../../runtime/errors.js";
import { callWithin } from "../node-platform.js";
import type { HighsInstance } from "./api.js";
import { HighsEngine } from "./engine.js";
import { wasmInstance } from "./wasm-instance.js";

/** One WebAssembly instance of HiGHS. After an abort its memory cannot be trusted, so it is replaced. */
export class HighsRuntime extends HighsEngine {
  private static newest: HighsRuntime | undefined;
  private static loading: Promise<HighsRuntime> | undefined;

  readonly highs: Highs;

  private constructor(highs: Highs) {
    super();
    this.highs = highs;
  }

  /** This thread's working instance. */
  static load(): Promise<HighsRuntime> {
    HighsRuntime.loading ??= instantiate().then(
      (highs) => {
        HighsRuntime.newest = new HighsRuntime(highs);
        return HighsRuntime.newest;
      },
      (error) => {
        HighsRuntime.loading = undefined;
        throw error;
      },
    );
    return HighsRuntime.loading;
  }

  /** This instance, or its replacement once that has loaded. */
  get current(): HighsRuntime {
    return HighsRuntime.newest ?? this;
  }

  override guard<Value>(call: () => Value): Value | undefined {
    if (this.failure) return undefined;
    try {
      return call();
    } catch (error) {
      if (!isCrash(error)) throw error;
      this.retire(
        "HiGHS ran out of its 2 GiB of WebAssembly memory, or aborted. Try a smaller model or a shorter limit.",
      );
      return undefined;
    }
  }

  protected create(): HighsInstance {
    return wasmInstance(this.highs.createModel());
  }

  protected supervise(run: () => number, patience: number): number | undefined {
    const code = patience < Infinity ? callWithin(patience, run) : run();
    if (code === undefined)
      this.retire("HiGHS ignored a time limit and was ended by force, with all of this thread's sessions.");
    return code;
  }

  private retire(failure: string): void {
    if (this.failure) return;
    this.failure = failure;
    HighsRuntime.loading = undefined;
    // A failed reload is reported to whoever next asks for a solver.
    HighsRuntime.load().catch(() => {});
  }
}

async function instantiate(): Promise<Highs> {
  // The package's types describe CommonJS, under which its default export would not be callable.
  const { default: load } = (await import("highs")) as unknown as {
    default: (options: InitOptions) => Promise<Highs>;
  };
  return load({ print: () => {}, printErr: () => {} }).catch((error: unknown) => {
    if (!/allocate.*memory|out of memory/i.test(String(error))) throw error;
    throw new InputError(
      "HiGHS could not reserve its WebAssembly memory, as happens under ulimit -v. " +
        'Run Node with NODE_OPTIONS=--disable-wasm-trap-handler, or use the solver "highs-native".',
    );
  });
}

/** A trap, a failed allocation, or a C++ exception, which arrives as a number or an object of its own kind. */
function isCrash(error: unknown): boolean {
  if (error instanceof WebAssembly.RuntimeError || !(error instanceof Error)) return true;
  return error instanceof RangeError && /WebAssembly memory/.test(error.message);
}
