import type { Highs, InitOptions } from "highs";

/** One WebAssembly instance of HiGHS. After an abort its memory cannot be trusted, so it is replaced. */
export class HighsRuntime {
  private static newest: HighsRuntime | undefined;
  private static loading: Promise<HighsRuntime> | undefined;

  readonly highs: Highs;
  /** What broke this instance, in plain words. */
  failure: string | undefined;

  private constructor(highs: Highs) {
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

  /** Calls into HiGHS. If it aborts, now or earlier, the result is undefined and `failure` says why. */
  guard<Value>(call: () => Value): Value | undefined {
    if (this.failure) return undefined;
    try {
      return call();
    } catch (error) {
      if (!isCrash(error)) throw error;
      this.failure =
        "HiGHS ran out of its 2 GiB of WebAssembly memory, or aborted. Try a smaller model or a shorter limit.";
      HighsRuntime.loading = undefined;
      // A failed reload is reported to whoever next asks for a solver.
      HighsRuntime.load().catch(() => {});
      return undefined;
    }
  }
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
