import { isError } from "../checks/contents.ts";
import { describeThrown } from "../checks/print.ts";
import { CheckFailure, Misuse } from "./errors.ts";
import { placeOf } from "./place.ts";
import type { TestFile } from "./test-file.ts";

/** Records something thrown as a failure, unless a check threw it and has recorded it already. */
export function recordThrown(file: TestFile, thrown: unknown): void {
  const error = isError(thrown) ? thrown : undefined;
  if (error instanceof CheckFailure && file.failures > 0) return;
  const message = error instanceof Misuse ? error.message : describeThrown(thrown);
  const [headline] = message.split("\n", 1);
  file.record({
    status: "fail",
    name: `${error instanceof Misuse ? "wrong call" : "unexpected exception"}: ${headline}`,
    details: { message, ...(error && placeOf(error, file.options.root)) },
  });
}
