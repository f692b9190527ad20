type NumberArray = Float32Array | Float64Array | Int32Array | Uint8Array;

/** A typed array that grows at its end. */
export class Growing<Data extends NumberArray> {
  /** Valid up to `length`. Growth replaces it. */
  data: Data;
  length = 0;
  private readonly Type: new (
    length: number,
  ) => Data;

  constructor(Type: new (length: number) => Data) {
    this.Type = Type;
    this.data = new Type(8);
  }

  push(value: number): void {
    if (this.length === this.data.length) this.reserve(1);
    this.data[this.length++] = value;
  }

  append(values: ArrayLike<number>): void {
    this.reserve(values.length);
    this.data.set(values, this.length);
    this.length += values.length;
  }

  repeat(value: number, count: number): void {
    this.reserve(count);
    this.data.fill(value, this.length, this.length + count);
    this.length += count;
  }

  /** Removes the items at these positions, given in rising order, and closes the gaps. */
  remove(positions: ArrayLike<number>): void {
    for (let k = 0; k < positions.length; k++) {
      const end = k + 1 < positions.length ? positions[k + 1] : this.length;
      this.data.copyWithin(positions[k] - k, positions[k] + 1, end);
    }
    this.length -= positions.length;
  }

  /** The items without a copy; stale after any change. */
  view(): Data {
    return this.data.subarray(0, this.length) as Data;
  }

  copy(): Data {
    return this.data.slice(0, this.length) as Data;
  }

  /** Makes room for `extra` more items. */
  reserve(extra: number): void {
    if (this.length + extra <= this.data.length) return;
    const larger = new this.Type(Math.max(this.length + extra, 2 * this.data.length));
    larger.set(this.view());
    this.data = larger;
  }
}
