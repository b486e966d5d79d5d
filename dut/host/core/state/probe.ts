/** Gets both sides of a comparison. `site` tells it from the others of its module. */
export type Comparing = (probe: Probe, site: number, left: unknown, right: unknown) => void;

/** What the code of one module tells a search, under dut_fuzz. Each operand passes through unchanged. */
export class Probe {
  /** Set while a search runs an input. */
  static listener: Comparing | undefined;
  readonly hits: Float64Array;
  readonly #lefts: unknown[] = [];

  constructor(hits: Float64Array) {
    this.hits = hits;
  }

  left<T>(site: number, value: T): T {
    this.#lefts[site] = value;
    return value;
  }

  right<T>(site: number, value: T): T {
    Probe.listener?.(this, site, this.#lefts[site], value);
    return value;
  }
}
