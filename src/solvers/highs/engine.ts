import type { HighsInstance, RunHooks } from "./api.js";

/** What can break HiGHS in WebAssembly, in plain words. */
export const failures = {
  crash:
    "HiGHS ran out of its 2 GiB of WebAssembly memory, or aborted. Try a smaller model or a shorter limit.",
  overrun: "HiGHS ignored a time limit and was ended by force, with all of this thread's sessions.",
} as const;

/** One build of HiGHS in one thread. */
export abstract class HighsEngine {
  /** What broke this engine, in plain words. */
  failure: string | undefined;
  private runs = 0;
  /** Instances given up during a run. Destroying one would also shut down the scheduler that the run is using. */
  private readonly spare: HighsInstance[] = [];

  /** This engine, or what has replaced it since it failed. */
  get current(): HighsEngine {
    return this;
  }

  acquire(): HighsInstance {
    return this.spare.pop() ?? this.create();
  }

  release(instance: HighsInstance): void {
    if (this.runs === 0) instance.dispose();
    else {
      instance.clear();
      this.spare.push(instance);
    }
  }

  /** Runs an instance, whose hooks may run others. Undefined if it had to be ended by force after `patience` seconds. */
  run(instance: HighsInstance, hooks: RunHooks | undefined, patience: number): number | undefined {
    this.runs++;
    try {
      return this.supervise(() => instance.run(hooks), patience);
    } finally {
      if (--this.runs === 0 && !this.failure) while (this.spare.length > 0) this.spare.pop()?.dispose();
    }
  }

  /** Calls into HiGHS. If it crashes, now or earlier, the result is undefined and `failure` says why. */
  guard<Value>(call: () => Value): Value | undefined {
    return call();
  }

  protected abstract create(): HighsInstance;

  protected abstract supervise(run: () => number, patience: number): number | undefined;
}
