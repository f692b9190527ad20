import { Scanner } from "../../io/scanner.js";
import type { Source } from "../../io/source.js";
import { largestAmount, type Mode, mostActivities, type Project, validateProject } from "./instance.js";

/** Reads the PSPLIB format of Kolisch and Sprecher (1997), multi-mode or single-mode. Job k becomes activity k − 1. */
export function readPsplib(source: Source): Project {
  const scanner = new Scanner(source);
  const header = readHeader(scanner);
  const amounts = (count: number, what: (resource: number) => string): number[] =>
    Array.from(
      scanner.numbers(count, (k) => what(k + 1), { lowest: 0, highest: largestAmount, whole: true }),
    );
  const expect = (what: string, value: number): void => {
    const found = scanner.integer(`${what} ${value}`);
    if (found !== value)
      scanner.fail(
        `Expected ${what} ${value}, but found ${found}. Check the line before for a missing number.`,
      );
  };

  skipHeadings(scanner);
  const jobs = Array.from({ length: header.jobs }, (_, k) => {
    expect("job", k + 1);
    const name = `job ${k + 1}`;
    const modeCount = scanner.integer(`the number of modes of ${name}`, 1, 1000);
    const length = scanner.integer(`the number of successors of ${name}`, 0, header.jobs);
    const successors = Array.from(
      { length },
      () => scanner.integer(`a successor of ${name}`, 1, header.jobs) - 1,
    );
    return { name, modeCount, successors };
  });
  skipHeadings(scanner);
  const activities = jobs.map(({ name, modeCount, successors }, k) => {
    expect("job", k + 1);
    const modes = Array.from({ length: modeCount }, (_, m): Mode => {
      expect("mode", m + 1);
      return {
        duration: scanner.integer(`a duration of ${name}`, 0, largestAmount),
        demands: amounts(header.renewable, (resource) => `a request of ${name} for R ${resource}`),
        costs: amounts(header.nonrenewable, (resource) => `a request of ${name} for N ${resource}`),
      };
    });
    return { name, modes, successors };
  });
  skipHeadings(scanner);
  const capacities = amounts(header.renewable, (resource) => `the availability of R ${resource}`);
  const budgets = amounts(header.nonrenewable, (resource) => `the availability of N ${resource}`);
  skipHeadings(scanner);
  scanner.expectEnd("the resource availabilities");
  return validateProject({ activities, capacities, budgets }, { file: source.name });
}

/** Reads up to the precedence relations. */
function readHeader(scanner: Scanner): { jobs: number; renewable: number; nonrenewable: number } {
  const counts: Record<string, number> = {};
  for (let line = ""; !/^precedence/i.test(line); line = scanner.readLine()) {
    if (scanner.atEnd) scanner.fail('Found no "PRECEDENCE RELATIONS". Give a file in the PSPLIB format.');
    const [, name, count] = /^[-\s]*(jobs|renewable|nonrenewable|doubly)\b[^:]*:\s*(\d+)/i.exec(line) ?? [];
    if (name) counts[name.toLowerCase()] = Number(count);
  }
  const { jobs, renewable, nonrenewable = 0, doubly = 0 } = counts;
  if (jobs === undefined || renewable === undefined) {
    scanner.fail(
      'The header lacks the line "jobs (incl. supersource/sink ): ..." or "- renewable : ...". Add it.',
    );
  }
  if (jobs < 1 || jobs > mostActivities)
    scanner.fail(`The header gives ${jobs} jobs, but 1 to ${mostActivities} are read.`);
  if (doubly > 0) {
    scanner.fail(
      "Doubly constrained resources are not read. Write each as a renewable and a nonrenewable one.",
    );
  }
  return { jobs, renewable, nonrenewable };
}

function skipHeadings(scanner: Scanner): void {
  while (!scanner.atEnd && !/^-?\d/.test(scanner.peek())) scanner.readLine();
}

/** The project must begin and end with a dummy activity, as the format has it. */
export function writePsplib({ activities, capacities, budgets }: Project): string {
  const rule = "*".repeat(72);
  const row = (...cells: readonly (number | string)[]): string =>
    cells.map((cell) => ` ${cell}`.padStart(6)).join("");
  const resources = [...capacities.map((_, k) => `R ${k + 1}`), ...budgets.map((_, k) => `N ${k + 1}`)];
  const horizon = activities.reduce(
    (total, { modes }) => total + Math.max(...modes.map((mode) => mode.duration)),
    0,
  );
  return [
    rule,
    "projects                      :  1",
    `jobs (incl. supersource/sink ):  ${activities.length}`,
    `horizon                       :  ${horizon}`,
    "RESOURCES",
    `  - renewable                 :  ${capacities.length}   R`,
    `  - nonrenewable              :  ${budgets.length}   N`,
    "  - doubly constrained        :  0   D",
    rule,
    "PRECEDENCE RELATIONS:",
    "jobnr.    #modes  #successors   successors",
    ...activities.map(({ modes, successors }, k) =>
      row(k + 1, modes.length, successors.length, ...successors.map((next) => next + 1)),
    ),
    rule,
    "REQUESTS/DURATIONS:",
    `jobnr. mode duration${row(...resources).slice(2)}`,
    "-".repeat(72),
    ...activities.flatMap(({ modes }, k) =>
      modes.map(({ duration, demands, costs }, m) =>
        row(m === 0 ? k + 1 : "", m + 1, duration, ...demands, ...costs),
      ),
    ),
    rule,
    "RESOURCEAVAILABILITIES:",
    row(...resources),
    row(...capacities, ...budgets),
    `${rule}\n`,
  ].join("\n");
}
