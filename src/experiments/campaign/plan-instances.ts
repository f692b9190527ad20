import { existsSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { globSync } from "tinyglobby";
import { z } from "zod";
import { total } from "../../collections/arrays.js";
import { isScript } from "../../framework/module-reference.js";
import { originOf } from "../../framework/modules.js";
import type { Problem } from "../../framework/problem.js";
import { readSource } from "../../io/node-files.js";
import { splitSheet } from "../../io/source.js";
import { InputError } from "../../runtime/errors.js";
import { choose, parseOptions } from "../../runtime/options.js";
import { filesOfSet, setHolding } from "../datasets/manifest.js";
import { type Expansion, fingerprint, type PlannedInstance, pairsOf, settings, type Values } from "./job.js";
import type { Grid, PlanNode } from "./plan-node.js";

interface Context {
  readonly name: string;
  readonly problem: Problem;
  readonly folders: { readonly plan: string; readonly data: string };
  wanted(name: string): boolean;
}

/** An instance before its files are read. */
interface Draft extends Omit<PlannedInstance, "name" | "fingerprint"> {
  readonly node: PlanNode;
  /** The options that the entry sets itself. */
  readonly words: readonly string[];
}

const instanceKeys = settings
  .omit({ solver: true })
  .extend({
    files: z.unknown(),
    set: z.string(),
    generate: z.unknown(),
    generator: z.string(),
    seeds: z.array(z.int()).min(1),
    options: z.unknown(),
  })
  .partial();

/** The plan's instances, one for each file and each combination of reading options. */
export function readInstances(root: PlanNode, context: Context): Expansion<Promise<PlannedInstance[]>> {
  const common = root.get("options").grid(context.problem.options.shape, `reading option of ${context.name}`);
  const entries = root
    .get("instances")
    .items()
    .map((node) => readEntry(node.shortFor("files"), common, context));
  return {
    size: total(entries.map(({ size }) => size)),
    expand: () =>
      identify(
        entries.flatMap((entry) => entry.expand()),
        context,
      ),
  };
}

/** Names the wanted instances, and reads their files for their fingerprints. */
async function identify(drafts: readonly Draft[], context: Context): Promise<PlannedInstance[]> {
  const cases = new Map<string, PlannedInstance>();
  const hashes = new Map<string, string>();
  const hash = async (path: string): Promise<string> => {
    if (!hashes.has(path)) hashes.set(path, fingerprint((await readSource(path)).bytes));
    return hashes.get(path) as string;
  };
  const stems = stemsOf(drafts);
  for (const [k, { node, words, ...draft }] of drafts.entries()) {
    const { source } = draft;
    const name = [stems[k], ...words].join(" ");
    const folder = "path" in source ? dirname(source.path) : undefined;
    if (!context.wanted(name) && !(folder && context.wanted(`${basename(folder)}/${name}`))) continue;
    // An option that names a file, such as a distance matrix, counts by its content.
    const options: Record<string, unknown> = { ...draft.options };
    const contents = { ...options };
    for (const [key, value] of Object.entries(options)) {
      if (typeof value !== "string" || !/[./]/.test(value)) continue;
      const path = findFile(value, [context.folders.plan, context.folders.data, folder ?? "."]);
      if (path !== undefined) {
        const { file, sheet } = splitSheet(path);
        options[key] = path;
        if (sheet === undefined) contents[key] = await hash(path);
        // The instance's own workbook is counted below, and stored logs know its further sheets by the option's text.
        else if (!("path" in source && splitSheet(source.path).file === file))
          contents[key] = [await hash(path), sheet];
      } else if (/\w\.[a-z]\w{1,6}$/i.test(value))
        node.get("options").get(key).fail(`There is no file "${value}".`);
    }
    const content = "path" in source ? [basename(source.path), await hash(source.path)] : source;
    const origin = "path" in source && isScript(source.path) ? await originOf(source.path) : undefined;
    const found = { ...draft, name, options, origin, fingerprint: fingerprint([content, contents]) };
    if ((cases.get(name) ?? found).fingerprint !== found.fingerprint)
      node.fail(`Two instances are named "${name}".`);
    cases.set(name, found);
  }
  if (cases.size === 0) throw new InputError(`No instance matches --only. The names are like "${stems[0]}".`);
  return [...cases.values()];
}

/** The file that a path names in the first of the folders that has it. A workbook's path keeps its sheet. */
export function findFile(path: string, folders: readonly string[]): string | undefined {
  const isFile = (file: string): boolean => existsSync(file) && statSync(file).isFile();
  return folders.map((folder) => resolve(folder, path)).find((found) => isFile(splitSheet(found).file));
}

function readEntry(node: PlanNode, common: Grid, context: Context): Expansion<Draft[]> {
  const keys = node.fields(instanceKeys, "key of an instance");
  const generated = keys.generate !== undefined || keys.generator !== undefined;
  if ([keys.files !== undefined, keys.set !== undefined, generated].filter(Boolean).length !== 1) {
    node.fail('An instance needs exactly one of "files", "set" and "generate".');
  }
  if (keys.seeds && !generated) node.get("seeds").fail("Only a generated instance has seeds of its own.");
  const sources = generated ? generatedSources(node, keys, context) : fileSources(node, keys.set, context);
  const what = `reading option of ${context.name}`;
  const own = node.get("options").grid(context.problem.options.shape, what);
  const variantOf = (shared: Values, values: Values): Pick<Draft, "options" | "words"> => {
    const options = { ...shared, ...values };
    node.blame(() => parseOptions(context.problem.options, options, what));
    const varying = Object.fromEntries(common.varying.map((key) => [key, shared[key]]));
    return { options, words: pairsOf({ ...varying, ...values }) };
  };
  return {
    size: sources.size * common.size * own.size,
    expand(): Draft[] {
      const variants = common
        .expand()
        .flatMap((shared) => own.expand().map((each) => variantOf(shared, each)));
      const entry = { node, settings: settings.parse(keys) };
      return sources
        .expand()
        .flatMap((source) => variants.map((variant) => ({ ...variant, ...entry, source })));
    },
  };
}

function fileSources(
  node: PlanNode,
  set: string | undefined,
  context: Context,
): Expansion<Draft["source"][]> {
  const patterns = node.get("files").items();
  const files =
    set === undefined
      ? patterns.flatMap((pattern) => filesMatching(pattern, context))
      : instancesOfSet(node.get("set"), set, context);
  return { size: files.length, expand: () => files };
}

function filesMatching(node: PlanNode, { folders }: Context): { path: string }[] {
  const pattern = node.as(z.string().min(1), "files");
  const literal = findFile(pattern, [folders.plan, folders.data]);
  if (literal !== undefined) return [{ path: literal }];
  for (const cwd of [folders.plan, folders.data]) {
    const paths = globSync(pattern, { cwd: resolve(cwd), absolute: true, expandDirectories: false });
    if (paths.length > 0) return paths.sort(naturally).map((path) => ({ path }));
  }
  const set = setHolding(pattern)?.name;
  const remedy = set ? `Run "matheur fetch ${set}", or give --data.` : "Check the path, or give --data.";
  return node.fail(`No file matches "${pattern}", neither beside the plan nor in ${folders.data}. ${remedy}`);
}

function instancesOfSet(node: PlanNode, set: string, { folders: { data } }: Context): { path: string }[] {
  const paths = node
    .blame(() => filesOfSet(set))
    .flatMap(({ file, isInstance }) => (isInstance ? resolve(data, file) : []));
  if (!paths.every(existsSync)) {
    node.fail(`Set "${set}" is not complete in ${data}. Run "matheur fetch ${set}", or give --data.`);
  }
  return paths.sort(naturally).map((path) => ({ path }));
}

function generatedSources(
  node: PlanNode,
  keys: z.output<typeof instanceKeys>,
  { name, problem }: Context,
): Expansion<Draft["source"][]> {
  const { generators = {} } = problem;
  const { generator = Object.keys(generators)[0], seeds = [1] } = keys;
  if (generator === undefined) node.fail(`There is no generator for ${name}.`);
  const schema = node
    .get("generator")
    .blame(() => choose(generators, generator, `generator for ${name}`)).parameters;
  const what = `parameter of generator ${generator}`;
  const grid = node.get("generate").or({}).grid(schema.shape, what);
  return {
    size: grid.size * seeds.length,
    expand: () =>
      grid.expand().flatMap((parameters) => {
        node.blame(() => parseOptions(schema, parameters, what));
        return seeds.map((seed) => ({ generator, parameters, seed }));
      }),
  };
}

/** A file goes by its name, and by its folder too where two share a name. */
function stemsOf(drafts: readonly Draft[]): string[] {
  const paths = drafts.flatMap(({ source }) => ("path" in source ? [source.path] : []));
  const lastNamed = new Map(paths.map((path) => [basename(path), path]));
  const shared = new Set(
    paths.filter((path) => lastNamed.get(basename(path)) !== path).map((path) => basename(path)),
  );
  return drafts.map(({ source }) => {
    if (!("path" in source))
      return [source.generator, ...pairsOf(source.parameters), `#${source.seed}`].join(" ");
    const name = basename(source.path);
    return shared.has(name) ? `${basename(dirname(source.path))}/${name}` : name;
  });
}

const naturally = new Intl.Collator("en", { numeric: true }).compare;
