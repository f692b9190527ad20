/** The order of decisions. The columns of each conflict move to its front (Ryan 2004; Biere and Fröhlich 2015). */
export class DecisionQueue {
  /** Each column's neighbours towards the back and the front, or −1. */
  private readonly behind: Int32Array;
  private readonly ahead: Int32Array;
  /** When each column last came to the front; 0 for one that is not in the queue. */
  private readonly stamps: Float64Array;
  private front = -1;
  /** All columns ahead of this one are fixed. */
  private cursor = -1;
  private time = 0;

  /** `order` has the first decision first. */
  constructor(columnCount: number, order: Int32Array) {
    this.behind = new Int32Array(columnCount).fill(-1);
    this.ahead = new Int32Array(columnCount).fill(-1);
    this.stamps = new Float64Array(columnCount);
    for (const column of order.toReversed()) this.toFront(column);
  }

  /** The first column that is not fixed, or −1. */
  next(domain: { isFixed(column: number): boolean }): number {
    while (this.cursor >= 0 && domain.isFixed(this.cursor)) this.cursor = this.behind[this.cursor];
    return this.cursor;
  }

  /** To be told of each column that is set free again. */
  release(column: number): void {
    if (this.stamps[column] > (this.cursor < 0 ? 0 : this.stamps[this.cursor])) this.cursor = column;
  }

  /** Moves columns to the front, keeping their order. */
  promote(columns: number[]): void {
    for (const column of columns.sort((a, b) => this.stamps[a] - this.stamps[b])) this.toFront(column);
  }

  private toFront(column: number): void {
    const { behind, ahead, front } = this;
    if (column !== front) {
      if (ahead[column] >= 0) behind[ahead[column]] = behind[column];
      if (behind[column] >= 0) ahead[behind[column]] = ahead[column];
      if (front >= 0) ahead[front] = column;
      behind[column] = front;
      ahead[column] = -1;
    }
    this.front = this.cursor = column;
    this.stamps[column] = ++this.time;
  }
}
