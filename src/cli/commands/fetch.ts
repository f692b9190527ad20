import { dataFlagHelp, dataFolder } from "../../experiments/datasets/data-folder.js";
import { filesOfSet, type ManifestEntry, readSets, setHolding } from "../../experiments/datasets/manifest.js";
import { countOf } from "../../report/format.js";
import { tableFormats, tabulate } from "../../report/table.js";
import { InputError } from "../../runtime/errors.js";
import { type Call, exitCodes, type PlainCommand } from "../command.js";
import { interruptibly } from "../interrupt.js";
import { formatLines, type Line } from "../summary.js";
import type { Terminal } from "../terminal.js";

interface Flags {
  readonly data?: string;
  readonly mirror?: string;
}

const github = "https://raw.githubusercontent.com";

export const command: PlainCommand<Flags> = {
  define: (parser) =>
    parser
      .option("--data <folder>", dataFlagHelp)
      .option("--mirror <url>", `where to download from (default: $MATHEUR_MIRROR, or else ${github})`)
      .addHelpText("after", "\nWithout a set, this lists the sets and their authors."),
  examples: ["fetch", "fetch sjc p3038", "fetch gap/chu1997 --data benchmarks"],
  run: async (call) => (call.operands.length === 0 ? listSets(call.terminal) : fetchSets(call)),
};

async function fetchSets({ operands, flags, terminal }: Call<Flags>): Promise<number> {
  const folder = dataFolder(flags.data);
  const mirror = flags.mirror ?? (process.env.MATHEUR_MIRROR || github);
  if (!/^https?:\/\//.test(mirror) || !URL.canParse(mirror)) {
    throw new InputError(`The mirror must be an http or https address, not "${mirror}".`);
  }
  const entries = [...new Map(operands.flatMap(filesOfSet).map((entry) => [entry.file, entry])).values()];
  const { fetchFiles } = await import("../../experiments/datasets/fetch-files.js");
  const onFile = ({ file }: ManifestEntry): void => terminal.status(`Downloaded ${file}`);
  const fetched = await interruptibly((signal) =>
    fetchFiles(entries, { folder, mirror, signal, onFile }).catch((error) => {
      if (!signal.aborted && !(error instanceof InputError)) throw error;
      const cause = signal.aborted ? "Interrupted." : error.message;
      throw new InputError(`${cause} Finished files are kept, and the same command goes on from there.`);
    }),
  );
  const sets = operands.map((name) => ({
    ...setHolding(name),
    name,
    copies: repositoriesOf(filesOfSet(name)),
  }));
  const files = entries.map(({ file }) => file);
  terminal.answer({ folder, sets, files, downloaded: fetched.length }, (style) => {
    const credits = sets.map(({ name, authors = "", copies }): Line[] => [
      ["Set", name],
      ["Authors", authors],
      ["Copies", copies.map((repository) => `github.com/${repository}`).join(", ")],
    ]);
    const tally = `${countOf(files.length, "file")} in ${folder} (${fetched.length} new), all with the right SHA-256`;
    const terms = "The files are their authors' work, outside this package's licence. Please cite them.";
    return `${formatLines([...credits, [["Files", tally]]], style)}\n\n${terms}`;
  });
  return exitCodes.success;
}

function listSets(terminal: Terminal): number {
  const sets = readSets().map((set) => {
    const entries = filesOfSet(set.name);
    const bytes = entries.reduce((total, entry) => total + entry.bytes, 0);
    return {
      ...set,
      instances: entries.filter(({ isInstance }) => isInstance).length,
      kilobytes: Math.ceil(bytes / 1000),
    };
  });
  const table = tabulate("Benchmark sets", sets, {
    name: ["set", "text"],
    problems: ["problems", "text"],
    instances: ["instances", "count"],
    kilobytes: ["kB", "count"],
    authors: ["authors", "text"],
  });
  terminal.answer({ sets }, ({ paint }) => tableFormats.text([table], (text) => paint("bold", text)));
  return exitCodes.success;
}

function repositoriesOf(entries: readonly ManifestEntry[]): string[] {
  return [...new Set(entries.map(({ origin }) => origin.split("/").slice(0, 2).join("/")))];
}
