import { InputError, type Source, z } from "matheur";
import { Scanner } from "matheur/io";
import { amountRange, costRange, type GapInstance, maximize } from "./instance.js";

export const gapOptions = z.object({
  maximize,
  instance: z.int().positive().optional().describe("which instance of a file that holds several, from 1"),
});

/** The OR-Library format: one instance, or a count on a line of its own and that many instances. */
export function readGap(source: Source, options: z.output<typeof gapOptions>): GapInstance {
  const scanner = new Scanner(source);
  const count = holdsSeveral(source) ? scanner.integer("the number of instances", 1) : 1;
  const { instance: wanted = count === 1 ? 1 : Infinity } = options;
  if (wanted > count) {
    const holds = count === 1 ? "one instance" : `${count} instances`;
    const remedy = count === 1 ? "Leave out --instance." : `Choose one with --instance, from 1 to ${count}.`;
    throw new InputError(`The file holds ${holds}. ${remedy}`, { file: source.name });
  }
  let instance = readOne(scanner);
  for (let k = 1; k < wanted; k++) instance = readOne(scanner);
  if (wanted === count) scanner.expectEnd(`the capacities of ${instance.agents} agents`);
  return { ...instance, maximize: options.maximize };
}

/** A lone first number is a count of instances, unless the file has exactly the length of one instance. */
function holdsSeveral(source: Source): boolean {
  const scanner = new Scanner(source);
  if (scanner.countOnLine() !== 1) return false;
  const agents = scanner.number("the number of agents");
  const jobs = scanner.number("the number of jobs");
  return scanner.countRemaining() !== agents * (2 * jobs + 1);
}

function readOne(scanner: Scanner): Omit<GapInstance, "maximize"> {
  const agents = scanner.integer("the number of agents", 1);
  const jobs = scanner.integer("the number of jobs", 1);
  scanner.expectRoom(agents * (2 * jobs + 1), `${agents} agents and ${jobs} jobs`);
  const pair = (arc: number): string => `job ${arc % jobs} for agent ${Math.floor(arc / jobs)}`;
  return {
    agents,
    jobs,
    costs: scanner.numbers(agents * jobs, (arc) => `the cost of ${pair(arc)}`, costRange),
    weights: scanner.numbers(agents * jobs, (arc) => `the weight of ${pair(arc)}`, amountRange),
    capacities: scanner.numbers(agents, (agent) => `the capacity of agent ${agent}`, amountRange),
  };
}
