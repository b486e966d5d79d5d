import { FAIL_REACHED } from "../../../protocol/events.ts";
import type { Expected, Given, MatcherFor } from "../values/matcher.ts";
import { requireString } from "./arguments.ts";
import { buildCheck, guarded, type Twins } from "./define.ts";
import { judgeDifferentStrings, judgeEqual, judgeEqualStrings, judgeNotEqual } from "./equality.ts";
import { type ExpectedException, judgeException } from "./exceptions.ts";
import { judgeFailure } from "./expect-failure.ts";
import { expressionOf, judgeExpression } from "./expression.ts";
import { type FloatOptions, type Floats, judgeClose, judgeNotClose } from "./floats.ts";
import type { Format } from "./format.ts";
import { judgeMatch } from "./matching.ts";
import { type ExpectedSignal, judgeSignal, type SignalSubject } from "./signals.ts";

type PlainCheck = (description: string) => boolean;
type MatchCheck = <T>(description: string, actual: T, matcher: MatcherFor<Given<T>>) => boolean;
type ExpressionCheck = (expression: unknown, description?: string) => boolean;
type FloatCheck = (
  description: string,
  actual: Floats,
  expected: Floats,
  options?: FloatOptions | Format<number>,
) => boolean;
type StringCheck = (description: string, actual: string, expected: string) => boolean;
type SignalCheck = (description: string, subject: SignalSubject, signal: ExpectedSignal) => Promise<boolean>;

interface EqualityCheck {
  <T>(description: string, actual: T, expected: T, format?: Format<T>): boolean;
  <T>(description: string, actual: T, expected: Expected<Given<T>>): boolean;
}

interface FailureCheck {
  (description: string, subject: () => PromiseLike<unknown>): Promise<boolean>;
  (description: string, subject: () => unknown): boolean;
}

interface ExceptionCheck {
  (description: string, subject: () => never, expected: ExpectedException): boolean;
  (description: string, subject: () => PromiseLike<unknown>, expected: ExpectedException): Promise<boolean>;
  (description: string, subject: () => unknown, expected: ExpectedException): boolean;
}

// A fatal signal has its answer at once, but callers get a promise whatever the signal.
function promising(check: (...args: Parameters<SignalCheck>) => boolean | Promise<boolean>): SignalCheck {
  return (...args) => Promise.resolve(check(...args));
}

// The one check whose description comes last, since the expression can stand for it.
function expressive(check: typeof expression.check): ExpressionCheck {
  return (value, description) => {
    const written = expressionOf(value);
    if (description !== undefined)
      guarded(() => requireString("CHECK's second argument, its description,", description));
    return check(description ?? written.text, value, written);
  };
}

const expression = buildCheck(judgeExpression);
const match = buildCheck(judgeMatch);
const failure = buildCheck(judgeFailure) as Twins<FailureCheck>;
const pass = buildCheck(() => undefined);
const fail = buildCheck(() => ({ message: FAIL_REACHED }));
const equal = buildCheck(judgeEqual);
const notEqual = buildCheck(judgeNotEqual);
const close = buildCheck(judgeClose);
const notClose = buildCheck(judgeNotClose);
const equalStrings = buildCheck(judgeEqualStrings);
const differentStrings = buildCheck(judgeDifferentStrings);
const signal = buildCheck(judgeSignal);
const exception = buildCheck(judgeException) as Twins<ExceptionCheck>;

/**
 * Always holds.
 *
 * @param description Names the check in the report.
 * @example
 * PASS("the server has started");
 */
export const PASS: PlainCheck = pass.check;

/**
 * Like `PASS`, but only warns.
 * @param description Names the check in the report.
 * @example
 * PASS_WARN("the server has started");
 */
export const PASS_WARN: PlainCheck = pass.warn;

/**
 * Never holds.
 *
 * @param description Names the check in the report.
 * @example
 * if (!user) FAIL("the user is found");
 */
export const FAIL: PlainCheck = fail.check;

/**
 * Like `FAIL`, but only warns.
 * @param description Names the check in the report.
 * @example
 * if (!user) FAIL_WARN("the user is found");
 */
export const FAIL_WARN: PlainCheck = fail.warn;

/**
 * Holds when the two values are equal by content.
 *
 * @param description Names the check in the report.
 * @param actual The value that the code gave.
 * @param expected The value that it should be. Any part of it may be a matcher.
 * @param format How a failure prints the values: a printf form such as `"%x"`, or a function.
 * @example
 * TESTEQ("splits at commas", "a,b".split(","), ["a", "b"]);
 */
export const TESTEQ: EqualityCheck = equal.check;

/**
 * Like `TESTEQ`, but only warns.
 * @param description Names the check in the report.
 * @param actual The value that the code gave.
 * @param expected The value that it should be. Any part of it may be a matcher.
 * @param format How a failure prints the values: a printf form such as `"%x"`, or a function.
 * @example
 * TESTEQ_WARN("splits at commas", "a,b".split(","), ["a", "b"]);
 */
export const TESTEQ_WARN: EqualityCheck = equal.warn;

/**
 * Holds when the two values differ in content.
 *
 * @param description Names the check in the report.
 * @param actual The value that the code gave.
 * @param expected A value that it must not be.
 * @param format How a failure prints the values: a printf form such as `"%x"`, or a function.
 * @example
 * TESTNE("each id is new", newId(), newId());
 */
export const TESTNE: EqualityCheck = notEqual.check;

/**
 * Like `TESTNE`, but only warns.
 * @param description Names the check in the report.
 * @param actual The value that the code gave.
 * @param expected A value that it must not be.
 * @param format How a failure prints the values: a printf form such as `"%x"`, or a function.
 * @example
 * TESTNE_WARN("each id is new", newId(), newId());
 */
export const TESTNE_WARN: EqualityCheck = notEqual.warn;

/**
 * Holds when the numbers, or all elements of the arrays, are within epsilon.
 *
 * @param description Names the check in the report.
 * @param actual A number, or an array of numbers.
 * @param expected The same, to compare with.
 * @param options `{ within }` or `{ epsilon, absolute }`, and a `format`; or a format alone.
 * @example
 * TESTEQF("within a second", finished, due, { within: 1000 });
 */
export const TESTEQF: FloatCheck = close.check;

/**
 * Like `TESTEQF`, but only warns.
 * @param description Names the check in the report.
 * @param actual A number, or an array of numbers.
 * @param expected The same, to compare with.
 * @param options `{ within }` or `{ epsilon, absolute }`, and a `format`; or a format alone.
 * @example
 * TESTEQF_WARN("within a second", finished, due, { within: 1000 });
 */
export const TESTEQF_WARN: FloatCheck = close.warn;

/**
 * Holds when the numbers, or some elements of the arrays, are not within epsilon.
 *
 * @param description Names the check in the report.
 * @param actual A number, or an array of numbers.
 * @param expected The same, to compare with.
 * @param options `{ within }` or `{ epsilon, absolute }`, and a `format`; or a format alone.
 * @example
 * TESTNEF("it has moved", after, before, { within: 0.5 });
 */
export const TESTNEF: FloatCheck = notClose.check;

/**
 * Like `TESTNEF`, but only warns.
 * @param description Names the check in the report.
 * @param actual A number, or an array of numbers.
 * @param expected The same, to compare with.
 * @param options `{ within }` or `{ epsilon, absolute }`, and a `format`; or a format alone.
 * @example
 * TESTNEF_WARN("it has moved", after, before, { within: 0.5 });
 */
export const TESTNEF_WARN: FloatCheck = notClose.warn;

/**
 * Holds when both values are strings and are equal.
 *
 * @param description Names the check in the report.
 * @param actual The string that the code gave.
 * @param expected The string that it should be.
 * @example
 * TESTEQS("pads", "7".padStart(3, "0"), "007");
 */
export const TESTEQS: StringCheck = equalStrings.check;

/**
 * Like `TESTEQS`, but only warns.
 * @param description Names the check in the report.
 * @param actual The string that the code gave.
 * @param expected The string that it should be.
 * @example
 * TESTEQS_WARN("pads", "7".padStart(3, "0"), "007");
 */
export const TESTEQS_WARN: StringCheck = equalStrings.warn;

/**
 * Holds when both values are strings and differ.
 *
 * @param description Names the check in the report.
 * @param actual The string that the code gave.
 * @param expected A string that it must not be.
 * @example
 * TESTNES("the password is hashed", stored, "secret");
 */
export const TESTNES: StringCheck = differentStrings.check;

/**
 * Like `TESTNES`, but only warns.
 * @param description Names the check in the report.
 * @param actual The string that the code gave.
 * @param expected A string that it must not be.
 * @example
 * TESTNES_WARN("the password is hashed", stored, "secret");
 */
export const TESTNES_WARN: StringCheck = differentStrings.warn;

/**
 * Holds when the subject raises exactly that signal; with `null`, none. The file goes on afterwards.
 *
 * @param description Names the check in the report.
 * @param subject A function, a `$` command or a `ChildProcess`.
 * @param signal A name, a number or `null`.
 * @example
 * await TESTSIG("aborts on bad input", $`exec ./parse bad.txt`, "SIGABRT");
 */
export const TESTSIG: SignalCheck = promising(signal.check);

/**
 * Like `TESTSIG`, but only warns.
 * @param description Names the check in the report.
 * @param subject A function, a `$` command or a `ChildProcess`.
 * @param signal A name, a number or `null`.
 * @example
 * await TESTSIG_WARN("aborts on bad input", $`exec ./parse bad.txt`, "SIGABRT");
 */
export const TESTSIG_WARN: SignalCheck = promising(signal.warn);

/**
 * Holds when the function throws or rejects as expected; with `null`, when it does not.
 *
 * @param description Names the check in the report.
 * @param subject The function to call. If it returns a promise, so does the check.
 * @param expected A class, a message, a pattern, `{ type, message, exact }` with any fields, a matcher, or the thrown value.
 * @example
 * TESTEXCEPTION("no such file", () => readFileSync("absent"), { code: "ENOENT" });
 */
export const TESTEXCEPTION: ExceptionCheck = exception.check;

/**
 * Like `TESTEXCEPTION`, but only warns.
 * @param description Names the check in the report.
 * @param subject The function to call. If it returns a promise, so does the check.
 * @param expected A class, a message, a pattern, `{ type, message, exact }` with any fields, a matcher, or the thrown value.
 * @example
 * TESTEXCEPTION_WARN("no such file", () => readFileSync("absent"), { code: "ENOENT" });
 */
export const TESTEXCEPTION_WARN: ExceptionCheck = exception.warn;

/**
 * Holds when the expression is truthy. A failure shows it, with the values of its parts.
 *
 * @param expression What must be truthy.
 * @param description Names the check in the report. The default is the text of the expression.
 * @example
 * CHECK(cart.total() === price * 2);
 */
export const CHECK: ExpressionCheck = expressive(expression.check);

/**
 * Like `CHECK`, but only warns.
 * @param expression What must be truthy.
 * @param description Names the check in the report. The default is the text of the expression.
 * @example
 * CHECK_WARN(cart.total() === price * 2);
 */
export const CHECK_WARN: ExpressionCheck = expressive(expression.warn);

/**
 * Holds when the value is what a matcher wants. See `dut/match`.
 *
 * @param description Names the check in the report.
 * @param actual The value that the code gave.
 * @param matcher Says which values will do.
 * @example
 * TESTTHAT("an adult", user.age, greaterThan(17));
 */
export const TESTTHAT: MatchCheck = match.check;

/**
 * Like `TESTTHAT`, but only warns.
 * @param description Names the check in the report.
 * @param actual The value that the code gave.
 * @param matcher Says which values will do.
 * @example
 * TESTTHAT_WARN("an adult", user.age, greaterThan(17));
 */
export const TESTTHAT_WARN: MatchCheck = match.warn;

/**
 * Holds when a check inside the function fails. The checks inside are not reported.
 *
 * @param description Names the check in the report.
 * @param subject The function to call. If it returns a promise, so does the check.
 * @example
 * EXPECT_FAILURE("a known bug: no discount yet", () => CHECK(cart.total() < 4));
 */
export const EXPECT_FAILURE: FailureCheck = failure.check;

/**
 * Like `EXPECT_FAILURE`, but only warns.
 * @param description Names the check in the report.
 * @param subject The function to call. If it returns a promise, so does the check.
 * @example
 * EXPECT_FAILURE_WARN("a known bug: no discount yet", () => CHECK(cart.total() < 4));
 */
export const EXPECT_FAILURE_WARN: FailureCheck = failure.warn;

// The names that Dave's Unit Test uses.
export {
  FAIL as DUT_FAIL,
  FAIL_WARN as DUT_FAIL_WARN,
  PASS as DUT_PASS,
  PASS_WARN as DUT_PASS_WARN,
  TESTEQ as DUT_TESTEQ,
  TESTEQ as DUT_TESTEQ_TYPE,
  TESTEQ_WARN as DUT_TESTEQ_WARN,
  TESTEQF as DUT_TESTEQF_NOCACHE,
  TESTEQF as DUT_TESTEQF,
  TESTEQF_WARN as DUT_TESTEQF_WARN,
  TESTEQS as DUT_TESTEQS,
  TESTEQS_WARN as DUT_TESTEQS_WARN,
  TESTEXCEPTION as DUT_TESTEXCEPTION,
  TESTEXCEPTION_WARN as DUT_TESTEXCEPTION_WARN,
  TESTNE as DUT_TESTNE_TYPE,
  TESTNE as DUT_TESTNE,
  TESTNE_WARN as DUT_TESTNE_WARN,
  TESTNEF as DUT_TESTNEF_NOCACHE,
  TESTNEF as DUT_TESTNEF,
  TESTNEF_WARN as DUT_TESTNEF_WARN,
  TESTNES as DUT_TESTNES,
  TESTNES_WARN as DUT_TESTNES_WARN,
  TESTSIG as DUT_TESTSIG,
  TESTSIG_WARN as DUT_TESTSIG_WARN,
};
