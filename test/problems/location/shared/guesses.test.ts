// Wherever a reader has to guess, it reads the likelier meaning and warns, and the remedy that it names silences it.
import { describe, expect, test } from "vitest";
import { readInstance } from "../../../../src/problems/instance.js";
import type { LocationOptions } from "../../../../src/problems/location/shared/options.js";
import { sourceOf } from "../../../support/files.js";
import { read, rowsOf } from "./support.js";

const no = Infinity;
const matrix = { format: "matrix" };
const wide = [
  [5, 43],
  [44, 6],
  [90, 66],
];
const triangle = [
  [0, 7, 8],
  [7, 0, 9],
  [8, 9, 0],
];
const clients = "id\nA\nB\nC\n";
const listed = (values?: ArrayLike<number>) => values && Array.from(values);

/** Reads a file, which must draw the warning, and draw none once the remedy is given. */
async function guessed(file: string, options: LocationOptions, warning: string, remedy?: LocationOptions) {
  const data = await read(file, options);
  expect(data.warnings).toContainEqual(expect.stringContaining(warning));
  if (remedy) {
    const settled = await read(file, { ...options, ...remedy });
    expect([rowsOf(settled), settled.warnings]).toEqual([rowsOf(data), []]);
  }
  return data;
}

describe("headers", () => {
  test.each([
    ["0,1\n5.5,43\n44,6\n", matrix, 2, true],
    ["0,1,2\n5,43,7\n44,6,8\n", matrix, 2, true],
    ["1,2,3\n5.5,43,7\n44,6,8\n", matrix, 2, true],
    ["1,2,3\n4,5,6\n9,8,7\n", matrix, 3, false],
    ["101,102,103\n4,5,6\n9,8,7\n", matrix, 3, false],
    ["Leeds,5,43\nYork,44,6\nHull,90,66\n", matrix, 3, false],
    ["Betrieb,101,102\nYork,44.5,6\nHull,90,66\n", matrix, 2, true],
    ["0,1\n500.5,43\n44,600\n", {}, 2, true],
    ["1,2\n500.5,43\n44,600\n", {}, 3, false],
    ["Leeds,5,43\nYork,44,6\n", { xColumn: "2", yColumn: "3" }, 2, false],
  ])("the first row of %j", async (file, options, count, header) => {
    const data = await guessed(file, options, header ? "--no-header" : "--header", { header });
    expect(data.space.clientCount).toBe(count);
  });

  test.each(["0,1,2\n1,0,3\n2,3,0\n", "0,1,2\n0,1,2\n1,0,3\n2,3,0\n", "P,0,1,2\nQ,1,0,3\nR,2,3,0\n"])(
    "a diagonal of zeros leaves no doubt in %j",
    async (file) => {
      const data = await read(file, matrix);
      expect([rowsOf(data)[0], data.space.clientCount, data.warnings]).toEqual([[0, 1, 2], 3, []]);
    },
  );

  test.each([
    ["DC1,DC2\n5,43\n44,6\n90,66\n", undefined],
    ["Kunde,N,S\n1,5,43\n2,44,6\n3,90,66\n", undefined],
    ["Betrieb,N,S\n17,5,43\n20,44,6\n31,90,66\n", "was read as ids"],
  ])("the first column of %j", async (file, warning) => {
    const data = await read(file, matrix);
    expect([rowsOf(data), data.warnings]).toEqual([wide, warning ? [expect.stringContaining(warning)] : []]);
  });

  test("a first column holds distances if it rises by chance in a square under names", async () => {
    const data = await guessed("Derby,Stoke,Crewe\n6,37,31\n17,11,58\n31,22,32\n", matrix, 'head it "id"');
    expect(data.siteIds).toEqual(["Derby", "Stoke", "Crewe"]);
  });

  test("whole numbers before fractions may be ids", () =>
    guessed("10115,5.5,4.5\n80331,3.5,6.5\n50667,9.5,1.5\n", matrix, 'head it "id"'));

  test("so may huge numbers, and those that the clients have for ids", async () => {
    await guessed("10115,5,4\n80331,3,6\n50667,9,1\n", matrix, 'head it "id"');
    await guessed("id\n1\n2\n3\n", { distances: "1,5,43\n2,44,6\n3,90,66\n" }, 'head it "id"');
  });

  test("numbers that run one further than the other side's are no margin", async () => {
    expect((await read("id,1,2,3,4\n1,5,4,3,9\n2,4,6,1,8\n3,9,6,2,7\n", matrix)).warnings).toEqual([]);
  });

  test("a first column that neither rises nor has a telling name holds distances", async () => {
    const data = await guessed("Selby,Goole\n44,6\n5,43\n90,66\n", matrix, 'head it "id"');
    expect(data.siteIds).toEqual(["Selby", "Goole"]);
  });

  test.each([
    "Mistä,Mihin,Matka\nA,N,5\nA,S,43\nB,N,44\nB,S,6\nC,N,90\nC,S,66\n",
    "A,N,5\nA,S,43\nB,N,44\nB,S,6\nC,N,90\nC,S,66\n",
    "a,b,c\nA,1,5\nA,2,43\nB,1,44\nB,2,6\nC,1,90\nC,2,66\n",
  ])("a from-to table is known by its shape: %j", async (distances) => {
    expect(rowsOf(await guessed(clients, { distances }, "--from-column and --to-column"))).toEqual(wide);
  });
});

describe("from-to tables", () => {
  const pairs = (header: string, extra = (_: number) => "") =>
    [
      header,
      ...wide.flatMap((row, k) => row.map((km, site) => `${"ABC"[k]},${"NS"[site]},${km}${extra(k)}`)),
    ].join("\n");

  test.each([
    "Von,Nach,Entfernung (km)",
    "origen,destino,distancia",
    "Départ,Arrivée,km",
    "OriginID,DestinationID,Total_Length",
    "IN_FID,NEAR_FID,NEAR_DIST",
    "Откуда,Куда,Расстояние",
  ])("are known by the header %s", async (header) => {
    for (const data of [await read(pairs(header)), await read(clients, { distances: pairs(header) })])
      expect([rowsOf(data), data.warnings]).toEqual([wide, []]);
  });

  test.each([
    pairs("Mistä,Mihin,Matka"),
    pairs("Store name,DC name,Drive").replace(/^/gm, (_, at) => (at === 0 ? "," : `${at},`)),
  ])("are known by their shape as the instance: %j", async (file) => {
    expect(rowsOf(await guessed(file, {}, "--from-column and --to-column"))).toEqual(wide);
  });

  test("are not confused with a matrix whose site is called a depot", async () => {
    const distances = "Kunde,Lager,Werk\nA,5,43\nB,44,6\nC,90,66\n";
    expect(rowsOf(await read(clients, { distances }))).toEqual(wide);
    await guessed(distances, {}, "--format matrix");
  });

  test("are not taken for points where each row repeats its client's coordinates", async () => {
    const file = pairs("customer,depot,distance,lat,lon", (k) => `,5${k}.5,1.5`);
    expect(rowsOf(await read(file))).toEqual(wide);
  });

  test("give the demands under a name in another language, and leave a pair's cost alone", async () => {
    const file = pairs("Kunde,Lager,Entfernung,Bedarf,Kosten", (k) => `,${k + 1},7`);
    const data = await guessed(file, {}, "--demand-column");
    expect([rowsOf(data), listed(data.demands), data.openingCosts]).toEqual([wide, [1, 2, 3], undefined]);
  });
});

describe("points", () => {
  test.each(["Ort;Breite;Länge", "ciudad;latitud;longitud", "名前;緯度;経度"])(
    "are in degrees under %s",
    async (header) => {
      const data = await read(`${header}\nLeeds;53,8;-1,55\nYork;53,96;-1,08\n`);
      expect([rowsOf(data)[0][1], data.warnings]).toEqual([expect.closeTo(35.576, 2), []]);
    },
  );

  test.each([
    "id,x,y,demand\nTotal,,,5\nA,0,0,2\nB,3,4,3\n",
    "id,x,y,demand\nA,0,0,2\nB,3,4,3\nИтого,3,4,5\n",
  ])("lose their row of totals: %j", async (file) => {
    expect((await guessed(file, {}, "holds totals")).clientIds).toEqual(["A", "B"]);
  });
});

describe("margins", () => {
  const full =
    "id,N,S,Annual demand (t)\nA,5,43,1\nB,44,6,2\nC,90,66,3\nCapacity,7,8,\nFixed cost,10,20,\nMust open,no,yes,\n";
  const flags = {
    demandColumn: "Annual demand",
    capacityColumn: "capacity",
    openingCostColumn: "fixed cost",
    mustOpenColumn: "must open",
  };
  const pairs = [
    "from,to,km,annual_demand,capacity,fixed cost,must open",
    ...[
      "A,N,5,1,7,10,no",
      "A,S,43,,8,20,yes",
      "B,N,44,2,7,10,",
      "B,S,6,2,8,20,",
      "C,N,90,3,7,10,",
      "C,S,66,3,8,20,",
    ],
  ].join("\n");
  const termsOf = (data: Awaited<ReturnType<typeof read>>) => [
    rowsOf(data),
    ...[data.demands, data.capacities, data.openingCosts, data.mustOpen].map(listed),
  ];
  const expected = [wide, [1, 2, 3], [7, 8], [10, 20], [1]];

  test.each([
    ["a matrix", full, matrix],
    ["a further matrix", clients, { distances: full }],
    ["a further matrix beside sites", clients, { distances: full, sites: "id\nN\nS\n" }],
    ["a from-to table", pairs, {}],
    ["a further from-to table", clients, { distances: pairs }],
  ])("of %s give the demands and the sites' terms", async (_, file, options) => {
    expect(termsOf(await guessed(file, options, "--capacity-column", flags))).toEqual(expected);
  });

  test.each([
    ["Bedarf", "Kapazität", "Fixkosten"],
    ["Demanda (t)", "CAPACIDAD", "Costo fijo"],
    ["Quantite", "Capacité", "Coût fixe"],
    ["需求量", "容量", "固定成本"],
    ["Households", "Supply", "Opening costs"],
  ])("may be called %s, %s and %s, and come first", async (demand, capacity, cost) => {
    const file = `id,${demand},N,S\n${cost},,10,20\n${capacity},,7,8\nA,1,5,43\nB,2,44,6\nC,3,90,66\n`;
    expect(termsOf(await guessed(file, matrix, "--demand-column")).slice(0, 4)).toEqual(expected.slice(0, 4));
  });

  test.each([
    ["id,DC1,DC2,DC3,Kereslet\nA,5,43,7,1\nB,44,6,8,2\n", "Kereslet"],
    [",Ely,Rye,Wye,Beds\nEly,0,7,8,1\nRye,7,0,9,2\nWye,8,9,0,3\n", "Beds"],
  ])("of an unknown name are suspected in %j", async (file, demandColumn) => {
    expect((await guessed(file, matrix, "--demand-column")).space.siteCount).toBe(4);
    const data = await read(file, { ...matrix, demandColumn });
    expect([data.space.siteCount, data.demands?.[1], data.warnings]).toEqual([3, 2, []]);
  });

  test("may come before the labels", async () => {
    const data = await guessed(
      "Demand,N,S,customer\n1,5,43,A\n2,44,6,B\n3,90,66,C\n",
      matrix,
      "--demand-column",
    );
    expect([rowsOf(data), listed(data.demands), data.clientIds]).toEqual([wide, [1, 2, 3], ["A", "B", "C"]]);
  });

  test("show that a transportation tableau has the sites in its rows", async () => {
    const data = await guessed(
      ",A,B,C,Supply\nN,5,44,90,7\nS,43,6,66,8\nDemand,1,2,3,\n",
      matrix,
      "read as the sites",
    );
    expect(termsOf(data).slice(0, 3)).toEqual(expected.slice(0, 3));
  });

  test.each([
    ",A,B,C,demand\nA,0,7,8,1\nB,7,0,9,2\nC,8,9,0,3\n",
    ",demand,C,B,A\nA,1,8,7,0\nB,2,9,0,7\nC,3,0,9,8\n",
    ",C,B,A\nDemand,3,2,1\nA,8,7,0\nB,9,0,7\nC,0,9,8\n",
  ])("leave a square matrix square: %j", async (file) => {
    const data = await guessed(file, {}, "--demand-column", { demandColumn: "demand" });
    expect([rowsOf(data), listed(data.demands), data.sameSites]).toEqual([triangle, [1, 2, 3], true]);
  });

  test.each([
    "id,N,S,Total\nA,5,43,48\nB,44,6,50\nC,90,66,156\nGrand Total,139,115,254\n",
    "id,N,S,Yhteensä\nA,5,43,48\nB,44,6,50\nC,90,66,156\nYhteensä,139,115,254\n",
    "id,Summe,N,S\nGesamt,254,139,115\nA,48,5,43\nB,50,44,6\nC,156,90,66\n",
    "id,Region,N,S,Remarks\nA,North,5,43,\nB,North,44,6,checked\nC,South,90,66,\n",
    "id,N,S,Min\nA,5,43,5\nB,44,6,6\nC,90,66,66\nAverage,46.3,38.3,\n",
    "id,lat,lon,N,S\nA,1,-2,5,43\nB,3,-4,44,6\nC,5,-6,90,66\n",
  ])("that only sum up or describe are left out: %j", async (file) => {
    expect(rowsOf(await guessed(file, matrix, "rename it"))).toEqual(wide);
  });

  test.each([
    ["id,N,S\nA,5,43\nB,44,6\nMax,1,66\n", matrix, 3, 2],
    [",Shell,Total\nShell,0,4\nTotal,4,0\n", matrix, 2, 2],
    ["id,Cost DC1,Cost DC2\nDemand 1,5,43\nDemand 2,44,6\n", matrix, 2, 2],
    [clients, { sites: "id\nN\nCap\n", distances: "id,N,Cap\nA,5,43\nB,44,6\nC,90,66\n" }, 3, 2],
    ["source,target,weight\nA,N,5\nB,N,4\n", {}, 2, 1],
  ])("are not places that have such names: %j", async (file, options, clientCount, siteCount) => {
    const data = await read(file, options);
    expect([data.space, data.demands, data.warnings]).toMatchObject([
      { clientCount, siteCount },
      undefined,
      [],
    ]);
  });

  test("yield to a table, and are not taken from a column that varies by pair", async () => {
    const own = await guessed("id,demand\nA,9\nB,9\nC,9\n", { distances: full }, "given elsewhere too");
    expect(listed(own.demands)).toEqual([9, 9, 9]);
    const varying = "from,to,km,volume\nA,N,5,1\nA,S,4,2\nB,N,3,4\n";
    expect((await guessed(varying, {}, "several values")).demands).toBeUndefined();
    await expect(read(varying, { demandColumn: "volume" })).rejects.toThrow(
      'line 3: Column "volume" has several values for "A"',
    );
  });

  test.each([
    ["id,N,Demand 2023,Demand 2024\nA,5,1,2\n", "Name one with --demand-column"],
    ["id,N,S,Demand\nA,5,4,1\nB,3,2,\n", '"Demand" has no figure for client "B"'],
  ])("that are unclear are refused: %j", (file, message) =>
    expect(read(file, matrix)).rejects.toThrow(message),
  );

  test("serve each type of the multi-capacitated problem", async () => {
    const file = sourceOf("id,N,S,kg,m3\nA,5,43,1,2\nB,44,6,3,4\nmax kg,7,8,,\nmax m3,9,10,,\n");
    const options = { ...matrix, p: 1, demandColumn: "kg,m3", capacityColumn: "max kg,max m3" };
    const { data, warnings } = await readInstance("mccp", file, options);
    expect(data).toMatchObject({
      demands: Float64Array.of(1, 2, 3, 4),
      capacities: Float64Array.of(7, 9, 8, 10),
    });
    expect(warnings).toEqual([]);
  });
});

describe("ids", () => {
  test.each([
    "id,n,s\na,5,43\nb,44,6\nc,90,66\n",
    "from,to,km\nA,N,5\na,S,43\nB,n,44\nB,S,6\nC.,N,90\nc,s,66\n",
  ])("in another case are the same: %j", async (distances) => {
    const data = await guessed(clients, { sites: "id\nN\nS\n", distances }, '"a" for "A"');
    expect(rowsOf(data)).toEqual(wide);
  });

  test("lose their leading zeros and gain blanks in spreadsheets", async () => {
    const data = await guessed(
      "from,to,km\n007,New York,5\n7,S,43\n8,New  York,44\n8.0,S,6\n",
      {},
      '"7" for "007"',
    );
    expect(rowsOf(data)).toEqual(wide.slice(0, 2));
  });

  test("that differ in case and in their distances are two places", async () => {
    const data = await guessed("from,to,km\nX,n,5\nX,N,43\nY,n,44\nY,N,6\n", {}, "kept apart");
    expect(rowsOf(data)).toEqual(wide.slice(0, 2));
  });

  test.each([
    ["name,x,y\nYork,1,1\nYork,2,2\nYork (2),3,3\n,4,4\n", ["York", "York (3)", "York (2)", "(1)"]],
    ["city,x,y\nYork,1,1\nYork,2,2\nYork,3,3\n", undefined],
  ])("that repeat in %j", async (file, ids) => {
    expect((await guessed(file, {}, "--id-column")).clientIds).toEqual(ids);
  });
});

describe("half a matrix", () => {
  const halves = [
    ",A,B,C\nA,0,7,8\nB,,0,9\nC,,,0\n",
    ",A,B,C\nA,-,,\nB,7,-,\nC,8,9,-\n",
    ",A,B,C\nA,0,0,0\nB,7,0,0\nC,8,9,0\n",
    ",B,C\nA,7,8\nB,,9\n",
    "0,,\n7,0,\n8,9,0\n",
    ",A,B,C\nA,0\nB,7,0\nC,8,9,0\n",
    ",A,B,C\nA\nB,7\nC,8,9\n",
    ",A,B,C\nA,0,7,8\nB,0,9\nC,0\n",
    "0\n7 0\n8 9 0\n",
    "0 7 8\n0 9\n0\n",
    "from,to,km\nA,B,7\nC,A,8\nB,C,9\n",
  ];

  test.each([...halves, "0 7 8\n0 0 9\n0 0 0\n"])(
    "as further distances is mirrored: %j",
    async (distances) => {
      expect(rowsOf(await guessed(clients, { distances }, "--symmetric", { symmetric: true }))).toEqual(
        triangle,
      );
    },
  );

  test.each(halves.slice(0, -1))("as the instance is mirrored: %j", async (file) => {
    expect(rowsOf(await guessed(file, matrix, "--symmetric", { symmetric: true }))).toEqual(triangle);
  });

  test("with pairs missing stays as it is", async () => {
    const distances = "from,to,km\nA,B,7\nB,C,9\nC,C,0\nA,A,0\n";
    const data = await guessed(clients, { distances }, "--symmetric", { symmetric: false });
    expect(rowsOf(data)[1]).toEqual([no, 0, 9]);
  });
});

describe("degrees", () => {
  test.each([
    ["x,y\n-122.4,37.8\n-74.0,40.7\n", "--metric haversine"],
    ["easting,northing\n-122.4,37.8\n139.7,-35.7\n", "--metric haversine"],
    ["x,y\n37.8,-122.4\n40.7,-74.1\n", "--latitude-column"],
  ])("are suspected in %j", (file, remedy) => guessed(file, {}, remedy, { metric: "euclidean" }));

  test.each([
    "x,y\n0.1,0.9\n0.7,0.3\n",
    "x,y\n10,60\n11,61\n",
    "x,y\n1.5,80.5\n70.5,2.5\n",
    "x,y\n500.5,60.5\n510.5,61.5\n",
  ])("are not suspected in %j", async (file) => expect((await read(file)).warnings).toEqual([]));

  const map = (crs: unknown, ...points: number[][]) =>
    JSON.stringify({
      type: "FeatureCollection",
      crs: typeof crs === "string" ? { type: "name", properties: { name: crs } } : crs,
      features: points.map((coordinates) => ({ type: "Feature", geometry: { type: "Point", coordinates } })),
    });

  test.each([
    ["EPSG:7844", [151.2, -33.9], "haversine", 1],
    ["urn:ogc:def:crs:EPSG::4647", [32_500_000, 5_700_000], "euclidean", 0],
    ["urn:ogc:def:crs:EPSG:6.6:4326", [8, 47], "haversine", 0],
    [{ type: "EPSG", properties: { code: 2056 } }, [8, 47], "euclidean", 0],
    ["EPSG:3857", [900_000, 6_000_000], "euclidean", 1],
    ["http://www.opengis.net/def/crs/EPSG/0/4283", [151.2, -33.9], "haversine", 1],
    ["urn:ogc:def:crs:OGC:1.3:CRS83", [-74.1, 40.7], "haversine", 1],
    ["NAD27", [-74.1, 40.7], "haversine", 1],
    ["WGS 84", [8, 47], "haversine", 0],
    ["+init=epsg:2056", [8, 47], "euclidean", 0],
    ["ESRI:102100", [900_000, 6_000_000], "euclidean", 1],
    ["EPSG:6668", [35.7, 139.7], "euclidean", 1],
    [{ type: "link", properties: { href: "https://example.org/epsg/2056/proj4/" } }, [8, 47], "euclidean", 0],
    [{ type: "EPSG", properties: { code: "4326" } }, [8, 47], "haversine", 0],
    [null, [8, 47], "haversine", 0],
    [null, [8, 147], "euclidean", 0],
    [undefined, [500_000, 5_700_000], "euclidean", 1],
  ])("GeoJSON in %j", async (crs, point, metric, warnings) => {
    const data = await read(map(crs, point));
    expect([data.space, data.warnings.length]).toMatchObject([{ metric }, warnings]);
  });

  test("clients and sites in two projections are refused", async () => {
    const sites = map("EPSG:25833", [400_000, 5_700_000]);
    await expect(read(map("EPSG:25832", [500_000, 5_700_000]), { sites })).rejects.toThrow(
      "Save both in one",
    );
  });
});

describe("times", () => {
  test("of hours and minutes become minutes", async () => {
    expect(
      rowsOf(await guessed("id,N,S\nA,0:05,0:43\nB,0:44,0:06\nC,1:30,1:06\n", matrix, "as minutes")),
    ).toEqual(wide);
  });

  test("that name their units become minutes", async () => {
    const file = "id,N,S\nA,5 mins,43 min\nB,PT44M,360s\nC,1 hour 30 mins,1h 6m\n";
    expect(rowsOf(await guessed(file, matrix, "as minutes"))).toEqual(wide);
    await expect(read("id,N,S\nA,5 m,43 m\n", matrix)).rejects.toThrow('found "5 m"');
  });

  test.each(["id,N,S\nA,45:10,1:05:30\n", "id,N,S\nA,5,0:43\n"])("in two notations are refused: %j", (file) =>
    expect(read(file, matrix)).rejects.toThrow("Write all as h:mm:ss, or all as minutes"),
  );
});

describe("figures beside the data", () => {
  const places = ["Leeds,62,77,3", "York,25,51,47", "Hull,82,7,78"];

  test.each(["Weight kg", "Population 2020", "Annual volume", "Number of customers", "Sales per year"])(
    "a column %s holds the demands",
    async (name) => {
      const file = [`,North,East,West,${name}`, ...places.map((row, k) => `${row},${k + 20}`)].join("\n");
      const data = await guessed(file, matrix, "was read as the demands", { demandColumn: name });
      expect(listed(data.demands)).toEqual([20, 21, 22]);
    },
  );

  test("a last row with an unknown name is doubted if it dwarfs the distances", async () => {
    const file = (last: string) => [",North,East,West", ...places, last].join("\n");
    for (const name of ["Overheads", "All"])
      await guessed(file(`${name},400,300,310`), matrix, `Row "${name}"`);
    expect((await read(file("Thurso,400,300,90"), matrix)).warnings).toEqual([]);
  });

  test("a row of means is no client", async () => {
    const data = await guessed("id,x,y\nA,100,200\nB,300,600\nAverage,200,400\n", {}, "holds means");
    expect(data.clientIds).toEqual(["A", "B"]);
  });

  test.each([
    ["NumPy", "# x y demand\n100 200 7\n300 600 8\n"],
    ["R", '"x" "y" "demand"\n"A" 100 200 7\n"B" 300 600 8\n'],
  ])("the header that %s writes stands over the right columns", async (_, file) => {
    expect(listed((await read(file, {})).demands)).toEqual([7, 8]);
  });
});
