import { z } from "zod";
import { matrixSpace, tabulate, withMaxDistance } from "../../../geometry/space.js";
import { amountRange } from "../../../io/flat-rows.js";
import { scoped } from "../../../io/option-use.js";
import { lineWidths, Scanner } from "../../../io/scanner.js";
import type { ReadContext, Source } from "../../../io/source.js";
import { quoted } from "../../../io/text.js";
import { InputError } from "../../../runtime/errors.js";
import type { LocationData } from "../shared/data.js";
import { locationOptions } from "../shared/options.js";
import { readLocation } from "../shared/read.js";
import { tableFormats } from "../shared/tables/formats.js";
import { checkMatrixSize, refuse, requireCapacities, requireP } from "../shared/validate.js";
import { checkP, type MccpInstance } from "./instance.js";

const only = "a table";

export const mccpOptions = locationOptions
  .omit({ minLoad: true, weighted: true, selfService: true, instance: true })
  .omit({ openingCostColumn: true, mustOpenColumn: true })
  .extend({
    p: z.int().positive().optional().describe("the number of sites to open"),
    capacity: scoped(
      z.number().nonnegative().optional().describe("the capacity of every site for every type"),
      { only },
    ),
    metric: scoped(locationOptions.shape.metric, { only }),
    sites: scoped(locationOptions.shape.sites, { only }),
    distances: scoped(locationOptions.shape.distances, { only }),
    demandColumn: scoped(
      z.string().optional().describe("a column of demands for each type, between commas"),
      { only: "a table that has such columns" },
    ),
    capacityColumn: scoped(
      z.string().optional().describe("a column of capacities for each type, between commas"),
      { only: "a table that has such columns", overruledBy: "capacity" },
    ),
  });

type MccpOptions = z.output<typeof mccpOptions>;

export async function readMccp(
  source: Source,
  options: MccpOptions,
  context: ReadContext,
): Promise<MccpInstance> {
  const isTable = (): boolean =>
    lineWidths(source, 1).length === 0 && tableFormats.some((format) => format.detect(source));
  if (options.format === undefined ? isTable() : options.format !== "mccp")
    return readTables(source, options, context);
  context.used?.("--format");
  return readNumbers(source, options);
}

/** The format of de Araújo, Guedes and Prata (2022): four counts, then the demands, capacities and distances. */
function readNumbers(source: Source, options: MccpOptions): MccpInstance {
  const scanner = new Scanner(source);
  const clients = scanner.integer("the number of clients", 1);
  const sites = scanner.integer("the number of sites", 1);
  const written = scanner.integer("p", 1);
  const p = options.p ?? written;
  checkP(p, sites, options.p === undefined ? scanner.place : { file: source.name });
  const types = scanner.integer("the number of types", 1);
  scanner.expectRoom((clients + sites) * types + clients * sites, `${clients} clients and ${sites} sites`);
  const table = (
    rows: number,
    columns: number,
    name: (row: number, column: number) => string,
  ): Float64Array =>
    scanner.numbers(rows * columns, (k) => name(Math.floor(k / columns), k % columns), amountRange);
  const demands = table(clients, types, (client, type) => `the demand of client ${client} for type ${type}`);
  const capacities = table(sites, types, (site, type) => `the capacity of site ${site} for type ${type}`);
  const distances = table(
    clients,
    sites,
    (client, site) => `the distance from client ${client} to site ${site}`,
  );
  scanner.expectEnd(`the distances of ${clients} clients`);
  return {
    space: withMaxDistance(matrixSpace(clients, sites, distances), options.maxDistance),
    p,
    types,
    demands,
    capacities,
  };
}

/** Each type is read as a location instance of its own, with that type's columns of demands and capacities. */
async function readTables(source: Source, options: MccpOptions, context: ReadContext): Promise<MccpInstance> {
  const [demandColumns, capacityColumns] = [options.demandColumn, options.capacityColumn].map(
    (names) => names?.split(",") ?? [undefined],
  );
  const types = demandColumns.length;
  if (options.capacity === undefined && capacityColumns.length !== types) {
    throw new InputError(
      "Each type needs a column of demands and one of capacities. " +
        "Name as many with --demand-column as with --capacity-column, in the same order.",
      { file: source.name },
    );
  }
  for (const flag of ["--capacity", "--metric", "--sites", "--distances"]) context.used?.(flag);
  const otherColumns = [...demandColumns, ...capacityColumns].filter((name) => name !== undefined);
  const layers: LocationData[] = [];
  const warnings: string[] = [];
  for (const [type, demandColumn] of demandColumns.entries()) {
    const own = { ...options, demandColumn, capacityColumn: capacityColumns[type], otherColumns };
    const collecting = { ...context, warn: (warning: string) => void warnings.push(warning) };
    const layer = await readLocation(source, own, collecting, tableFormats);
    if (demandColumn !== undefined && !layer.demands) {
      refuse(layer, `--demand-column names no column: ${quoted(demandColumn)}. Check its spelling.`);
    }
    layers.push(layer);
  }
  // A warning that not every type raises is about another type's columns.
  for (const warning of new Set(warnings)) {
    if (warnings.filter((each) => each === warning).length >= types) context.warn(warning);
  }
  return joinLayers(layers);
}

function joinLayers(layers: readonly LocationData[]): MccpInstance {
  const [first] = layers;
  const { space: given, format, file, crs, clientIds, siteIds } = first;
  const { clientCount, siteCount } = given;
  const types = layers.length;
  const p = requireP(first);
  const capacities = layers.map(requireCapacities);
  const unfit = unfitTerm(first);
  if (unfit) refuse(first, `Problem "mccp" cannot honour ${unfit}. Leave that out, or solve "cpmp".`);
  checkMatrixSize(clientCount, siteCount, file === undefined ? undefined : { file });
  const interleave = (count: number, byType: readonly (Float64Array | undefined)[]): Float64Array =>
    Float64Array.from(
      { length: count * types },
      (_, at) => byType[at % types]?.[Math.floor(at / types)] ?? 1,
    );
  return {
    space: given.kind === "matrix" ? given : { ...tabulate(given), maxDistance: given.maxDistance },
    p,
    types,
    demands: interleave(
      clientCount,
      layers.map(({ demands }) => demands),
    ),
    capacities: interleave(siteCount, capacities),
    places: {
      format,
      file,
      crs,
      clientIds,
      siteIds,
      points: given.kind === "points" ? given : first.points,
      columns: types === 1 ? first.columns : undefined,
    },
  };
}

function unfitTerm({
  mustOpen,
  openingCosts,
  minLoad,
  weighted,
  selfService,
}: LocationData): string | undefined {
  if (mustOpen?.length) return "sites that must open";
  if (openingCosts?.some((cost) => cost > 0)) return "opening costs";
  if (minLoad) return "a minimum load";
  if (weighted) return "weighted distances";
  return selfService ? "self-service" : undefined;
}
