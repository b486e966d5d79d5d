// TESTRUN: one check for a command's end and its two streams.
import { constants } from "node:os";
import { types } from "node:util";
import { ProcessOutput, ProcessPromise } from "zx/core";
import { losslessText } from "../../../shared/text/lossless.ts";
import { requireOptions, wrongArgument } from "../../core/checks/arguments.ts";
import { buildCheck, type Finding } from "../../core/checks/define.ts";
import { stringFinding } from "../../core/checks/equality.ts";
import { signalName } from "../../core/checks/signal-catch.ts";
import { type CommandResult, type ResultFields, resultFields } from "../../core/values/command-result.ts";
import { Matcher } from "../../core/values/matcher.ts";
import { print } from "../../core/values/print.ts";
import { endOf } from "./follow.ts";
import { pasteable, streamLines } from "./paste.ts";
import { partsOf, sourcesOf } from "./zx-parts.ts";

/** What `TESTRUN` wants of a command. A stream that is not named may hold anything. */
export interface ExpectedRun {
  /** The exit status. The default is 0. */
  exitCode?: number | RegExp | Matcher<number>;
  /** The signal that ends the command, such as "SIGABRT". The default is none. */
  signal?: `SIG${string}` | null | RegExp | Matcher<string>;
  /** All of its standard output, as text or bytes; a pattern that is found in it; or a matcher. */
  stdout?: string | Uint8Array | RegExp | Matcher<string>;
  /** The same for its standard error. */
  stderr?: string | Uint8Array | RegExp | Matcher<string>;
}

type Field = keyof ExpectedRun;

const isOutput = (value: unknown): boolean => typeof value === "string" || types.isUint8Array(value);
const PLAIN_VALUES: Record<Field, [wanted: string, test: (value: unknown) => boolean]> = {
  exitCode: ["a status from 0 to 255", (value) => value === ((value as number) & 255)],
  signal: [
    "the name of a signal, null",
    (value) => value === null || Object.hasOwn(constants.signals, String(value)),
  ],
  stdout: ["a string, bytes", isOutput],
  stderr: ["a string, bytes", isOutput],
};

function requireExpectation(expected: ExpectedRun): void {
  requireOptions("the expectation", expected, Object.keys(PLAIN_VALUES));
  // A matcher, a pattern or a result has no field that would be checked.
  if (![Object.prototype, null].includes(Object.getPrototypeOf(expected)))
    throw wrongArgument("the expectation", "a plain object, such as { stdout: … }", expected);
  for (const [field, value] of Object.entries(expected)) {
    const [wanted, isPlain] = PLAIN_VALUES[field as Field];
    if (!(value instanceof Matcher) && !types.isRegExp(value) && !isPlain(value))
      throw wrongArgument(field, `${wanted}, a pattern or a matcher`, value);
  }
}

function closeInput(command: ProcessPromise): void {
  const { _snapshot: options, _zurk: start, _stdin: inlet } = partsOf(command);
  // A stream listens for this on whatever it is piped to.
  if (options.input || inlet.listenerCount("unpipe") > 0) return;
  if (command.child) command.stdin?.end();
  else if (options.stdio === "pipe") (start ?? options).stdio = ["ignore", "pipe", "pipe"];
  else options.ee.once("start", () => setImmediate(() => command.stdin?.end()));
}

function mismatch(field: Field, actual: string | number | null, wanted: unknown): Finding {
  const unlike = (expected: string, why = ""): Finding => ({
    message: `${field} is not as expected${why && `: ${why}`}`,
    actual: print(actual),
    expected,
  });
  if (wanted instanceof Matcher) {
    const why = wanted.mismatch(actual);
    return why === undefined ? undefined : unlike(wanted.description, why);
  }
  if (types.isRegExp(wanted))
    return actual !== null && String(actual).search(wanted) >= 0 ? undefined : unlike(`a match of ${wanted}`);
  const value = types.isUint8Array(wanted) ? losslessText(Buffer.from(wanted)) : wanted;
  if (actual === value) return undefined;
  if (field === "signal" || typeof actual !== "string") return unlike(print(value));
  const finding = stringFinding(actual, String(value));
  return { ...finding, message: `${field} is not as expected: ${finding?.message}` };
}

/** What a shell means by a status, if it stands for a program that did not come to an end of its own. */
function meaningOf(status: number | null): string | undefined {
  if (status === 126 || status === 127) return "a program that could not start";
  const signal = signalName(Number(status) - 128);
  return (
    signal &&
    `a program that ${signal} killed. To see the signal itself, put exec before the program, outside any pipeline`
  );
}

function wrongEnd({ exitCode, signal, error }: ResultFields, expected: ExpectedRun): Finding {
  if (error) return { message: "the command could not run" };
  const bySignal = mismatch("signal", signal, expected.signal ?? null);
  if (bySignal || (signal && !("exitCode" in expected))) return bySignal;
  const wanted = expected.exitCode ?? 0;
  const byStatus = mismatch("exitCode", exitCode, wanted);
  if (byStatus || wanted === exitCode || !meaningOf(exitCode)) return byStatus;
  return { message: `the status ${exitCode} passes only if exitCode is that number` };
}

function judgeResult(result: ProcessOutput, expected: ExpectedRun, shown: () => string[]): Finding {
  const fields = resultFields(result as unknown as CommandResult);
  const end = wrongEnd(fields, expected);
  const wrongStreams = (["stdout", "stderr"] as const).flatMap((stream) => {
    const finding = stream in expected && mismatch(stream, fields[stream], expected[stream]);
    return finding ? { stream, finding } : [];
  });
  const [first] = wrongStreams;
  const finding = end ?? first?.finding;
  if (!finding) return undefined;
  const meaning = meaningOf(fields.exitCode);
  const lines = [
    finding.message,
    ...wrongStreams.slice(end ? 0 : 1).map(({ stream }) => `${stream} is not as expected either`),
    ...shown(),
    `it ${endOf(result)}${meaning ? `, which a shell gives for ${meaning}` : ""}`,
    ...(["stdout", "stderr"] as const).flatMap((stream) =>
      !end && stream === first?.stream ? [] : streamLines(stream, fields[stream]),
    ),
  ];
  return { ...finding, message: lines.join("\n") };
}

async function judgeCommand(command: ProcessPromise, expected: ExpectedRun): Promise<Finding> {
  const sources = sourcesOf(command);
  for (const each of [...sources, command]) closeInput(each);
  // A result that came before this call may have been a rejection.
  const result = await command
    .nothrow()
    .quiet()
    .run()
    .catch((thrown: ProcessOutput) => thrown);
  const shown = (): string[] => [`command: ${pasteable(command, sources)}`];
  // zx passes on the failure of a source only while the command after it still runs.
  const ends = await Promise.allSettled(sources);
  const failed = sources.find((_, index) => ends[index]?.status === "rejected");
  if (result.ok && failed?.output)
    return { message: [`${failed.cmd} ${endOf(failed.output)}`, ...shown()].join("\n") };
  return judgeResult(result, expected, shown);
}

type Subject = ProcessPromise | ProcessOutput;

const run = buildCheck((subject: Subject, expected: ExpectedRun = {}): Promise<Finding> => {
  if (!(subject instanceof ProcessPromise || subject instanceof ProcessOutput))
    throw wrongArgument("the command", 'made by the $ of "dut/shell", as in $`./calc 1 2`', subject);
  requireExpectation(expected);
  return subject instanceof ProcessPromise
    ? judgeCommand(subject, expected)
    : Promise.resolve(judgeResult(subject, expected, () => []));
});

type RunCheck = (
  description: string,
  command: ProcessPromise | ProcessOutput,
  expected?: ExpectedRun,
) => Promise<ProcessOutput>;

function givingResult(check: typeof run.check): RunCheck {
  return (description, command, expected) => {
    const result = check(description, command, expected).then(
      () => (command instanceof ProcessPromise ? command.output : command) as ProcessOutput,
    );
    // The failure is on record, whether the test awaits this or not.
    result.catch(() => {});
    return result;
  };
}

/**
 * Holds when a command ends as expected, and prints what is expected. By default it must exit with status 0.
 * Its input is closed, unless it is given one. Gives the command's result.
 *
 * @param description Names the check.
 * @param command A command of `$`, not awaited.
 * @param expected Optional: any of `exitCode`, `signal`, `stdout` and `stderr`, each a value, a pattern or a matcher.
 * @example
 * await TESTRUN("adds", $`./calc add 2 3`, { stdout: "5\n" });
 * await TESTRUN("needs numbers", $`./calc add`, { exitCode: 2, stderr: /usage/ });
 */
export const TESTRUN: RunCheck = givingResult(run.check);

/**
 * Like `TESTRUN`, but only warns.
 *
 * @param description Names the check.
 * @param command A command of `$`, not awaited.
 * @param expected Optional: any of `exitCode`, `signal`, `stdout` and `stderr`, each a value, a pattern or a matcher.
 * @example
 * await TESTRUN_WARN("is silent", $`./calc add 2 3`, { stderr: "" });
 */
export const TESTRUN_WARN: RunCheck = givingResult(run.warn);
