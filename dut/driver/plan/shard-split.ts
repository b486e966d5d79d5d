import type { PlannedTest } from "./needs.ts";
import { estimator, type Times } from "./times.ts";

/** The shard of each test, from 1. It rests on names, needs and `times` alone, so it is the same everywhere. */
export function split(tests: PlannedTest[], count: number, times: Times): Map<PlannedTest, number> {
  const groups = new Map(tests.map((test) => [test, [test]]));
  for (const test of tests) {
    for (const need of test.needs) {
      const pair = [test, need].map((member) => groups.get(member) ?? []);
      const [own = [], other = []] = pair.sort((a, b) => a.length - b.length);
      if (own === other) continue;
      other.push(...own);
      for (const member of own) groups.set(member, other);
    }
  }
  const timeOf = estimator(tests, times);
  const weighed = [...new Set(groups.values())].map((group) => ({
    group,
    time: group.reduce((sum, test) => sum + timeOf(test), 0),
  }));
  const loads = Array.from({ length: Math.min(count, tests.length) }, () => 0);
  const shards = new Map<PlannedTest, number>();
  for (const { group, time } of weighed.sort((a, b) => b.time - a.time)) {
    const lightest = loads.indexOf(Math.min(...loads));
    loads[lightest] = (loads[lightest] ?? 0) + time;
    for (const test of group) shards.set(test, lightest + 1);
  }
  return shards;
}
