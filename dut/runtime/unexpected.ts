import { types } from "node:util";
import { describeThrown } from "../checks/print.ts";
import { CheckFailure, Misuse } from "./errors.ts";
import { placeOf } from "./place.ts";
import type { TestFile } from "./test-file.ts";

/** Records something thrown as a failure, unless a check threw it and has recorded it already. */
export function recordThrown(file: TestFile, thrown: unknown): void {
  if (thrown instanceof CheckFailure && file.failures > 0) return;
  const isError = types.isNativeError(thrown) || thrown instanceof Error;
  const message = thrown instanceof Misuse ? thrown.message : describeThrown(thrown);
  const [headline] = message.split("\n", 1);
  file.record({
    status: "fail",
    name: `${thrown instanceof Misuse ? "wrong call" : "unexpected exception"}: ${headline}`,
    details: { message, ...(isError ? placeOf(thrown, file.options.root) : {}) },
  });
}
