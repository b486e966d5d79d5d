import type { Built, CBuilder } from "../c/builder.ts";
import type { Test } from "../plan/test.ts";
import type { JobSlots } from "./job-slots.ts";

/** Builds the C and C++ files among some tests, as many at once as the slots allow. The results are in their order. */
export async function buildAhead(
  builder: CBuilder,
  tests: Test[],
  slots: JobSlots,
  interrupt: AbortSignal,
): Promise<Built[]> {
  const waiting = tests.filter(({ isCompiled }) => isCompiled);
  const builds: Promise<Built>[] = [];
  let running = 0;
  let wake = (): void => {};
  const ended = (): void => {
    running--;
    wake();
  };
  for (const { path } of waiting) {
    while (running >= slots.size) {
      slots.grow(() => wake());
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
    if (interrupt.aborted) break;
    running++;
    builds.push(builder.build(path).finally(ended));
  }
  slots.shrink(running);
  return Promise.all(builds).finally(() => slots.close());
}
