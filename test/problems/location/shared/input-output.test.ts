import { describe, expect, test } from "vitest";
import { createLocation, type LocationInput } from "../../../../src/problems/location/shared/input.js";
import {
  annotateLocation,
  describeLocation,
  locationWriters,
} from "../../../../src/problems/location/shared/output.js";
import { read, rowsOf } from "./support.js";

const points = [
  [0, 0],
  [3, 4],
];

describe("a program's input", () => {
  test("may be rows, typed rows or one flat array, and is copied", () => {
    const flat = Float32Array.of(0, 0, 3, 4);
    const instances = [points, points.map((row) => Int32Array.from(row)), flat].map((each) =>
      createLocation({ points: each }),
    );
    flat.fill(9);
    for (const data of instances)
      expect(rowsOf(data)).toEqual([
        [0, 5],
        [5, 0],
      ]);
  });

  test("may be a rectangular matrix with forbidden pairs", () => {
    const data = createLocation({ distances: [[1, null, Infinity]], capacity: 4, mustOpen: [2, 2] });
    expect([rowsOf(data), [...data.capacities!], data.mustOpen, data.sameSites]).toEqual([
      [[1, Infinity, Infinity]],
      [4, 4, 4],
      [2],
      false,
    ]);
  });

  test.each<[LocationInput, string]>([
    [{}, 'Give "points" or "distances"'],
    [{ points: [] }, "There are no clients"],
    [{ points: [[0, 0], [1]] }, '"points[1]" has 1 numbers'],
    [{ points: [[0, NaN]] }, "A coordinate of client 0 is NaN"],
    [{ points: [[0, "1" as never]] }, '"points[0][1]" must be a number'],
    [{ points, sites: [[1, 2, 3]] }, '"sites" have 3'],
    [{ points, p: 0 }, "p is 0"],
    [{ points, demands: [1] }, "one demand for each of 2 clients"],
    [{ points, demands: [1, -1], ids: ["a", "b"] }, 'The demand of client "b" is -1'],
    [{ points, ids: [1, "1"] }, 'Two clients have the id "1"'],
    [{ points, mustOpen: [2] }, "the sites count from 0 to 1"],
    [{ distances: [[0, -1]] }, "from client 0 to site 1 is -1, but cannot be negative"],
    [{ points, distances: [[1]] }, "but there are 2 clients"],
  ])("fault %# is named", (input, message) => {
    expect(() => createLocation(input)).toThrow(message);
  });
});

describe("output", () => {
  const data = createLocation({ points, ids: ["a,1", "=b"], demands: [2, 3], capacity: 9, p: 1 });
  const solution = { medians: [1], assignment: [1, 1] };

  test("states the settings, and gives ids beside indices", () => {
    expect(describeLocation(data)).toEqual({ clients: 2, sites: 2, p: 1, metric: "euclidean", capacity: 9 });
    expect(annotateLocation(data, solution)).toMatchObject({
      medianIds: ["=b"],
      assignmentIds: ["=b", "=b"],
    });
    expect(annotateLocation(createLocation({ points }), solution)).toEqual(solution);
  });

  test("as CSV has a row for each client, and is an instance again", async () => {
    const text = locationWriters.csv(data, solution);
    expect(text).toBe(`id,site,distance,demand,x,y\n"a,1",'=b,5,2,0,0\n'=b,'=b,0,3,3,4\n`);
    expect(rowsOf(await read(text))).toEqual(rowsOf(data));
  });

  test("of a hierarchy has both levels", () => {
    const levels = { medians: [0, 1], assignment: [0, 1], upperMedians: [0], upperAssignment: [0, 0] };
    const [header, , second] = locationWriters.csv(createLocation({ points }), levels).split("\n");
    expect([header, second]).toEqual([
      "id,site,distance,demand,upperSite,upperDistance,x,y",
      "1,1,0,1,0,5,3,4",
    ]);
  });

  test("without coordinates is still GeoJSON", () => {
    const text = locationWriters.geojson(createLocation({ distances: [[3]] }), {
      medians: [0],
      assignment: [0],
    });
    expect(JSON.parse(text).features[0]).toMatchObject({
      geometry: null,
      properties: { site: 0, distance: 3 },
    });
  });

  test("as GeoJSON has the clients, then the open sites with their loads", () => {
    const { features } = JSON.parse(locationWriters.geojson(data, solution));
    expect(features.map((feature: { properties: object }) => feature.properties)).toEqual([
      { role: "client", id: "a,1", site: "=b", distance: 5, demand: 2 },
      { role: "client", id: "=b", site: "=b", distance: 0, demand: 3 },
      { role: "site", id: "=b", site: "=b", load: 5, capacity: 9 },
    ]);
    expect(features[2].geometry).toEqual({ type: "Point", coordinates: [3, 4] });
  });
});
