import { expect, test } from "vitest";
import { indexList, indices, mean, total } from "../../src/collections/arrays.js";
import { BinaryHeap } from "../../src/collections/binary-heap.js";
import { UnionFind } from "../../src/collections/union-find.js";
import { Random } from "../../src/runtime/random.js";

test("a heap gives out what a sorted list would, between pushes and when empty", () => {
  const random = new Random(1);
  const heap = new BinaryHeap<number>((a, b) => a < b);
  const list: number[] = [];
  for (let step = 0; step < 2000; step++) {
    if (random.next() < (step < 1000 ? 0.6 : 0.3)) {
      list.push(random.below(50));
      heap.push(list[list.length - 1]);
      list.sort((a, b) => a - b);
    } else expect(heap.pop()).toBe(list.shift());
    expect([heap.size, heap.peek()]).toEqual([list.length, list[0]]);
  }
});

test("a union-find agrees with relabelling every member", () => {
  const random = new Random(2);
  const sets = new UnionFind(60);
  let labels = indexList(60);
  for (let step = 0; step < 80; step++) {
    const [a, b] = [random.below(60), random.below(60)];
    const [kept, joined] = [labels[a], labels[b]];
    expect(sets.union(a, b)).toBe(kept !== joined);
    labels = labels.map((label) => (label === joined ? kept : label));
  }
  expect(labels.map((_, member) => sets.find(member))).toEqual(labels);
});

test("totals and means take any list of numbers", () => {
  expect([total(indices(5)), mean([1, 2, 6]), total([]), mean([])]).toEqual([10, 3, 0, NaN]);
});
