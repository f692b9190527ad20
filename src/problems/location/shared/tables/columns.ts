import type { ReadContext } from "../../../../io/source.js";
import type { Table } from "../../../../io/table/table.js";
import { printable } from "../../../../io/text.js";
import { flagOf, type LocationOptions } from "../options.js";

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
  from: [...withId(clientWords), ...withId(["from", "origin", "source"])],
  to: [...withId(siteWords), ...withId(["to", "destination", "dest", "target"])],
  distance: [
    "distance",
    "dist",
    "distance km",
    "km",
    "miles",
    "cost",
    "travel time",
    "time",
    "duration",
    "minutes",
  ],
} as const;

export type Role = keyof typeof usualNames;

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
export function headerNames(options: LocationOptions): string[] {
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

/** Finds a table's columns by flag or by usual name, and remembers what each served as. */
export class Columns {
  readonly table: Table;
  readonly side: Side;
  readonly options: LocationOptions;
  private readonly roles = new Map<number, string>();

  constructor(table: Table, side: Side, options: LocationOptions) {
    this.table = table;
    this.side = side;
    this.options = options;
  }

  /** The column that a flag names. A table of sites takes the flags for its terms, and may share the clients' others. */
  flagged(role: Role): number | undefined {
    const name = this.options[`${role}Column`];
    const term = role === "capacity" || role === "openingCost" || role === "mustOpen";
    if (name === undefined || (term && this.side === "clients" && this.options.sites)) return undefined;
    const shared = this.side === "sites" && !term;
    return shared ? this.table.find([name]) : this.table.named(name, flagOf(`${role}Column`));
  }

  find(role: Role): number | undefined {
    const further = (this.side === "sites" && furtherSiteNames[role]) || [];
    return this.flagged(role) ?? this.table.find([...usualNames[role], ...further]);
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

  get unused(): number[] {
    return [...this.table.columns.keys()].filter((column) => !this.roles.has(column));
  }

  /** Reads like "iata (id), latitude, longitude". */
  describe(): string {
    const described = [...this.roles].map(([column, role]) => {
      const name = printable(this.table.columns[column]);
      const words = flagOf(role).slice(2).replace("-", " ");
      return name.toLowerCase().replace(/[_-]/, " ") === words ? name : `${name} (${words})`;
    });
    return described.length > 12 ? `${described.slice(0, 12).join(", ")}, …` : described.join(", ");
  }

  /** Throws an `InputError` that lists the columns. */
  fail(cause: string, remedy: string): never {
    const names = this.table.columns.slice(0, 20).map(printable).join(", ");
    this.table.fail(`${cause} among ${names}. ${remedy}`, this.table.hasHeader ? -1 : 0);
  }
}
