import { isMainThread } from "node:worker_threads";
import * as fc from "fast-check";
import { NOT_ALONE } from "../../../protocol/fuzz.ts";
import { plural } from "../../../shared/text/escape.ts";
import { requireFunction, requireOptions, wrongArgument } from "../../core/checks/arguments.ts";
import { currentCapture, whenReady } from "../../core/checks/capture.ts";
import { buildCheck, type Finding } from "../../core/checks/define.ts";
import { commandWith } from "../../core/state/command.ts";
import { currentFile } from "../../core/state/current.ts";
import { Misuse } from "../../core/state/errors.ts";
import { type Domain, tuple, type ValuesOf } from "./domains.ts";
import { nextSeed } from "./draw.ts";
import { remember } from "./property/restore.ts";
import { claimName, folderOf, savedInputs } from "./property/saved.ts";
import { type Property, perform, replay, type Steps, Trials } from "./property/trials.ts";
import { search } from "./search/search.ts";

/** How FUZZ searches. */
export interface FuzzOptions<Values> {
  /** Inputs to try first, each an array with a value for every domain. */
  seeds?: Values[];
  /** How many random inputs to try; 100 by default. dut_fuzz goes by time instead. */
  runs?: number;
}

/** Whether the property holds for an input, which is then as it was. */
function holdsLeavingAsItWas(trials: Trials, values: unknown[]): boolean | Promise<boolean> {
  const restore = remember(values);
  return whenReady(trials.holds(values), (holds) => {
    restore();
    return holds;
  });
}

function* conclude(
  trials: Trials,
  { numRuns, numShrinks, errorInstance, counterexample }: fc.RunDetails<[unknown[]]>,
): Steps<Finding> {
  trials.throwIfStopped();
  if (!trials.hasFault && errorInstance) throw errorInstance;
  if (!trials.hasFault) return trials.verdict();
  const isFickle = counterexample && (yield trials.holds(counterexample[0]));
  return trials.failure(
    `found in ${plural(numRuns, "run")} and shrunk ${plural(numShrinks, "time")}`,
    ...(isFickle ? [NOT_ALONE] : []),
    `To repeat it: ${commandWith("DUT_SEED", String(currentFile().options.seed))}`,
  );
}

function tryAtRandom(
  inputs: Domain<unknown[]>,
  trials: Trials,
  parameters: fc.Parameters<[unknown[]]>,
): Finding | Promise<Finding> {
  // Only a call shows whether the property is asynchronous. If it is, the search starts over.
  let waiting: Promise<boolean> | undefined;
  const holdsAtOnce = (values: unknown[]): boolean => {
    const answer = waiting ? true : holdsLeavingAsItWas(trials, values);
    if (answer instanceof Promise) waiting = answer;
    return answer !== false;
  };
  const details = fc.check(fc.property(inputs, holdsAtOnce), parameters);
  if (!waiting) return perform(conclude(trials, details));
  const property = fc.asyncProperty(inputs, async (values) => holdsLeavingAsItWas(trials, values));
  return waiting.then(async () => perform(conclude(trials, await fc.check(property, parameters))));
}

function judgeProperty(
  description: string,
  domains: Domain<unknown>[],
  property: Property,
  options: FuzzOptions<unknown[]> = {},
): Finding | Promise<Finding> {
  if (!Array.isArray(domains) || domains.length === 0)
    throw wrongArgument("the domains", "an array with one for each argument", domains);
  requireFunction("the property", property);
  requireOptions("the options", options, ["seeds", "runs"]);
  const { seeds = [], runs = 100 } = options;
  if (!Number.isInteger(runs) || runs < 1) throw wrongArgument("runs", "a whole number above 0", runs);
  if (
    !Array.isArray(seeds) ||
    !seeds.every((seed) => Array.isArray(seed) && seed.length === domains.length)
  ) {
    throw new Misuse(`seeds must be a list of inputs, each an array of ${plural(domains.length, "value")}`);
  }
  const inputs = tuple(...domains);
  const trials = new Trials(property);
  const { fuzz: run, replaying } = currentFile().options;
  // Inside EXPECT_FAILURE or another FUZZ, a failing input is not the file's to keep.
  const name = currentCapture()?.isOpen || !isMainThread ? undefined : claimName(description);
  const saved = name ? savedInputs(name, domains) : [];
  // A search takes one seed too, so that what the file draws next is the same under each target.
  const seed = nextSeed();
  if (name && run && !replaying)
    return perform(search({ description, folder: folderOf(name), inputs, trials, saved, seeds, seed }, run));

  const parameters = { seed, numRuns: runs + seeds.length, examples: seeds.map((own): [unknown[]] => [own]) };
  const relapse = perform(
    replay(saved, trials, function* (values): Steps<boolean> {
      return yield trials.holds(values);
    }),
  );
  const goOn = (finding: Finding): Finding | Promise<Finding> =>
    finding ?? tryAtRandom(inputs, trials, parameters);
  return relapse instanceof Promise ? relapse.then(goOn) : goOn(relapse);
}

type FuzzCheck = <const Domains extends readonly Domain<unknown>[], Result>(
  description: string,
  domains: Domains,
  property: (...values: ValuesOf<Domains>) => Result,
  options?: FuzzOptions<ValuesOf<Domains>>,
) => Result extends PromiseLike<unknown> ? Promise<boolean> : boolean;

const fuzz = buildCheck(judgeProperty);

const described = (check: typeof fuzz.check): FuzzCheck =>
  ((description: string, domains: Domain<unknown>[], property: Property, options?: FuzzOptions<unknown[]>) =>
    check(description, description, domains, property, options)) as unknown as FuzzCheck;

/**
 * Holds when a function passes its checks for many inputs, one value from each domain. It is one line in the
 * report, and a failing input is shrunk. `dut_test` tries the saved inputs, the seeds and then random ones.
 * `dut_fuzz` has coverage guide the search, and saves what fails.
 *
 * @param description Names the check, and the folder of its saved inputs.
 * @param domains One for each argument of the function.
 * @param property Makes checks, or returns whether it holds. If it is async, FUZZ gives a promise.
 * @param options Inputs to try first, and the number of random ones.
 * @example
 * FUZZ("JSON keeps a string", [string()], (text) => JSON.parse(JSON.stringify(text)) === text);
 */
export const FUZZ: FuzzCheck = described(fuzz.check);
/**
 * Like `FUZZ`, but only warns.
 *
 * @param description Names the check, and the folder of its saved inputs.
 * @param domains One for each argument of the function.
 * @param property Makes checks, or returns whether it holds. If it is async, FUZZ gives a promise.
 * @param options Inputs to try first, and the number of random ones.
 * @example
 * FUZZ_WARN("halving is exact", [integer()], (n) => Number.isInteger(n / 2)); // warns of an odd number
 */
export const FUZZ_WARN: FuzzCheck = described(fuzz.warn);
