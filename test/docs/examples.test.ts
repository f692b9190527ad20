import { expect, test } from "vitest";
import { scratch } from "../support/scratch.js";
import { blockStates, blocksOf, commentStates } from "./examples.js";
import { brokenLinks } from "./links.js";

const inScratch = scratch();

test("a text block is an answer only where nothing stands before it", () => {
  const page = "```sh\none\n```\n\n```text\n1\n```\n\n```sh\ntwo\n```\nA file:\n```text\n2\n```\n";
  const examples = blocksOf(page).filter(({ language }) => language === "sh");
  expect(examples.map(({ answer }) => answer)).toEqual(["1\n", undefined]);
});

test.each([
  ["Status optimal\nObjective 10\nTime … s", true],
  ["…\nObjective 10\n…", true],
  ["Objective 10", false],
  ["…\nObjective 1\n…", false],
  ["Status …\nTime … s", false],
  ["…\nObjective 10\nStatus optimal\n…", false],
])("the block %j states the output: %s", (block, states) => {
  expect(blockStates(block, "Status     optimal\n\nObjective  10\nTime       0.31 s\n")).toBe(states);
});

test("a comment states every answer of a loop", () => {
  expect(commentStates("17, 23.3…", "17\n23.333")).toBe(true);
  expect(commentStates("17", "17\n23.333")).toBe(false);
});

test("a link must lead to a file and to a heading in it", () => {
  inScratch("other.md", "# HiGHS's `own` options\n```sh\n# comment\n```\n");
  const page =
    "# Top\n[a](other.md#highss-own-options) [b](other.md#comment) [c](#top) [d](#end) ![e](no.svg)";
  expect(brokenLinks(inScratch("page.md", page))).toEqual(["other.md#comment", "#end", "no.svg"]);
});
