import { matrixSpace } from "../../../geometry/space.js";
import { lineWidths, Scanner } from "../../../io/scanner.js";
import type { Source } from "../../../io/source.js";
import { headOf } from "../../../io/text.js";
import { InputError } from "../../../runtime/errors.js";
import { sharedFloats } from "../../../runtime/shared-memory.js";
import type { LocationDraft, LocationFormat } from "../shared/format.js";
import { capacitatedWarehouseFormat, readSizes } from "../shared/formats/uflp.js";
import { commonFormats } from "../shared/read.js";

const amount = { lowest: 0 };

/** The blocks of numbers that each of these layouts has, in its own order. */
class Blocks {
  readonly scanner: Scanner;
  readonly siteCount: number;
  readonly clientCount: number;

  constructor(source: Source, clientsFirst = false) {
    this.scanner = new Scanner(source);
    const sizes = readSizes(this.scanner, clientsFirst);
    this.siteCount = sizes.siteCount;
    this.clientCount = sizes.clientCount;
  }

  demands(): Float64Array {
    return this.scanner.numbers(this.clientCount, (k) => `the demand of client ${k + 1}`, amount);
  }

  bySite(what: string): Float64Array {
    return this.scanner.numbers(this.siteCount, (k) => `the ${what} of site ${k + 1}`, amount);
  }

  /** The matrix, from a file with a row for each site or for each client. */
  costs(rows: "sites" | "clients"): Float64Array {
    const { siteCount, clientCount, scanner } = this;
    const values = sharedFloats(siteCount * clientCount);
    const expected = (at: number): string =>
      `the cost of client ${Math.floor(at / siteCount) + 1} at site ${(at % siteCount) + 1}`;
    for (let k = 0; k < values.length; k++) {
      const at = rows === "clients" ? k : (k % clientCount) * siteCount + Math.floor(k / clientCount);
      values[at] = scanner.number(expected, amount, at);
    }
    return values;
  }

  finish(costs: Float64Array, rest: Partial<LocationDraft>): LocationDraft {
    const { siteCount, clientCount } = this;
    this.scanner.expectEnd(`the ${siteCount} sites and ${clientCount} clients that the header promises`);
    return { space: matrixSpace(clientCount, siteCount, costs), sameSites: false, weighted: false, ...rest };
  }
}

/** Holmberg's files were padded with NUL bytes, and in one of them scraps of an older file follow those. */
function withoutPadding(source: Source): Source {
  const end = source.bytes.indexOf(0);
  // UTF-16 and gzip (0x1f) have zeros of their own, so only numbers and blanks, up to "9" (0x39), may come before.
  const isPlain =
    end > 1 && source.bytes.subarray(0, end).every((byte) => byte <= 0x39) && source.bytes[0] !== 0x1f;
  return isPlain ? { ...source, bytes: source.bytes.subarray(0, end) } : source;
}

/** Holmberg, Rönnqvist and Yuan (1999): `sites clients`; `capacity openingCost` by site; demands; a row of costs by site. */
const holmberg: LocationFormat = {
  name: "holmberg",
  detect: () => false,
  read(source) {
    const blocks = new Blocks(withoutPadding(source));
    const { scanner, siteCount } = blocks;
    const [capacities, openingCosts] = [sharedFloats(siteCount), sharedFloats(siteCount)];
    for (let site = 0; site < siteCount; site++) {
      capacities[site] = scanner.number(`the capacity of site ${site + 1}`, amount);
      openingCosts[site] = scanner.number(`the opening cost of site ${site + 1}`, amount);
    }
    const demands = blocks.demands();
    return blocks.finish(blocks.costs("sites"), { demands, capacities, openingCosts });
  },
};

/** Díaz and Fernández (2002): `clients sites`; a row of costs by client; demands; opening costs; capacities. */
const diaz: LocationFormat = {
  name: "diaz",
  detect(source) {
    const shape = shapeOf(source);
    return shape?.fitsClientsFirst === true && !shape.fitsSitesFirst;
  },
  read(source) {
    const blocks = new Blocks(source, true);
    const costs = blocks.costs("clients");
    return blocks.finish(costs, {
      demands: blocks.demands(),
      openingCosts: blocks.bySite("opening cost"),
      capacities: blocks.bySite("capacity"),
    });
  },
};

/** Avella and Boccia (2009): `sites clients`; demands; capacities; opening costs; a row of costs per unit by site. */
const tbed1: LocationFormat = {
  name: "tbed1",
  detect: () => false,
  read(source) {
    const blocks = new Blocks(source);
    const lists = {
      demands: blocks.demands(),
      capacities: blocks.bySite("capacity"),
      openingCosts: blocks.bySite("opening cost"),
    };
    return blocks.finish(blocks.costs("sites"), { ...lists, weighted: true });
  },
};

export const formats: readonly LocationFormat[] = [diaz, holmberg, tbed1, ...commonFormats];

/** Whether a file of two counts and further numbers is as long as these layouts, with either count for the sites. */
function shapeOf(
  source: Source,
): { sites: number; clients: number; fitsSitesFirst: boolean; fitsClientsFirst: boolean } | undefined {
  const header = /^\s*(\d+)\s+(\d+)\s+\d[\d.]*\s/.exec(headOf(source));
  if (!header) return undefined;
  const [sites, clients] = [Number(header[1]), Number(header[2])];
  const beyondOneEach = new Scanner(source).countRemaining() - 2 - sites * clients - sites - clients;
  return {
    sites,
    clients,
    fitsSitesFirst: beyondOneEach === sites,
    fitsClientsFirst: beyondOneEach === clients,
  };
}

/** Three layouts have the same count of numbers, and a wrong guess would solve another instance without a sign. */
export function refuseAmbiguous(source: Source): void {
  const text = withoutPadding(source);
  const shape = shapeOf(text);
  if (!shape?.fitsSitesFirst || hasWarehouseLines(text, shape)) return;
  throw new InputError(
    "Several layouts have just this count of numbers, so the content does not say which it is. Give --format holmberg " +
      `(also for the sets of Yang and of Gadegaard), ${shape.fitsClientsFirst ? "diaz, " : ""}tbed1 or ${capacitatedWarehouseFormat.name}.`,
    { file: source.name },
  );
}

/** OR-Library gives each site a line, and each client's demand a line of its own ahead of its costs. */
function hasWarehouseLines(source: Source, { sites, clients }: { sites: number; clients: number }): boolean {
  const widths = lineWidths(source, Infinity);
  if (widths.slice(0, sites + 1).some((width) => width !== 2)) return false;
  let line = sites + 1;
  for (let client = 0; client < clients; client++) {
    if (widths[line++] !== 1 || !(widths[line] > 1)) return false;
    let costs = 0;
    while (costs < sites) costs += widths[line++];
    if (costs !== sites) return false;
  }
  return true;
}
