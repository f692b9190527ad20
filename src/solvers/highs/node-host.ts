import { execFileSync, spawn } from "node:child_process";
import { closeSync, mkdtempSync, openSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../../runtime/errors.js";
import { now } from "../../runtime/limits.js";
import { nodeFlags } from "../../runtime/node-machine.js";
import { packageFile } from "../../runtime/node-package.js";
import type { HighsInstance, RunHooks } from "./api.js";
import { failures, HighsEngine } from "./engine.js";
import { Channel, ChannelClosed } from "./node-channel.js";

/** What the host is asked. An instance is known by a number, and is made when that is first used. */
export type HostRequest =
  | { readonly id: number; readonly method: Exclude<keyof HighsInstance, "run">; readonly values: unknown[] }
  | { readonly id: number; readonly method: "run"; readonly hooks?: string[]; readonly patience: number };

/** What the host asks during a run. */
export interface HookRequest {
  readonly id: number;
  readonly hook: string;
  readonly value: unknown;
}

/** HiGHS in WebAssembly in a child process, which has the flags of Node that this one would need under `ulimit -v`. */
class HostedEngine extends HighsEngine {
  private readonly pipes = startHost();
  private readonly hooks = new Map<number, Record<string, (value: unknown) => unknown>>();
  private readonly channel = new Channel<HookRequest, HostRequest>(...this.pipes, ({ id, hook, value }) =>
    this.hooks.get(id)?.[hook](value),
  );
  private created = 0;
  private patience = Infinity;

  override get current(): HighsEngine {
    return this.failure ? loadHostedEngine() : this;
  }

  override guard<Value>(call: () => Value): Value | undefined {
    return this.failure ? undefined : this.survive(call, () => failures.crash);
  }

  protected create(): HighsInstance {
    const id = this.created++;
    const run = (hooks?: RunHooks): unknown => {
      const given = Object.entries(hooks ?? {}).filter(([, hook]) => hook);
      this.hooks.set(id, Object.fromEntries(given));
      try {
        const names = hooks && given.map(([name]) => name);
        return this.channel.call({ id, method: "run", hooks: names, patience: this.patience });
      } finally {
        this.hooks.delete(id);
      }
    };
    return new Proxy({} as HighsInstance, {
      get: (_, method: keyof HighsInstance) =>
        method === "run" ? run : (...values: unknown[]) => this.channel.call({ id, method, values }),
    });
  }

  /** The host keeps the time, and exits when it is up. */
  protected supervise(run: () => number, patience: number): number | undefined {
    const deadline = now() + patience;
    this.patience = patience;
    return this.survive(run, () => (now() >= deadline ? failures.overrun : failures.crash));
  }

  private survive<Value>(call: () => Value, cause: () => string): Value | undefined {
    try {
      return call();
    } catch (error) {
      if (!(error instanceof ChannelClosed)) throw error;
      this.failure ??= cause();
      return undefined;
    }
  }
}

/** The ends from which to read and to which to write. Named pipes can block, which those of `spawn` cannot. */
function startHost(): [input: number, output: number] {
  const folder = mkdtempSync(join(tmpdir(), "matheur-"));
  try {
    const [[requests, output], [input, answers]] = ["requests", "answers"].map((name) => {
      const path = join(folder, name);
      execFileSync("mkfifo", [path]);
      // Opening one end waits for the other, unless both are open already.
      const both = openSync(path, "r+");
      const ends = [openSync(path, "r"), openSync(path, "w")];
      closeSync(both);
      return ends;
    });
    // Detached, it is spared Ctrl-C. It exits when its pipes close.
    spawn(process.execPath, [...nodeFlags(), packageFile("dist/solvers/highs/node-host-child.js")], {
      stdio: ["ignore", "ignore", "ignore", requests, answers],
      detached: true,
    })
      .on("error", () => {})
      .unref();
    closeSync(requests);
    closeSync(answers);
    return [input, output];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

let newest: HostedEngine | undefined;

/** This thread's working host. */
export function loadHostedEngine(): HighsEngine {
  if (newest && !newest.failure) return newest;
  const engine = new HostedEngine();
  engine.guard(() => engine.release(engine.acquire()));
  if (engine.failure) {
    throw new InputError(
      "HiGHS could not reserve its WebAssembly memory, even in a process of its own. " +
        'Raise ulimit -v, use Node 20.15 or later, or use the solver "highs-native".',
    );
  }
  newest = engine;
  return engine;
}
