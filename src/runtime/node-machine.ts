import { readFileSync } from "node:fs";
import { availableParallelism, freemem } from "node:os";
import { dirname, join } from "node:path";

/** What the machine, the container and the shell's limits leave to this process. `Infinity` is no limit. */
interface Resources {
  readonly processors: number;
  /** The container's share of processor time, in processors. */
  readonly processorQuota: number;
  /** In bytes. */
  readonly freeMemory: number;
  /** In bytes, as `ulimit -v` sets it. */
  readonly addressSpace: number;
}

/** A thread adds about 190 MB on 3,038 points, and more while it solves a model. */
const memoryPerThread = 300e6;
/** Without guard regions: the 2 GiB to which HiGHS may grow, and a thread's own heap and stacks. */
const addressSpacePerThread = 3e9;
/** With them, Node reserves this much for each WebAssembly instance. */
const guardedInstance = 11e9;
/** Threads talk in pairs, so their cost grows with the square of their number while the gain flattens. */
const mostDefaultThreads = 32;

const withoutGuardRegions = "--disable-wasm-trap-handler";

/** One thread for each processor that may be used, as far as memory allows. */
export function defaultThreads(resources: Resources = readResources()): number {
  const { processors, processorQuota, freeMemory, addressSpace } = resources;
  const fitting = Math.min(freeMemory / memoryPerThread, addressSpace / addressSpacePerThread);
  return Math.max(
    1,
    Math.min(processors, Math.ceil(processorQuota), Math.floor(fitting), mostDefaultThreads),
  );
}

/** The flags that a child process of Node needs to run HiGHS under this process's limits. */
export function nodeFlags(): string[] {
  // A thread may hold a second instance for subproblems, and a third for the distance kernel.
  const needed = 3 * guardedInstance * (1 + Math.min(availableParallelism(), mostDefaultThreads));
  const short = readAddressSpace(readIfThere) < needed;
  return short && process.allowedNodeEnvironmentFlags.has(withoutGuardRegions) ? [withoutGuardRegions] : [];
}

/** Whether this process was started without flags that it needs to run HiGHS. They cannot be set later. */
export function lacksNodeFlags(): boolean {
  const given = [...process.execArgv, ...(process.env.NODE_OPTIONS ?? "").split(" ")];
  return nodeFlags().some((flag) => !given.includes(flag));
}

type ReadFile = (path: string) => string;

/** `read` gives the text of a system file, or "" where there is none. */
export function readResources(read: ReadFile = readIfThere): Resources {
  const limited = process.constrainedMemory() || Infinity;
  return {
    processors: availableParallelism(),
    processorQuota: readProcessorQuota(read),
    freeMemory: Math.min(process.availableMemory?.() ?? freemem(), limited - process.memoryUsage.rss()),
    addressSpace: readAddressSpace(read),
  };
}

/** The least quota of this process's control group and of those above it, in either version of cgroups. */
function readProcessorQuota(read: ReadFile): number {
  const ratio = (text: string): number => {
    const [quota, period] = text.trim().split(/\s+/).map(Number);
    return quota > 0 && period > 0 ? quota / period : Infinity;
  };
  const quotas = read("/proc/self/cgroup")
    .split("\n")
    .flatMap((line) => {
      const [, controllers, group] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
      if (controllers === "")
        return lineage(group).map((path) => ratio(read(join("/sys/fs/cgroup", path, "cpu.max"))));
      if (!controllers?.split(",").includes("cpu")) return [];
      return lineage(group).map((path) => {
        const setting = (name: string): string =>
          read(join("/sys/fs/cgroup/cpu", path, `cpu.cfs_${name}_us`));
        return ratio(`${setting("quota")} ${setting("period")}`);
      });
    });
  return Math.min(...quotas);
}

function lineage(path: string): string[] {
  return path === dirname(path) ? [path] : [path, ...lineage(dirname(path))];
}

function readAddressSpace(read: ReadFile): number {
  return Number(/^Max address space +(\d+)/m.exec(read("/proc/self/limits"))?.[1] ?? Infinity);
}

function readIfThere(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}
