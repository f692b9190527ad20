/** A priority queue. `precedes(a, b)` says whether `a` must come out before `b`. */
export class BinaryHeap<Item> {
  private readonly items: Item[] = [];
  private readonly precedes: (a: Item, b: Item) => boolean;

  constructor(precedes: (a: Item, b: Item) => boolean) {
    this.precedes = precedes;
  }

  get size(): number {
    return this.items.length;
  }

  /** The item that `pop` would return. */
  peek(): Item | undefined {
    return this.items[0];
  }

  push(item: Item): void {
    const { items, precedes } = this;
    let place = items.length;
    for (; place > 0 && precedes(item, items[(place - 1) >> 1]); place = (place - 1) >> 1) {
      items[place] = items[(place - 1) >> 1];
    }
    items[place] = item;
  }

  pop(): Item | undefined {
    const { items, precedes } = this;
    if (items.length <= 1) return items.pop();
    const first = items[0];
    const last = items[items.length - 1];
    items.pop();
    let place = 0;
    for (let child = 1; child < items.length; child = 2 * place + 1) {
      if (child + 1 < items.length && precedes(items[child + 1], items[child])) child++;
      if (!precedes(items[child], last)) break;
      items[place] = items[child];
      place = child;
    }
    items[place] = last;
    return first;
  }
}
