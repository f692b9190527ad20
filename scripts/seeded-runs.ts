// Shows whether a change alters what the methods do. It records short seeded runs of every method and bound of every
// problem on generated instances, for any built copy of the package, and compares two such records.
//
//   npx jiti scripts/seeded-runs.ts record ../released before.json
//   npx jiti scripts/seeded-runs.ts record . after.json --only "^cpmp.* auto"
//   npx jiti scripts/seeded-runs.ts compare before.json after.json
//
// A run is named "<case> <solve|bound> <method> <threads>", and --only takes a regular expression for those names.
// With it, `record` keeps the other runs of an existing file.
// --instances names a folder that keeps the generated files, so that both copies read the same ones.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";

interface Case {
  /** The problem, then its generator's flags. */
  readonly generate: string;
  readonly options?: Record<string, unknown>;
  /** The default is every method and bound. */
  readonly methods?: RegExp;
  readonly iterations?: number;
}

const prices = "-n 14 --dates 40";
const auto = /^solve auto$/;

/** A small case for all methods of a problem, and larger ones on which `auto` has no proof at once. */
const cases: Record<string, Case> = {
  cpmp: { generate: "cpmp -n 18 -p 3 --tightness 0.9" },
  "cpmp-small-clusters": { generate: "cpmp -n 1800 -p 125", methods: auto, iterations: 4 },
  "cpmp-large-clusters": { generate: "cpmp -n 1000 -p 7 --tightness 0.95", methods: auto },
  "cpmp-min-load": { generate: "cpmp -n 60 -p 6", options: { minLoad: 1 }, methods: /^solve (auto|exact)$/ },
  cccp: { generate: "cccp -n 40 -p 4" },
  "cccp-small-clusters": { generate: "cccp -n 300 -p 25 --tightness 0.9", methods: auto, iterations: 12 },
  "cccp-large-clusters": { generate: "cccp -n 900 -p 6 --tightness 0.95", methods: auto },
  mccp: { generate: "mccp --clients 24 --sites 8 -p 3 --types 2 --capacity 200" },
  "mccp-larger": { generate: "mccp --clients 250 --sites 60 -p 12", methods: auto },
  gap: { generate: "gap --agents 4 --jobs 20" },
  "gap-larger": { generate: "gap --agents 10 --jobs 100", methods: auto },
  "p-median": { generate: "p-median -n 50 -p 5" },
  "p-median-larger": { generate: "p-median --generator rw -n 150", options: { p: 12 }, methods: auto },
  "p-median-plane": {
    generate: "p-median --generator uniform -n 900",
    options: { p: 60 },
    methods: /^solve (auto|swap|lloyd)$/,
  },
  uflp: { generate: "uflp -n 24" },
  "uflp-larger": { generate: "uflp -n 120", methods: auto },
  "pq-median": { generate: "pq-median -n 14", options: { p: 4, q: 2 } },
  "pq-median-larger": { generate: "pq-median -n 150", options: { p: 6, q: 2 }, methods: auto, iterations: 1 },
  upgrades: { generate: "upgrades -n 14 -p 2 --budget 30" },
  "upgrades-larger": { generate: "upgrades -n 100 -p 10", methods: auto },
  tracking: { generate: `tracking ${prices}`, options: { holdings: 4 } },
  "tracking-larger": { generate: "tracking -n 80 --dates 70", options: { holdings: 10 }, methods: auto },
  "tracking-absolute": {
    generate: "tracking -n 30 --dates 40",
    options: { holdings: 5, objective: "absolute" },
    methods: auto,
  },
  ucits: { generate: "ucits -n 22 --dates 50", options: { holdings: 20 } },
  "one-over-n": { generate: `one-over-n ${prices}`, options: { holdings: 6 } },
  enhanced: {
    generate: `enhanced ${prices} --holdings 6`,
    options: { holdings: 6, maxWeight: 0.5, maxTrade: 0.5 },
  },
  rebalance: { generate: "rebalance -n 8 --dates 30", options: { holdings: 3 } },
  "risk-averse": { generate: "risk-averse -n 14 --dates 40", options: { holdings: 4 } },
  mrcpsp: { generate: "mrcpsp --activities 6" },
  "mrcpsp-larger": { generate: "mrcpsp --activities 30 --capacity 0.25", methods: auto },
};

/** The methods that use more than one thread. */
const parallel =
  /^(?!pq-median)\S+ solve auto$|^(p-median|uflp) solve exact$|^(p-median|uflp|upgrades|risk-averse) bound auto$/;

/** An iteration limit does not shorten these methods' own loops. */
const parameters: Record<string, Record<string, unknown>> = {
  "cpmp solve irma": { rounds: 20 },
  "cpmp bound column-generation": { startColumns: 100 },
};

/** No run should come near this. Under an iteration limit the clock only ends a run, and steers nothing. */
const safetySeconds = 60;

type Entry = { status: string; objective: number | null; bound: number | null; solution: string } | string;
type Runs = Record<string, Entry>;

const { positionals, values: flags } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: "string", default: "" },
    seed: { type: "string", default: "1" },
    instances: { type: "string", default: join(tmpdir(), "matheur-seeded-runs") },
  },
});
const wanted = new RegExp(flags.only);

async function record(root: string, out: string): Promise<void> {
  const matheur = (line: string): string =>
    execFileSync(process.execPath, [join(root, "dist/cli/main.js"), ...line.split(" ")], {
      encoding: "utf8",
    });
  const library = await import(pathToFileURL(join(root, "dist/index.js")).href);
  const { problems } = JSON.parse(matheur("list --json"));
  mkdirSync(flags.instances, { recursive: true });
  const runs: Runs = flags.only && existsSync(out) ? JSON.parse(readFileSync(out, "utf8")) : {};
  for (const [label, { generate, options, methods = /./, iterations = 4 }] of Object.entries(cases)) {
    const problem = problems.find(({ name }) => name === generate.split(" ")[0]);
    const jobs = [
      ...problem.methods.map((method) => ({ goal: "solve", ...method })),
      ...problem.bounds.map((method) => ({ goal: "bound", ...method })),
    ]
      .flatMap((job) =>
        (parallel.test(`${problem.name} ${job.goal} ${job.name}`) ? [1, 2] : [1]).map((threads) => ({
          ...job,
          threads,
        })),
      )
      .map((job) => ({ ...job, key: `${label} ${job.goal} ${job.name} ${job.threads}` }))
      .filter(({ goal, name, key }) => methods.test(`${goal} ${name}`) && wanted.test(key));
    if (jobs.length === 0) continue;
    const file = join(flags.instances, generate.replace(/\W+/g, "-"));
    if (!existsSync(file)) writeFileSync(file, matheur(`generate ${generate}`));
    const instance = await library.readInstance(problem.name, file, options);
    for (const { goal, name: method, threads, key } of jobs) {
      const before = process.cpuUsage().user;
      runs[key] = await library[`${goal}Instance`](instance, {
        ...{ method, threads, iterations, seed: Number(flags.seed), inline: threads === 1 },
        timeLimit: safetySeconds,
        parameters: parameters[`${label} ${goal} ${method}`],
      }).then(summarize, (error: Error) => error.message);
      const seconds = (process.cpuUsage().user - before) / 1e6;
      console.error(`${seconds.toFixed(1).padStart(5)} s  ${key}: ${show(runs[key])}`);
    }
  }
  writeFileSync(out, `${JSON.stringify(runs, null, 1)}\n`);
}

function summarize({ status, objective, bound, solution }): Entry {
  const hash = createHash("sha256").update(JSON.stringify(solution)).digest("hex");
  return { status, objective, bound, solution: hash.slice(0, 12) };
}

function show(entry: Entry): string {
  return typeof entry === "string" ? entry : Object.values(entry).map(String).join(" ");
}

/** Lists the runs of both records that differ, and fails if there are any. */
function compare(...files: string[]): void {
  const [before, after] = files.map((file): Runs => JSON.parse(readFileSync(file, "utf8")));
  const common = Object.keys(after).filter((key) => key in before && wanted.test(key));
  const changed = common.filter((key) => show(before[key]) !== show(after[key]));
  for (const key of changed) console.log(`${key}\n  was ${show(before[key])}\n  now ${show(after[key])}`);
  console.log(`${common.length - changed.length} of the ${common.length} runs in both records are the same.`);
  if (changed.length > 0 || common.length === 0) process.exitCode = 1;
}

const [command, first, second] = positionals;
if (command === "record" && second) await record(resolve(first), second);
else if (command === "compare" && second) compare(first, second);
else throw new Error("Give `record <built copy> <file>` or `compare <file> <file>`.");
