import { matrixSpace } from "../../../../geometry/space.js";
import { Scanner } from "../../../../io/scanner.js";
import { headOf } from "../../../../io/text.js";
import { sharedFloats } from "../../../../runtime/shared-memory.js";
import type { LocationFormat } from "../format.js";
import { checkMatrixSize } from "../validate.js";

const amount = { lowest: 0 };

/**
 * OR-Library's warehouse files (Beasley 1988): `sites clients`; `capacity openingCost` for each site; then for each
 * client its demand and its cost at each site. The costs include the demand. The largest files have the word "capacity"
 * for each capacity, which the user then gives.
 */
export const capacitatedWarehouseFormat: LocationFormat = {
  name: "orlib-cap",
  detect: (source) => /^\s*\d+[ \t]+\d+\s*\n\s*(capacity|[\d.]+)[ \t]+\S+[ \t]*\n/i.test(headOf(source)),
  read(source) {
    const scanner = new Scanner(source);
    const { siteCount, clientCount } = readSizes(scanner);
    const capacities = sharedFloats(siteCount);
    const openingCosts = sharedFloats(siteCount);
    for (let site = 0; site < siteCount; site++) {
      const isWord = scanner.peek().toLowerCase() === "capacity";
      if (isWord) scanner.word("a capacity");
      capacities[site] = isWord ? NaN : scanner.number(`the capacity of site ${site + 1}`, amount);
      openingCosts[site] = scanner.number(`the opening cost of site ${site + 1}`, amount);
    }
    const demands = sharedFloats(clientCount);
    const values = sharedFloats(clientCount * siteCount);
    for (let client = 0; client < clientCount; client++) {
      demands[client] = scanner.number(`the demand of client ${client + 1}`, amount);
      const cost = (site: number): string => `the cost of client ${client + 1} at site ${site + 1}`;
      for (let site = 0; site < siteCount; site++) {
        values[client * siteCount + site] = scanner.number(cost, amount, site);
      }
    }
    scanner.expectEnd(`the ${clientCount} clients that the header promises`);
    const space = matrixSpace(clientCount, siteCount, values);
    const stated = capacities.includes(NaN) ? undefined : capacities;
    return { space, sameSites: false, demands, capacities: stated, openingCosts, weighted: false };
  },
};

/** The same files, with the capacities left out. */
export const warehouseFormat: LocationFormat = {
  ...capacitatedWarehouseFormat,
  name: "orlib-uncap",
  read: async (...given) => ({ ...(await capacitatedWarehouseFormat.read(...given)), capacities: undefined }),
};

/** UflLib's simple format: `FILE: name`; `sites clients 0`; then `number openingCost` and a cost for each client. */
export const ufllibFormat: LocationFormat = {
  name: "ufllib",
  detect: (source) => /^\s*FILE:.*\n[\d\s.]*(\n|$)/i.test(headOf(source)),
  read(source) {
    const scanner = new Scanner(source);
    if (/^FILE:/i.test(scanner.peek())) scanner.readLine();
    const { siteCount, clientCount } = readSizes(scanner);
    scanner.number("the 0 that ends the header");
    const openingCosts = sharedFloats(siteCount);
    const values = sharedFloats(clientCount * siteCount);
    for (let site = 0; site < siteCount; site++) {
      const number = scanner.integer(`the number of site ${site + 1}`);
      if (number !== site + 1) {
        scanner.fail(`Expected site ${site + 1} here, but found ${number}. Each needs ${clientCount} costs.`);
      }
      openingCosts[site] = scanner.number(`the opening cost of site ${site + 1}`, amount);
      const cost = (client: number): string => `the cost of client ${client + 1} at site ${site + 1}`;
      for (let client = 0; client < clientCount; client++) {
        values[client * siteCount + site] = scanner.number(cost, amount, client);
      }
    }
    scanner.expectEnd(`the ${siteCount} sites that the header promises`);
    return { space: matrixSpace(clientCount, siteCount, values), sameSites: false, openingCosts };
  },
};

/** The header `sites clients`, or the other way round. */
export function readSizes(
  scanner: Scanner,
  clientsFirst = false,
): { siteCount: number; clientCount: number } {
  const count = (what: string): number => scanner.integer(`the number of ${what}`, 1);
  const [siteCount, clientCount] = clientsFirst
    ? [count("clients"), count("sites")].reverse()
    : [count("sites"), count("clients")];
  scanner.expectRoom(siteCount * clientCount, `${siteCount} sites and ${clientCount} clients`);
  checkMatrixSize(clientCount, siteCount, scanner.place);
  return { siteCount, clientCount };
}
