import type { z } from "zod";
import { amountRange } from "../../../io/flat-rows.js";
import type { ReadContext, Source } from "../../../io/source.js";
import { openTable, readTable } from "../../../io/table/read.js";
import { respellings, warnOfRespellings } from "../../../io/table/spelling.js";
import type { Table } from "../../../io/table/table.js";
import { quoted } from "../../../io/text.js";
import { usualNames } from "../shared/tables/columns.js";
import { requireIds } from "../shared/tables/places.js";
import type { input, Options } from "./input.js";

type Network = Pick<z.output<typeof input>, "arcs" | "demands" | "ids">;

const columnNames = {
  from: ["from", "origin", "source", "tail"],
  to: ["to", "destination", "target", "head"],
  time: ["time", "travel time", "duration", "minutes"],
  cost: ["cost", "unit cost", "transport cost"],
  limit: ["limit", "max reduction", "upgrade limit"],
  id: [...usualNames.id, "node", "name"],
  demand: usualNames.demand,
};

type Role = keyof typeof columnNames;

/** A table with a row for each arc, and perhaps one with a row for each node. */
export async function readNetwork(source: Source, options: Options, context: ReadContext): Promise<Network> {
  const table = await readTable(
    source,
    {
      ...options,
      names: headerNames(options, ["from", "to", "time", "cost", "limit"]),
      signs: ["arc", "edge", "link", "from"],
      further: [options.nodes],
    },
    context,
  );
  const demands =
    options.nodes === undefined ? undefined : await readDemands(options.nodes, options, context);
  const numbers = new Map([...(demands?.keys() ?? [])].map((id, node) => [id, node]));
  const ends = (["from", "to"] as const).map((role) => requireColumn(table, role, options));
  const [times, costs] = (["time", "cost"] as const).map((role) =>
    table.numbers(requireColumn(table, role, options), { ...amountRange, durations: role === "time" }),
  );
  const labels = ends.map((column) => table.texts(column));
  const changes = sameNodes(table.file, labels, [...numbers.keys()], context);
  const limitColumn = findColumn(table, "limit", options);
  const limits = limitColumn === undefined ? [] : table.numbers(limitColumn, { ...amountRange, missing: -1 });
  const arcs = Array.from(times, (time, row) => {
    const [from, to] = ends.map((column, end) => {
      const id = changes.get(labels[end][row]) ?? labels[end][row];
      if (id === "") table.failAt(row, column, "an id", "Give one, or remove the row.");
      if (demands && !demands.has(id))
        table.fail(`Node ${quoted(id)} is not in the table of nodes. Add it.`, row);
      if (!numbers.has(id)) numbers.set(id, numbers.size);
      return numbers.get(id) as number;
    });
    return { from, to, time, cost: costs[row], limit: limits[row] >= 0 ? limits[row] : undefined };
  });
  if (arcs.some(({ limit }) => limit === undefined)) context.used?.("--reduction");
  for (const flag of ["--nodes", "--symmetric"]) context.used?.(flag);
  if (options.symmetric === undefined && arcs.length > 1 && !hasArcsBothWays(arcs)) {
    context.warn(
      `No arc of ${table.file} has one back. If they run both ways give --symmetric, and otherwise --no-symmetric.`,
    );
  }
  const reversed = options.symmetric ? arcs.map((arc) => ({ ...arc, from: arc.to, to: arc.from })) : [];
  const ids = [...numbers.keys()];
  return { arcs: arcs.concat(reversed), ids, demands: ids.map((id) => demands?.get(id) ?? 1) };
}

/** Ids that differ only in spelling are one node, unless that turns an arc into a loop or into another's twin. */
function sameNodes(
  file: string,
  [tails, heads]: readonly string[][],
  known: readonly string[],
  context: ReadContext,
): ReadonlyMap<string, string> {
  const changes = respellings([...tails, ...heads], known);
  if (changes.size === 0) return changes;
  const arcCount = (idOf: (label: string) => string): number =>
    new Set(
      tails.flatMap((tail, k) => (idOf(tail) === idOf(heads[k]) ? [] : `${idOf(tail)}\n${idOf(heads[k])}`)),
    ).size;
  if (arcCount((label) => changes.get(label) ?? label) < arcCount(String)) return new Map();
  warnOfRespellings(file, changes, context);
  return changes;
}

function hasArcsBothWays(arcs: Network["arcs"]): boolean {
  const pairs = new Set(arcs.map(({ from, to }) => `${from} ${to}`));
  return arcs.some(({ from, to }) => from !== to && pairs.has(`${to} ${from}`));
}

async function readDemands(
  path: string,
  options: Options,
  context: ReadContext,
): Promise<Map<string, number>> {
  const table = await openTable(
    path,
    { ...options, names: headerNames(options, ["id", "demand"]), signs: ["node", "demand"] },
    context,
  );
  const ids = requireIds(table, requireColumn(table, "id", options));
  const amounts = table.numbers(requireColumn(table, "demand", options), amountRange);
  return new Map(ids.map((id, row) => [id, amounts[row]]));
}

/** Every name that helps to find the header: the usual ones and the user's. */
function headerNames(options: Options, roles: readonly Role[]): string[] {
  return roles.flatMap((role) => options[`${role}Column`] ?? columnNames[role]);
}

function findColumn(table: Table, role: Role, options: Options): number | undefined {
  const name = options[`${role}Column`];
  return name === undefined ? table.find(columnNames[role]) : table.named(name, `--${role}-column`);
}

function requireColumn(table: Table, role: Role, options: Options): number {
  return (
    findColumn(table, role, options) ??
    table.fail(`There is no column "${role}". Add it, or name another with --${role}-column.`, -1)
  );
}
