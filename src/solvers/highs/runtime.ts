import type { Highs, InitOptions } from "highs";
import { callWithin, loadHostedEngine } from "../node-platform.js";
import type { HighsInstance } from "./api.js";
import { failures, HighsEngine } from "./engine.js";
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

  /** The replacement takes a moment to load. */
  override get current(): HighsRuntime {
    return HighsRuntime.newest ?? this;
  }

  override guard<Value>(call: () => Value): Value | undefined {
    if (this.failure) return undefined;
    try {
      return call();
    } catch (error) {
      if (!isCrash(error)) throw error;
      this.retire(failures.crash);
      return undefined;
    }
  }

  protected create(): HighsInstance {
    return wasmInstance(this.highs.createModel());
  }

  protected supervise(run: () => number, patience: number): number | undefined {
    const code = patience < Infinity ? callWithin(patience, run) : run();
    if (code === undefined) this.retire(failures.overrun);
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

let lacksAddressSpace = false;

/** HiGHS in WebAssembly: on this thread, or in a child process where `ulimit -v` leaves no room for it here. */
export async function loadWasmEngine(): Promise<HighsEngine> {
  try {
    if (!lacksAddressSpace) return await HighsRuntime.load();
  } catch (error) {
    if (!/allocate.*memory|out of memory/i.test(String(error))) throw error;
    lacksAddressSpace = true;
  }
  return loadHostedEngine();
}

async function instantiate(): Promise<Highs> {
  // The package's types describe CommonJS, under which its default export would not be callable.
  const { default: load } = (await import("highs")) as unknown as {
    default: (options: InitOptions) => Promise<Highs>;
  };
  return load({ print: () => {}, printErr: () => {} });
}

/** A trap, a failed allocation, or a C++ exception, which arrives as a number or an object of its own kind. */
function isCrash(error: unknown): boolean {
  if (error instanceof WebAssembly.RuntimeError || !(error instanceof Error)) return true;
  return error instanceof RangeError && /WebAssembly memory/.test(error.message);
}
