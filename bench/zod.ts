// zod's own suite, which is written for Vitest, unchanged from its published package.
import { copyOf } from "./adopted.ts";
import type { Entrant } from "./contest.ts";

/** It needs recheck, which brings a large program of its own. */
const LEFT_OUT = "**/redos.test.ts";
const VITEST = `node_modules/.bin/vitest run --reporter=tap-flat --exclude='${LEFT_OUT}'`;

let wanted: number | undefined;

const testsIn = (tap: string): number => tap.match(/^(not )?ok \d/gm)?.length ?? 0;

/** Every run must have as many tests as the first. */
function hasPassed(tap: string): boolean {
  wanted ??= testsIn(tap);
  return wanted > 0 && testsIn(tap) === wanted && !/^not ok /m.test(tap);
}

const suite = {
  workload: "zod's suite",
  build: (): string => copyOf("zod", `src/**/*.test.ts !${LEFT_OUT}`),
};

export const ZOD: Entrant[] = [
  { ...suite, runner: "dut", command: ["make", "-s", "dut_test"], hasPassed },
  { ...suite, runner: "vitest run", command: ["sh", "-c", `exec ${VITEST}`], hasPassed },
  // Without isolation some tests fail, and by the order of its files a whole file may. No target rests on this row.
  {
    ...suite,
    runner: "vitest run --no-isolate, with failures",
    command: ["sh", "-c", `${VITEST} --no-isolate || true`],
    hasPassed: (tap) => testsIn(tap) > 0.9 * (wanted ?? 0),
  },
];
