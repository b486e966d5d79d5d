import { Steps } from "../core/cases/steps.ts";
import { hasDeclarations } from "../core/cases/tree.ts";
import { Misuse } from "../core/state/errors.ts";
import type { TestFile } from "../core/state/test-file.ts";
import { tell } from "../node/driver-link.ts";

type Hook = (value?: unknown) => unknown;

/** Runs DUT_SETUP's `setup`, serves the run until the driver closes standard input, then runs `teardown`. */
export async function runSetup(file: TestFile, exports: unknown): Promise<void> {
  const { setup, teardown } = (exports ?? {}) as Record<string, Hook | undefined>;
  if (
    ![setup, teardown].every((hook) => hook === undefined || typeof hook === "function") ||
    !(setup ?? teardown)
  ) {
    throw new Misuse("the module in DUT_SETUP must export a function named setup, teardown or both");
  }
  const misspelt = Object.keys(exports as object).find(
    (name) => /^(set_?up|tear_?down)$/i.test(name) && !/^(setup|teardown)$/.test(name),
  );
  if (misspelt)
    throw new Misuse(`the module in DUT_SETUP exports ${misspelt}. The names are setup and teardown`);
  if (hasDeclarations(file))
    tell(file, { type: "run-warning", text: "the module in DUT_SETUP declares cases, which never run" });
  const steps = new Steps(file);
  file.notes.isPartial = true;
  // What setup leaves open is teardown's to close, if there is one.
  file.footer = { exit: !teardown };
  await steps.scope(async (defer) => {
    let value: unknown;
    defer("teardown", () => teardown?.(value));
    const start = async (): Promise<void> => {
      value = await setup?.();
    };
    if (!(await steps.attempt("setup", start))) return;
    tell(file, { type: "ready", environment: { ...process.env } });
    await steps.attempt(
      "while the files ran",
      () => new Promise((resolve) => process.stdin.on("end", resolve).resume()),
    );
  });
}
