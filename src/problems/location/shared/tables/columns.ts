import { flagOf } from "../../../../io/option-use.js";
import type { ReadContext } from "../../../../io/source.js";
import type { TableRequest } from "../../../../io/table/options.js";
import type { Table } from "../../../../io/table/table.js";
import { printable } from "../../../../io/text.js";
import { splitWords } from "../../../../runtime/words.js";
import type { LocationOptions } from "../options.js";
import { translatedRole } from "./translations.js";

/** The user's options, and the surroundings, of one reading. */
export interface Reading {
  readonly options: LocationOptions;
  readonly context: ReadContext;
}

const clientWords = ["client", "customer"];
const siteWords = ["site", "facility", "depot", "warehouse"];
const withId = (words: readonly string[]): string[] => words.flatMap((word) => [`${word} id`, word]);

/** The usual names of each kind of column, the most telling first. Case, blanks and a unit in brackets do not count. */
export const usualNames = {
  id: ["id", "identifier"],
  x: ["x", "x coord", "x coordinate", "coord x", "pos x", "x pos", "easting"],
  y: ["y", "y coord", "y coordinate", "coord y", "pos y", "y pos", "northing"],
  latitude: ["latitude", "lat", "latitude deg", "lat deg"],
  longitude: ["longitude", "lon", "lng", "long", "longitude deg", "lon deg"],
  demand: ["demand", "demands", "weight", "quantity", "qty", "population", "pop", "volume", "load"],
  capacity: ["capacity", "capacities", "cap", "max load", "max capacity"],
  openingCost: ["opening cost", "opening costs", "open cost", "fixed cost", "fixed costs", "setup cost"],
  mustOpen: ["must open", "must be open", "must stay open", "stay open", "keep open", "force open", "forced"],
  from: [
    ...withId(clientWords),
    ...withId(["from", "origin", "source", "input", "start", "src"]),
    "from node",
    "in fid",
  ],
  to: [
    ...withId(siteWords),
    ...withId(["to", "destination", "dest", "target", "end", "dst"]),
    "to node",
    "near fid",
  ],
  distance: [
    "distance",
    "dist",
    "distance km",
    "km",
    "miles",
    "near dist",
    "total length",
    "total cost",
    "cost",
    "travel time",
    "time",
    "duration",
    "minutes",
  ],
} as const;

export type Role = keyof typeof usualNames;

/** What a table may say of clients and sites, besides where they are. */
export const terms = ["demand", "capacity", "openingCost", "mustOpen"] as const;
export type Term = (typeof terms)[number];

export function isTerm(role: string | undefined): role is Term {
  return terms.some((term) => term === role);
}

/** Names that are clear enough only in a table of sites. */
const furtherSiteNames: Partial<Record<Role, readonly string[]>> = {
  openingCost: ["cost"],
  mustOpen: ["mandatory", "required", "existing", "open"],
};

/** Names of columns that serve as ids only if no value repeats. */
export function labelNames(side: Side): string[] {
  const places = withId([
    ...(side === "sites" ? siteWords : clientWords),
    "store",
    "node",
    "point",
    "location",
  ]);
  const codes = ["code", "key", "iata", "zip code", "zip", "postcode"];
  return [...places, ...codes, ...withId(siteWords), "name", "label", "city", "town"];
}

/** Every name that helps to find the header: the usual ones and the user's. */
function headerNames(options: LocationOptions): string[] {
  const given = Object.keys(usualNames).flatMap((role) => options[`${role as Role}Column`] ?? []);
  return [
    ...Object.values(usualNames).flat(),
    "name",
    ...given,
    ...(options.coordinateColumns?.split(",") ?? []),
  ];
}

/** Which table is being read. */
export type Side = "clients" | "sites" | "distances";

/** Words that show what a sheet of a workbook holds. */
const sheetSigns: Readonly<Record<Side, readonly string[]>> = {
  clients: [...clientWords, "demand", "store", "shop", "town"],
  sites: [...siteWords, "facilities", "candidate", "plant", "capacity", "opening cost", "fixed cost"],
  distances: ["distance", "matrix", "travel", "from", "origin"],
};

/** How to find one of the tables in a file. */
export function requestFor(side: Side, options: LocationOptions): TableRequest {
  const counterSigns = Object.entries(sheetSigns).flatMap(([other, words]) => (other === side ? [] : words));
  return { ...options, names: headerNames(options), signs: sheetSigns[side], counterSigns };
}

/** The most columns that the summary and an error list. */
const mostListed = { used: 12, all: 20 };

/** Finds a table's columns by flag or by usual name, and remembers what each served as. */
export class Columns {
  readonly table: Table;
  readonly side: Side;
  readonly options: LocationOptions;
  private readonly roles = new Map<number, string>();
  private readonly overruled = new Set<number>();

  constructor(table: Table, side: Side, options: LocationOptions) {
    this.table = table;
    this.side = side;
    this.options = options;
  }

  /** The column that a flag names. A table of sites takes the flags for its terms, and may share the clients' others. */
  flagged(role: Role): number | undefined {
    const { table, side, options } = this;
    const name = options[`${role}Column`];
    const ofSites = isTerm(role) && role !== "demand";
    if (name === undefined || (ofSites && side === "clients" && options.sites)) return undefined;
    // A term may also stand beside the distances.
    const elsewhere = isTerm(role) ? options.distances !== undefined : side === "sites";
    return elsewhere && !table.has(name) ? undefined : table.named(name, flagOf(`${role}Column`));
  }

  find(role: Role): number | undefined {
    const further = (this.side === "sites" && furtherSiteNames[role]) || [];
    if (isTerm(role) && this.options.distances !== undefined && this.options[`${role}Column`] !== undefined) {
      return this.flagged(role);
    }
    return this.flagged(role) ?? this.table.find([...usualNames[role], ...further]);
  }

  /** The column whose name says this in another language. */
  translated(role: Role): number | undefined {
    const column = this.table.columns.findIndex((name) => translatedRole(name) === role);
    return column < 0 ? undefined : column;
  }

  /** Reads the column of a role, if there is one. */
  read<Content>(role: Role, read: (column: number) => Content): Content | undefined {
    const column = this.find(role);
    return column === undefined ? undefined : read(this.use(column, role));
  }

  use(column: number, role: string): number {
    this.roles.set(column, role);
    return column;
  }

  /** Sets aside the column of a role that a flag gives for all rows, so that it is taken for nothing else. */
  overrule(role: Role): void {
    const column = this.find(role);
    if (column !== undefined) this.overruled.add(column);
  }

  get unused(): number[] {
    const { table, roles, overruled } = this;
    return [...table.columns.keys()].filter((column) => !roles.has(column) && !overruled.has(column));
  }

  /** Reads like "iata (id), latitude, longitude". */
  describe(): string {
    const described = [...this.roles].map(([column, role]) => {
      const name = printable(this.table.columns[column]);
      const words = splitWords(role, " ");
      return name.toLowerCase().replace(/[_-]/, " ") === words ? name : `${name} (${words})`;
    });
    const rest = described.length > mostListed.used ? ", …" : "";
    return described.slice(0, mostListed.used).join(", ") + rest;
  }

  /** Throws an `InputError` that lists the columns. */
  fail(cause: string, remedy: string): never {
    const names = this.table.columns.slice(0, mostListed.all).map(printable).join(", ");
    this.table.fail(`${cause} among ${names}. ${remedy}`, this.table.hasHeader ? -1 : 0);
  }
}
