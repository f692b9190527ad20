/** Bounds that cannot all hold: term k is at least `values[k]`. The first two are watched. */
export interface Nogood {
  readonly terms: number[];
  readonly values: number[];
  /** The decision levels that it spanned when it was learned. Those of few levels prune most. */
  readonly levels: number;
}

interface Bounds {
  work: number;
  raise(term: number, value: number, reason: Nogood): void;
}

/** With more nogoods than this, the worse half is forgotten at the next restart. */
const capacity = 8000;

/** Nogoods over integer terms, propagated by two watched bounds each (Moskewicz et al. 2001). */
export class Nogoods {
  private readonly bounds: Float64Array;
  private all: Nogood[] = [];
  private readonly watching: (Nogood[] | undefined)[];

  /** `bounds` is the live array of each term's least value. */
  constructor(bounds: Float64Array) {
    this.bounds = bounds;
    this.watching = new Array(bounds.length).fill(undefined);
  }

  add(nogood: Nogood): void {
    if (nogood.terms.length < 2) return;
    this.all.push(nogood);
    this.watch(nogood.terms[0], nogood);
    this.watch(nogood.terms[1], nogood);
  }

  /** To be called only while there are no decisions. */
  forgetWorst(): void {
    if (this.all.length <= capacity) return;
    const kept = this.all.toReversed().sort((a, b) => a.levels - b.levels);
    this.all = [];
    this.watching.fill(undefined);
    for (const nogood of kept.slice(0, capacity / 2)) this.add(nogood);
  }

  /** After a term has risen, rules out the last bound of each nogood that has only one left. Returns one that has none. */
  follow(term: number, domain: Bounds): Nogood | undefined {
    const { bounds } = this;
    const list = this.watching[term];
    if (!list) return undefined;
    for (let place = list.length - 1; place >= 0; place--) {
      const nogood = list[place];
      const { terms, values } = nogood;
      if (terms[0] === term) swap(nogood, 0, 1);
      domain.work += 4;
      if (bounds[term] < values[1] || -bounds[terms[0] ^ 1] < values[0]) continue;
      let open = 2;
      while (open < terms.length && bounds[terms[open]] >= values[open]) open++;
      domain.work += open;
      if (open < terms.length) {
        swap(nogood, 1, open);
        this.watch(terms[1], nogood);
        list[place] = list[list.length - 1];
        list.pop();
      } else if (bounds[terms[0]] >= values[0]) return nogood;
      else domain.raise(terms[0] ^ 1, 1 - values[0], nogood);
    }
    return undefined;
  }

  private watch(term: number, nogood: Nogood): void {
    this.watching[term] ??= [];
    this.watching[term].push(nogood);
  }
}

function swap({ terms, values }: Nogood, a: number, b: number): void {
  const term = terms[a];
  const value = values[a];
  terms[a] = terms[b];
  values[a] = values[b];
  terms[b] = term;
  values[b] = value;
}
