import {
  closeSync,
  existsSync,
  fstatSync,
  fsyncSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import type { ModuleRecord } from "../../framework/module-reference.js";
import { isRecord } from "../../io/json.js";
import { InputError } from "../../runtime/errors.js";
import type { Sense, Status } from "../../runtime/result.js";
import type { Job } from "./job.js";
import type { Incumbent } from "./primal-integral.js";

export const logFormatVersion = 1;

const measurement = z.number().nullable().default(null);

/** One finished run, as a line of the log holds it. A measurement is null where the run has none. */
export interface RunRecord {
  /** Keys may be added under the same number. */
  readonly formatVersion: 1;
  /** Stands for all that decides the run's outcome. */
  readonly id: string;
  /** As the plan names it. */
  readonly problem: string;
  /** The instance's name in the tables. */
  readonly instance: string;
  /** The method's name in the tables. */
  readonly method: string;
  /** That of the method's random choices. */
  readonly seed: number;
  /** Where the plan chose one. */
  readonly solver?: string;
  /** The path and hash of each of the user's modules, by its role: "problem", "instance", "method" or "formulation". */
  readonly modules?: Readonly<Record<string, ModuleRecord>>;
  /** "failed" is a crash, or an instance that was refused. */
  readonly status: Status | "failed";
  /** Why the run ended. */
  readonly stoppedBy?: string;
  /** Why it failed or broke off, or why the instance is infeasible. */
  readonly message?: string;
  /** The direction of the objective. */
  readonly sense: Sense;
  /** That of the best solution. */
  readonly objective: number | null;
  /** Valid for the whole problem. */
  readonly bound: number | null;
  /** |objective − bound| / |objective|. */
  readonly gap: number | null;
  /** Wall time from the start of the run's process. */
  readonly seconds: number;
  /** When the first solution was found. */
  readonly firstSeconds: number | null;
  /** When the best was. */
  readonly bestSeconds: number | null;
  /** The improving solutions, thinned. Logs of version 0.1.0 lack them. */
  readonly incumbents?: readonly Incumbent[];
  /** The process's peak resident memory. */
  readonly megabytes: number | null;
  /** Those that the method used. */
  readonly threads: number | null;
  /** The limit in force, which may be the problem's default. */
  readonly timeLimit: number | null;
  /** What is particular to the method, such as a count of nodes. */
  readonly details?: Readonly<Record<string, unknown>>;
  /** The version of matheur. */
  readonly version: string;
  /** The processor, and the version of Node. */
  readonly machine: string;
  /** In ISO 8601. */
  readonly finishedAt: string;
}

const rowSchema = z.object({
  formatVersion: z.literal(logFormatVersion),
  id: z.string(),
  problem: z.string(),
  instance: z.string(),
  method: z.string(),
  seed: z.number(),
  solver: z.string().optional(),
  modules: z.record(z.string(), z.object({ path: z.string(), sha256: z.string() })).optional(),
  status: z.enum(["optimal", "feasible", "infeasible", "unbounded", "unknown", "failed"]),
  stoppedBy: z.string().optional(),
  message: z.string().optional(),
  sense: z.enum(["minimize", "maximize"]).default("minimize"),
  objective: measurement,
  bound: measurement,
  gap: measurement,
  seconds: z.number(),
  firstSeconds: measurement,
  bestSeconds: measurement,
  incumbents: z
    .array(z.tuple([z.number(), z.number()]).readonly())
    .readonly()
    .optional(),
  megabytes: measurement,
  threads: measurement,
  timeLimit: measurement,
  details: z.record(z.string(), z.unknown()).optional(),
  version: z.string(),
  machine: z.string(),
  finishedAt: z.string(),
});

export function completeRow(row: z.input<typeof rowSchema>): RunRecord {
  return rowSchema.parse(row);
}

/** The log of a campaign, or of one of its shards. Each writer has its own, since appends over NFS can collide. */
export function logPath(folder: string, shard?: number): string {
  return join(folder, shard === undefined ? "runs.jsonl" : `runs-${shard}.jsonl`);
}

/** Adds a line, and returns once it is on the disk. */
export function appendRow(path: string, row: RunRecord): void {
  const handle = openSync(path, "a+");
  try {
    const { size } = fstatSync(handle);
    const last = Buffer.from("\n");
    if (size > 0) readSync(handle, last, 0, 1, size - 1);
    // A writer that was killed may have left half a line.
    writeFileSync(handle, `${last.toString() === "\n" ? "" : "\n"}${JSON.stringify(row)}\n`);
    fsyncSync(handle);
  } finally {
    closeSync(handle);
  }
}

/** The latest row of each run in all of a folder's logs, by id. Half-written lines count for nothing. */
export function readRows(folder: string): Map<string, RunRecord> {
  const rows = new Map<string, RunRecord>();
  for (const name of logNames(folder)) {
    const file = join(folder, name);
    for (const [k, line] of readFileSync(file, "utf8").split("\n").entries()) {
      const value = parseLine(line);
      if (isRecord(value) && Number(value.formatVersion) > logFormatVersion) {
        const message = "A later version of matheur wrote this log. Update matheur, or use another --folder.";
        throw new InputError(message, { file, line: k + 1 });
      }
      const { data: row } = rowSchema.safeParse(value);
      if (row && row.finishedAt >= (rows.get(row.id)?.finishedAt ?? "")) rows.set(row.id, row);
    }
  }
  return rows;
}

/**
 * The record of a job, if the log has one. The id covers an instance's own file, but not what it imports if it is a
 * module, which version 0.1.0 did not look at. So that is compared here, where the record has it.
 */
export function recordFor(
  rows: ReadonlyMap<string, RunRecord>,
  { id, instance }: Job,
): RunRecord | undefined {
  const row = rows.get(id);
  const logged = row?.modules?.instance?.sha256;
  return logged === undefined || logged === instance.origin?.sha256 ? row : undefined;
}

/** Moves the logs, and what their runs wrote, into a new subfolder. Returns it, if there was anything to move. */
export function archiveLogs(folder: string): string | undefined {
  const logs = logNames(folder);
  if (logs.length === 0) return undefined;
  mkdirSync(join(folder, "earlier"), { recursive: true });
  const archive = mkdtempSync(
    join(folder, "earlier", `${new Date().toISOString().slice(0, 19).replaceAll(":", "")}-`),
  );
  const products = ["results", "generated"].filter((name) => existsSync(join(folder, name)));
  for (const name of [...logs, ...products]) renameSync(join(folder, name), join(archive, name));
  return archive;
}

function logNames(folder: string): string[] {
  if (!existsSync(folder)) return [];
  if (!statSync(folder).isDirectory())
    throw new InputError("This is a file, and the log needs a folder. Give another --folder.", {
      file: folder,
    });
  return readdirSync(folder)
    .filter((name) => /^runs.*\.jsonl$/.test(name))
    .sort();
}

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
