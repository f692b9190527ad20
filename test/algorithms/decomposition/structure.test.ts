import { expect, test } from "vitest";
import { binPacking } from "../../../models/bin-packing.js";
import {
  dantzigWolfeBound,
  findStructure,
  lagrangeanBound,
  Model,
  readModel,
  solveByBranchAndPrice,
  sum,
} from "../../../src/index.js";
import { dataFile, noData } from "../../support/data.js";
import { sourceOf } from "../../support/files.js";

const bins = () => binPacking({ capacity: 10, sizes: [6, 5] });
const byFile = (name: string, text: string) => findStructure(bins(), { decomposition: sourceOf(text, name) });
const columnsOf = (bin: number) => `used[${bin}] put[0,${bin}] put[1,${bin}]`;

test("names, constraints, both kinds of file and detection give the same blocks", async () => {
  const model = bins();
  const structures = [
    await findStructure(model, { dualize: "packed" }),
    await findStructure(model, { dualize: "packed[0], packed[1]" }),
    await findStructure(model, { dualize: model.listConstraints("packed") }),
    await byFile(
      "m.dec",
      "\\ by rows\nPRESOLVED 0\nNBLOCKS\n2\nBLOCK 1\nload(0)\nBLOCK 2\nload[1]\nMASTERCONSS\npacked[0]",
    ),
    await byFile("m.blk", `NBLOCKS 2\nBLOCK 1\n${columnsOf(0)}\nBLOCK 2\n${columnsOf(1)}\nEND`),
    await byFile(
      "m.dec",
      "\\\\ ndetectors \r\nconsDefaultMaster\r\n0\r\npresolved\r\n1\r\nnblocks\r\n2\r\nblockcons 1\r\nload[0]\r\n" +
        "blockvar 1\r\nt_used[0]\r\nblockconss 2\r\nload[1]\r\nmastercons\r\npacked[0]\r\nstaticvars\r\nlinkingvar\r\n",
    ),
    await findStructure(model),
  ];
  for (const { description, blockOfRow, blockOfColumn } of structures) {
    expect(description).toContain(
      "2 identical blocks (knapsack with an opening variable) and 2 linking rows: packed.",
    );
    expect([[...blockOfRow], [...blockOfColumn]]).toEqual([
      [-1, -1, 0, 1],
      [0, 1, 0, 1, 0, 1],
    ]);
  }
});

test("an unknown family gets a suggestion", async () => {
  await expect(findStructure(bins(), { dualize: "paked" })).rejects.toThrow('Did you mean "packed"?');
});

test("rows that leave one block are told which family to add", async () => {
  const model = bins();
  model.constrain("fleet", sum(model.listVariables("used")).le(2));
  await expect(findStructure(model, { dualize: "packed" })).rejects.toThrow(
    'still one block, as hard as the whole. Dualize "fleet" too, which leaves 2 blocks.',
  );
});

test.each([
  [
    "m.dec",
    "NBLOCKS 2\nBLOCK 1\nload[0]\nBLOCK 2\nload[1]\npacked[0]",
    /"put\[0,0\]" is in block \d.* and in block \d.*MASTERCONSS/,
  ],
  [
    "m.blk",
    "NBLOCKS 2\nBLOCK 1\nused[0]\nBLOCK 2\nused[0]",
    /"used\[0\]" is in block 1 and in block 2. List it once/,
  ],
  ["m.dec", "NBLOCKS 1\nBLOCK 1\nload[0] load[1] packed[0] packed[1]", /leaves one block.*List two or more/],
  ["m.dec", "NBLOCKS 2\nBLOCK 1\nload[7]", /"load\[7\]" is not in the model/],
  ["m.dec", "NBLOCKS 1\nBLOCK 2\nload[0]", /block 2, but NBLOCKS is 1/],
  ["m.dec", "Minimize\n obj: x", /Expected NBLOCKS/],
  ["m.dec", "", /leaves no block/],
  ["m.dec", "NBLOCKS 2\nLINKINGVARS\nused[0]", /"used\[0\]" links blocks.*Give each block a copy/],
])("a faulty file is refused with its cause (%#)", async (name, text, message) => {
  await expect(byFile(name, text)).rejects.toThrow(message);
});

test("a model without structure says so, and gets its LP bound and its optimum", async () => {
  const model = new Model();
  const take = model.binaries("take", [3]);
  model.maximize(sum(3, (k) => take(k).times(10 - 3 * k)));
  model.constrain("room", sum(3, (k) => take(k).times(4)).le(6));
  for (const bound of [lagrangeanBound, dantzigWolfeBound]) {
    expect(await bound(model)).toMatchObject({
      bound: expect.closeTo(13.5, 6),
      message: "No useful structure was detected. The bound is that of the linear relaxation.",
    });
  }
  expect(await solveByBranchAndPrice(model)).toMatchObject({ status: "optimal", objective: 10 });
});

test("a block of very many opening variables is left to the solver", async () => {
  const kindWith = async (count: number) => {
    const model = new Model();
    const [open, x, y] = ["open", "x", "y"].map((name) => model.binaries(name, [2 * count]));
    model.constrain("load", [2 * count], (k) => x(k).times(2).plus(y(k).times(3)).le(open(k).times(4)));
    model.constrain("only", [2 * count], (k) => x(k).le(open(k)));
    const rows = (first: number) =>
      Array.from({ length: count }, (_, k) => `load[${first + k}] only[${first + k}]`).join("\n");
    const decomposition = sourceOf(`NBLOCKS 2 BLOCK 1 ${rows(0)} BLOCK 2 ${rows(count)}`, "m.dec");
    return (await findStructure(model, { decomposition })).blocks[0].kind;
  };
  expect([await kindWith(5), await kindWith(600)]).toEqual(["separable", "general"]);
});

test("lazy rows are refused by name", async () => {
  const model = bins();
  model.lazy("conflicts", () => []);
  for (const method of [lagrangeanBound, dantzigWolfeBound, solveByBranchAndPrice])
    await expect(method(model)).rejects.toThrow('lazy family "conflicts"');
});

test.skipIf(noData).each([
  ["N1C1W4_M.BPP", ".dec", 41],
  ["N1C3W1_A", ".blk", 16],
  ["TEST0055", ".dec", 11],
  ["gap8_4.txt", ".dec", 1117],
  ["p1250-2", ".blk", 412],
])(
  "detection finds the linking rows of GCG's %s%s, and the optimum follows",
  async (name, ending, optimum) => {
    const model = await readModel(dataFile(`gcg/${name}.lp`));
    const result = await solveByBranchAndPrice(model, { decomposition: dataFile(`gcg/${name}${ending}`) });
    expect(result).toMatchObject({ status: "optimal", objective: optimum });
    expect((await findStructure(model)).linkingRows).toEqual(result.structure.linkingRows);
  },
);
