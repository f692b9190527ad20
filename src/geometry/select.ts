/** Rearranges `keys[from..to)`, and `items` alongside, so that position `rank` holds what sorting would put there. */
export function selectByKey(
  keys: Float64Array,
  items: Int32Array,
  rank: number,
  from: number,
  to: number,
): void {
  let left = from;
  let right = to - 1;
  while (left < right) {
    const split = partition(keys, items, left, right);
    if (rank <= split) right = split;
    else left = split + 1;
  }
}

/** Sorts `keys[from..to)` upwards, and `items` alongside. */
export function sortByKey(keys: Float64Array, items: Int32Array, from: number, to: number): void {
  let left = from;
  let end = to;
  while (end - left > 16) {
    const split = partition(keys, items, left, end - 1) + 1;
    // Recursing into the smaller side keeps the stack shallow.
    if (split - left < end - split) {
      sortByKey(keys, items, left, split);
      left = split;
    } else {
      sortByKey(keys, items, split, end);
      end = split;
    }
  }
  for (let next = left + 1; next < end; next++) {
    const key = keys[next];
    const item = items[next];
    let slot = next;
    for (; slot > left && keys[slot - 1] > key; slot--) {
      keys[slot] = keys[slot - 1];
      items[slot] = items[slot - 1];
    }
    keys[slot] = key;
    items[slot] = item;
  }
}

/** Hoare's scheme: no key up to the returned position, which is below `right`, exceeds a key after it. */
function partition(keys: Float64Array, items: Int32Array, left: number, right: number): number {
  const pivot = keys[(left + right) >> 1];
  let low = left - 1;
  let high = right + 1;
  for (;;) {
    do low++;
    while (keys[low] < pivot);
    do high--;
    while (keys[high] > pivot);
    if (low >= high) return high;
    const key = keys[low];
    keys[low] = keys[high];
    keys[high] = key;
    const item = items[low];
    items[low] = items[high];
    items[high] = item;
  }
}
