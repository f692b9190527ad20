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
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { isRecord } from "../../io/json.js";
import { InputError } from "../../runtime/errors.js";

export const logFormatVersion = 1;

const figure = z.number().nullable().default(null);

const rowSchema = z.object({
  formatVersion: z.literal(logFormatVersion),
  id: z.string(),
  problem: z.string(),
  instance: z.string(),
  method: z.string(),
  seed: z.number(),
  /** "failed" is a crash, or an instance that was refused. */
  status: z.enum(["optimal", "feasible", "infeasible", "unbounded", "unknown", "failed"]),
  stoppedBy: z.string().optional(),
  message: z.string().optional(),
  sense: z.enum(["minimize", "maximize"]).default("minimize"),
  objective: figure,
  bound: figure,
  gap: figure,
  seconds: z.number(),
  /** When the first solution was found, and when the best. */
  firstSeconds: figure,
  bestSeconds: figure,
  /** The process's peak resident memory. */
  megabytes: figure,
  threads: figure,
  timeLimit: figure,
  details: z.record(z.string(), z.unknown()).optional(),
  version: z.string(),
  machine: z.string(),
  finishedAt: z.string(),
});

/** One finished run, as a line of the log holds it. */
export type Row = z.output<typeof rowSchema>;

export function completeRow(row: z.input<typeof rowSchema>): Row {
  return rowSchema.parse(row);
}

/** The log of a campaign, or of one of its shards. Each writer has its own, since appends over NFS can collide. */
export function logPath(folder: string, shard?: number): string {
  return join(folder, shard === undefined ? "runs.jsonl" : `runs-${shard}.jsonl`);
}

/** Adds a line, and returns once it is on the disk. */
export function appendRow(path: string, row: Row): void {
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
export function readRows(folder: string): Map<string, Row> {
  const rows = new Map<string, Row>();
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

/** Moves the logs, and what their runs wrote, into a new subfolder. Returns it, if there was anything to move. */
export function setLogsAside(folder: string): string | undefined {
  const logs = logNames(folder);
  if (logs.length === 0) return undefined;
  mkdirSync(join(folder, "earlier"), { recursive: true });
  const attic = mkdtempSync(
    join(folder, "earlier", `${new Date().toISOString().slice(0, 19).replaceAll(":", "")}-`),
  );
  const products = ["results", "generated"].filter((name) => existsSync(join(folder, name)));
  for (const name of [...logs, ...products]) renameSync(join(folder, name), join(attic, name));
  return attic;
}

function logNames(folder: string): string[] {
  return existsSync(folder)
    ? readdirSync(folder)
        .filter((name) => /^runs.*\.jsonl$/.test(name))
        .sort()
    : [];
}

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
