import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { distanceFunction } from "../../../../src/geometry/space.js";
import { workbookOf } from "../../../support/files.js";
import { read, rowsOf } from "./support.js";

const no = Infinity;
const stores = "id,x,y,demand,capacity\nA,0,0,1,7\nB,3,4,2,8\nC,6,8,3,9\n";
const feature = (coordinates: unknown, properties: object, type = "Point") => ({
  type: "Feature",
  geometry: { type, coordinates },
  properties,
});
const collection = (features: object[], rest = {}) =>
  JSON.stringify({ type: "FeatureCollection", ...rest, features });

describe("points", () => {
  const records = [
    ["A", 0, 0, 1, 7],
    ["B", 3, 4, 2, 8],
    ["C", 6, 8, 3, 9],
  ];
  const projected = { crs: { type: "name", properties: { name: "urn:ogc:def:crs:EPSG::27700" } } };

  test.each([
    ["csv", stores, {}],
    ["csv", `2024 stores\n\n${stores.toUpperCase().replaceAll(",", ";")}`, {}],
    ["csv", stores.replaceAll(",", "  "), {}],
    ["csv", stores.replace("id,x,y,demand,capacity", "Name,Easting (m),Northing (m),Qty,Cap"), {}],
    [
      "csv",
      stores.replace("id,x,y,demand,capacity", "n,o,h,b,k"),
      { xColumn: "o", yColumn: "H", demandColumn: "b", capacityColumn: "k" },
    ],
    ["tsv", stores.replaceAll(",", "\t"), {}],
    ["xlsx", workbookOf({ S: [["id", "x", "y", "demand", "capacity"], ...records] }), {}],
    [
      "json",
      JSON.stringify(records.map(([id, x, y, demand, capacity]) => ({ id, x, y, demand, capacity }))),
      {},
    ],
    ["json", '{"points":[[0,0],[3,4],[6,8]],"ids":["A","B","C"],"demands":[1,2,3],"capacity":[7,8,9]}', {}],
    [
      "geojson",
      collection(
        records.map(([id, x, y, demand, capacity]) => ({
          ...feature([x, y], { demand, capacity, x: 99 }),
          id,
        })),
        projected,
      ),
      {},
    ],
  ])("case %#, in %s, is the same instance", async (format, file, options) => {
    const data = await read(file, options);
    expect(data).toMatchObject({ format, clientIds: ["A", "B", "C"], sameSites: true, warnings: [] });
    expect([rowsOf(data)[0], [...data.demands!], [...data.capacities!]]).toEqual([
      [0, 5, 10],
      [1, 2, 3],
      [7, 8, 9],
    ]);
  });

  test("latitudes and longitudes give great circles: a quarter of a meridian is 10,007.6 km", async () => {
    const table = await read("Lat,Lng\n0,120\n90,120\n");
    const map = await read(collection([feature([120, 0], {}), feature([120, 90, 5], {})]));
    for (const data of [table, map]) expect(rowsOf(data)[0][1]).toBeCloseTo(10_007.56, 1);
  });

  test("any dimension", async () => {
    for (const [header, options] of [
      ["x,y,z", {}],
      ["x1,x2,x3", {}],
      ["a,b,c", { coordinateColumns: "a,b,c" }],
    ] as const) {
      expect(rowsOf(await read(`${header}\n0,0,0\n2,3,6`, options))[0][1]).toBe(7);
    }
  });

  test("two bare columns are x and y", async () => {
    expect(rowsOf(await read("0,0\n3,4\n"))).toEqual([
      [0, 5],
      [5, 0],
    ]);
  });

  test("the columns in use are stated, and a likely demand is pointed out", async () => {
    const data = await read("Ort,x,y,Bedarf\nUlm,0,0,5\n");
    expect(data.columns).toBe("x, y, Ort (id)");
    expect(data.warnings).toEqual([expect.stringContaining('"Bedarf", give --demand-column')]);
  });

  test.each([
    ["id,east,north\nA,1,2", {}, "no columns of coordinates among id, east, north"],
    [`${stores}A,1,1,1,1`, {}, 'line 5: The id "A" is taken'],
    ["lat,lon\n120,10", {}, 'a number from -90 to 90 in column "lat"'],
    ["x,y\n10,120", { metric: "haversine" }, "The latitude of client 0 is 120"],
    ["x,y,demand\n1,1,-2", {}, 'line 2: Expected a number of at least 0 in column "demand"'],
    [stores, { demandColumn: "demnad" }, 'Did you mean "demand"?'],
    [
      collection([feature([[[0, 0]]], {}, "Polygon")]),
      {},
      'record 1: Expected a point, but found a "Polygon"',
    ],
  ] as const)("fault %# is named", async (file, options, message) => {
    await expect(read(file, options)).rejects.toThrow(message);
  });
});

describe("a table of sites", () => {
  test("brings places, capacities, opening costs and sites that must be open", async () => {
    const data = await read(stores, {
      sites: "Site,X,Y,Capacity,Fixed cost,Must open\nN,0,0,5,100,\nS,6,8,6,50,yes\n",
    });
    expect(data).toMatchObject({ siteIds: ["N", "S"], sameSites: false, selfService: false, mustOpen: [1] });
    expect([...data.capacities!, ...data.openingCosts!]).toEqual([5, 6, 100, 50]);
    expect(rowsOf(data)).toEqual([
      [0, 10],
      [5, 5],
      [10, 0],
    ]);
  });

  test("may pick among the clients by id", async () => {
    const data = await read(stores, { sites: "id,cost\nC,1\nA,2\n" });
    expect([rowsOf(data)[0], [...data.capacities!], [...data.openingCosts!]]).toEqual([
      [10, 0],
      [9, 7],
      [1, 2],
    ]);
  });

  test.each([
    [{ sites: "id,lat,lon\nN,1,1" }, "The sites have latitudes and longitudes, but the clients have 2 plain"],
    [{ sites: "id,capacity\nZ,1" }, 'sites, line 2: Site "Z" is not in test'],
    [{ sites: "id,x,y,must_open\nN,1,1,maybe" }, "Expected yes or no"],
    [{ sites: "id,x,y\nN,1,1", selfService: true }, "the sites are not the clients"],
  ])("fault %# is named", async (options, message) => {
    await expect(read(stores, options)).rejects.toThrow(message);
  });
});

describe("distances", () => {
  const clients = "id,demand\nA,1\nB,2\nC,3\n";
  const sites = "id,capacity\nN,5\nS,6\n";
  const rectangle = [
    [1, 2.5],
    [no, 4],
    [5, no],
  ];

  test.each([
    ["a labelled matrix", ",N,S\nA,1,2.5\nB,,4\nC,5,\n"],
    ["another order, a title and decimal commas", "Road km\n\nclient;S;N\nC;n/a;5\nA;2,5;1\nB;4;inf\n"],
    ["sites in the rows", "site,A,B,C\nN,1,,5\nS,2.5,4,\n"],
    ["no corner", "N S\nA 1 2.5\nB - 4\nC 5 -\n"],
    ["labels above only", "S,N\n2.5,1\n4,\n,5\n"],
    ["labels beside only", "C,5,\nA,1,2.5\nB,,4\n"],
    ["no labels", "1,2.5\n,4\n5,\n"],
    ["no labels, between tabs", "1\t2.5\n\t4\n5\t\n"],
    ["JSON rows", "[[1,2.5],[null,4],[5,null]]"],
    ["a from-to table", "from,to,km\nA,N,1\nA,S,2.5\nB,S,4\nC,N,5\n"],
    ["a from-to table from the sites", "Origin,Destination,Metres\nN,A,1\nS,A,2.5\nS,B,4\nN,C,5\n"],
    [
      "a full matrix of all places",
      ",A,B,C,N,S\nA,0,9,9,1,2.5\nB,9,0,9,,4\nC,9,9,0,5,\nN,7,7,7,0,7\nS,7,7,7,7,0\n",
    ],
  ])("as %s", async (_, distances) => {
    const data = await read(clients, { sites, distances });
    expect([rowsOf(data), data.warnings]).toEqual([rectangle, []]);
  });

  test.each([",N,S\nA,1,2.5\nB,,4\nC,5,\n", "from,to,km\nA,N,1\nA,S,2.5\nB,S,4\nC,N,5\n"])(
    "name the sites by themselves, and the clients too",
    async (distances) => {
      const alone = await read(distances, distances.startsWith(",") ? { format: "matrix" } : {});
      for (const data of [await read(clients, { distances }), alone]) {
        expect(data).toMatchObject({ clientIds: ["A", "B", "C"], siteIds: ["N", "S"], sameSites: false });
        expect(rowsOf(data)).toEqual(rectangle);
      }
    },
  );

  test("between the clients may be asymmetric, and a place is at 0 from itself", async () => {
    const expected = [
      [0, 1, no],
      [2, 0, 3],
      [no, no, 0],
    ];
    const matrix = "id,C,A,B\nA,,0,1\nB,3,2,0\nC,0,,\n";
    for (const data of [
      await read(stores, { distances: "from,to,distance\nA,B,1\nB,A,2\nB,C,3\n" }),
      await read(stores, { distances: matrix }),
      await read(matrix),
      await read(matrix.replace("id,C,A,B", "id,c,a,b")),
      await read(`${matrix}Total,3,2,1\n`),
    ]) {
      expect([rowsOf(data), data.sameSites, data.siteIds]).toEqual([expected, true, ["A", "B", "C"]]);
    }
  });

  test.each(["from,to,km\nA,B,1\nA,C,2\nB,C,3\n", ",A,B,C\nA,0\nB,1,0\nC,2,3,0\n", "0\n1 0\n2 3 0\n"])(
    "given one way hold both ways with --symmetric (case %#)",
    async (distances) => {
      expect(rowsOf(await read(stores, { distances, symmetric: true }))).toEqual([
        [0, 1, 2],
        [1, 0, 3],
        [2, 3, 0],
      ]);
    },
  );

  test("to some of the clients make those the sites, with their capacities", async () => {
    const data = await read(stores, { distances: ",C,A\nA,4,0\nB,5,6\nC,0,7\n" });
    expect([data.siteIds, [...data.capacities!], rowsOf(data)[1]]).toEqual([
      ["A", "C"],
      [7, 9],
      [6, 5],
    ]);
  });

  test.each([
    ",1,2\n1,4,5\n2,6,\n3,8,9\n",
    "\t1\t2\n1\t4\t5\n2\t6\t\n3\t8\t9\n",
    "0,1,2\n1,4,5\n2,6,\n3,8,9\n",
    "from,to,d\n1,1,4\n1,2,5\n2,1,6\n3,1,8\n3,2,9\n",
  ])("with numbers for ids do not take client 2 for site 2 (case %#)", async (distances) => {
    const data = await read("id,demand\n1,1\n2,1\n3,1", { sites: "id,capacity\n1,5\n2,5", distances });
    expect(rowsOf(data)).toEqual([
      [4, 5],
      [6, no],
      [8, 9],
    ]);
  });

  test.each([
    [",N,S\nA,1,2\nB,3,4\n", 'There is no row for client "C"'],
    [",N\nA,1\nB,3\nC,4", 'There is no column for site "S"'],
    [",N,S\nA,1,2\nB,3,4\nC,5", "line 4: Expected 3 cells, but the row stops short"],
    [",N,S\nA,1,2\nB,-3,4\nC,5,6", 'line 3: Expected a number of at least 0 in column "N"'],
    ["1 2 3\n4 5 6\n", "Transpose the matrix"],
    ["from,to,km\nA,N,1\nD,N,2", '"D" is neither a client nor a site'],
    ["from,to,km\nA,N,1\nA,N,2", 'line 3: The distance from "A" to "N" is 2 here and 1 above'],
    ["from,to,a,b\nA,N,1,2", "Name it with --distance-column"],
  ])("fault %# is named", async (distances, message) => {
    await expect(read(clients, { sites, distances })).rejects.toThrow(message);
  });
});

describe("tables from vega-datasets", () => {
  const load = (name: string) =>
    readFileSync(new URL(`../../../../node_modules/vega-datasets/data/${name}`, import.meta.url));

  test("airports: New York to Los Angeles is 3,974 km", async () => {
    const { clientIds, space, warnings } = await read(load("airports.csv"));
    expect([space.clientCount, warnings]).toEqual([3376, []]);
    expect(distanceFunction(space)(clientIds!.indexOf("JFK"), clientIds!.indexOf("LAX"))).toBeCloseTo(
      3974,
      0,
    );
  });

  test.each([
    ["zipcodes.csv", 42_049, "00501"],
    ["us-state-capitals.json", 50, "Montgomery"],
    ["earthquakes.json", 1707, "ci37868143"],
  ])("%s", async (name, count, firstId) => {
    const { space, clientIds } = await read(load(name));
    expect(space).toMatchObject({ clientCount: count, metric: "haversine" });
    expect(clientIds?.[0]).toBe(firstId);
  });
});

test.each([
  [{ symmetric: true }, "--symmetric is for a table of distances"],
  [{ fromColumn: "x" }, "--from-column is for a table of distances"],
  [{ yColumn: "x" }, 'Column "x" is named for two coordinates'],
])("a flag that cannot be heeded is refused: %j", async (options, message) => {
  await expect(read("x,y\n1,2\n3,4\n", options)).rejects.toThrow(message);
});
