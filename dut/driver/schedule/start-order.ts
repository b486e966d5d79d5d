import { needsFirst, type PlannedTest } from "../plan/needs.ts";

/**
 * The order in which to start files side by side. A long file that starts late would end alone, so the longest go first.
 * What follows a file counts as its own time: the files that need it, and all that are in one of its `queues`.
 */
export function longestFirst(
  tests: PlannedTest[],
  timeOf: (test: PlannedTest) => number,
  queuesOf: (test: PlannedTest) => unknown[],
): PlannedTest[] {
  const queueTimes = new Map<unknown, number>();
  for (const test of tests)
    for (const queue of new Set(queuesOf(test)))
      queueTimes.set(queue, (queueTimes.get(queue) ?? 0) + timeOf(test));
  const following = new Map<PlannedTest, number>();
  const weights = new Map<PlannedTest, number>();
  for (const test of needsFirst(tests).reverse()) {
    const queued = queuesOf(test).map((queue) => queueTimes.get(queue) ?? 0);
    const weight = Math.max(timeOf(test) + (following.get(test) ?? 0), ...queued);
    weights.set(test, weight);
    for (const need of test.needs) following.set(need, Math.max(weight, following.get(need) ?? 0));
  }
  return tests.toSorted((a, b) => (weights.get(b) ?? 0) - (weights.get(a) ?? 0));
}
