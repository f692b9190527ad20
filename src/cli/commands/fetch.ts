import { defaultMirror, fetchSets, listSets } from "../../experiments/datasets/sets.js";
import { counted } from "../../io/wording.js";
import { tableFormats, tabulate } from "../../report/table.js";
import { InputError } from "../../runtime/errors.js";
import { type Call, exitCodes, type PlainCommand } from "../command.js";
import { dataFlagHelp } from "../experiment-flags.js";
import { interruptibly } from "../interrupt.js";
import { formatLines, type Line } from "../summary.js";
import type { Terminal } from "../terminal.js";

interface Flags {
  readonly data?: string;
  readonly mirror?: string;
}

export const command: PlainCommand<Flags> = {
  define: (parser) =>
    parser
      .option("--data <folder>", dataFlagHelp)
      .option("--mirror <url>", `where to download from (default: $MATHEUR_MIRROR, or else ${defaultMirror})`)
      .addHelpText("after", "\nWithout a set, this lists the sets and their authors."),
  examples: ["fetch", "fetch sjc p3038", "fetch gap/chu1997 --data benchmarks"],
  run: async (call) => (call.operands.length === 0 ? showSets(call.terminal) : download(call)),
};

async function download({ operands, flags: { data, mirror }, terminal }: Call<Flags>): Promise<number> {
  let kept = false;
  const onFile = (file: string): void => {
    kept = true;
    terminal.status(`Downloaded ${file}`);
  };
  const fetched = await interruptibly((signal) =>
    fetchSets(operands, { data, mirror, signal, onFile }).catch((error) => {
      if (!signal.aborted && !(kept && error instanceof InputError)) throw error;
      const cause = signal.aborted ? "Interrupted." : error.message;
      throw new InputError(`${cause} Finished files are kept, and the same command goes on from there.`);
    }),
  );
  const { folder, sets, files, downloaded } = fetched;
  terminal.answer(fetched, (style) => {
    const credits = sets.map(({ name, authors, copies }): Line[] => [
      ["Set", name],
      ["Authors", authors],
      ["Copies", copies.map((repository) => `github.com/${repository}`).join(", ")],
    ]);
    const tally = `${counted(files.length, "file")} in ${folder} (${downloaded} new), all with the right SHA-256`;
    const terms = "The files are their authors' work, outside this package's licence. Please cite them.";
    return `${formatLines([...credits, [["Files", tally]]], style)}\n\n${terms}`;
  });
  return exitCodes.success;
}

function showSets(terminal: Terminal): number {
  const sets = listSets();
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
