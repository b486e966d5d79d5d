/** The arithmetic mean. */
export function mean(values: number[]): number {
  if (values.length === 0) throw new RangeError("no values");
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The smallest value, the largest, and their count. */
export function summarize(values: number[]): { count: number; min: number; max: number } {
  return { count: values.length, min: Math.min(...values), max: Math.max(...values) };
}

/** Scales values so that they add up to 1. */
export function normalize(values: number[]): number[] {
  const total = mean(values) * values.length;
  return values.map((value) => value / total);
}
