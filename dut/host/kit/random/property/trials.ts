import { type Captured, captureChecks, whenReady } from "../../../core/checks/capture.ts";
import type { Finding } from "../../../core/checks/define.ts";
import { assertedValues, errorContents } from "../../../core/explain/thrown.ts";
import { currentFile } from "../../../core/state/current.ts";
import { placeOf } from "../../../core/state/place.ts";
import { isError } from "../../../core/values/contents.ts";
import { describeThrown, print } from "../../../core/values/print.ts";
import type { SavedInput } from "./saved.ts";

export type Property = (...values: unknown[]) => unknown;

function faultIn({ checks, thrown, returned }: Captured): Finding {
  const check = checks.find(({ status }) => status === "fail" || status === "warn");
  const { message = "" } = check?.details ?? {};
  if (check)
    return {
      ...check.details,
      message: message.startsWith(`${check.name} is `) ? message : `${check.name}: ${message}`,
    };
  const isNo = returned === false || (!returned && returned !== undefined && checks.length === 0);
  if (!thrown) return isNo ? { message: `the function returned ${print(returned)}` } : undefined;
  return {
    ...(isError(thrown.error) && placeOf(thrown.error, currentFile().options.root)),
    ...assertedValues(thrown.error),
    message: describeThrown(thrown.error),
    thrown: errorContents(thrown.error, currentFile().options.root),
  };
}

/** What tells one fault from another: the class of what was thrown, and the place. Messages often hold the input. */
function kindOf({ thrown }: Captured, finding: NonNullable<Finding>): string {
  const { name, code } = (isError(thrown?.error) ? thrown.error : {}) as { name?: string; code?: string };
  return `${name} ${code} ${finding.at}`;
}

/** An input as a report shows it. */
export function printInput(values: unknown[]): string {
  return values.map(print).join(", ");
}

/** Tries inputs on a property, and remembers the latest that broke it as the first did. Shrinking makes that the smallest. */
export class Trials {
  #fault: { show(): string; finding: Finding; kind: string } | undefined;
  #hasChecked = false;
  /** Whether the property answers by returning true, and an input for which it gave no answer. */
  #isPredicate = false;
  #unanswered: (() => string) | undefined;
  /** What ends the search: a wrong call, or SKIP_FILE. */
  #stopper: { error: unknown } | undefined;
  readonly #property: Property;

  constructor(property: Property) {
    this.#property = property;
  }

  get hasFault(): boolean {
    return this.#fault !== undefined;
  }

  /** Whether the property holds for an input. `show` prints the input as it was, since the property may change it. */
  holds(values: unknown[], show?: () => string): boolean | Promise<boolean> {
    const printed = show ? "" : printInput(values);
    const stop = (error: unknown): true => {
      this.#stopper ??= { error };
      return true;
    };
    try {
      const answer = this.#stopper
        ? true
        : whenReady(
            captureChecks(() => this.#property(...values)),
            (captured) => this.#judge(show ?? (() => printed), captured),
          );
      return answer instanceof Promise ? answer.catch(stop) : answer;
    } catch (error) {
      return stop(error);
    }
  }

  throwIfStopped(): void {
    if (this.#stopper) throw this.#stopper.error;
  }

  /** The finding for the input that failed. `origin` says where that came from. */
  failure(origin: string, ...advice: string[]): Finding {
    const { show, finding } = this.#fault ?? {};
    return {
      ...finding,
      message: [`it fails for (${show?.()}), ${origin}`, finding?.message, ...advice].join("\n"),
    };
  }

  /** The finding when no input has failed. */
  verdict(): Finding {
    if (this.#isPredicate && this.#unanswered)
      return { message: `the function returned true for some inputs, and not for (${this.#unanswered()})` };
    return this.#hasChecked || this.#isPredicate
      ? undefined
      : { message: "the function made no check, and never returned true" };
  }

  #judge(show: () => string, captured: Captured): boolean {
    const finding = faultIn(captured);
    const { checks, returned } = captured;
    this.#hasChecked ||= checks.some(({ status }) => status === "pass");
    this.#isPredicate ||= checks.length === 0 && returned === true;
    if (checks.length === 0 && returned !== true) this.#unanswered ??= show;
    const kind = finding && kindOf(captured, finding);
    // Shrinking must not slip into another fault, and lose the one that was found.
    if (!kind || kind !== (this.#fault?.kind ?? kind)) return true;
    this.#fault = { show, finding, kind };
    return false;
  }
}

/** Work that yields each answer of a property and gets it back settled, so it is written once for both kinds. */
export type Steps<Result> = Generator<boolean | Promise<boolean>, Result, boolean>;

/** Does such work: at once, until the property first gives a promise. */
export function perform<Result>(steps: Steps<Result>): Result | Promise<Result> {
  let step = steps.next();
  while (!step.done && !(step.value instanceof Promise)) step = steps.next(step.value);
  if (step.done) return step.value;
  return (async () => {
    while (!step.done) step = steps.next(await step.value);
    return step.value;
  })();
}

/** Runs saved inputs through `attempt`, and gives the finding for the first that fails. */
export function* replay(
  saved: SavedInput[],
  trials: Trials,
  attempt: (values: unknown[]) => Steps<boolean>,
): Steps<Finding> {
  const { channel } = currentFile();
  for (const input of saved) {
    const values = input.values();
    channel.fuzz?.({ type: "saved-input", file: input.file });
    try {
      if (!(yield* attempt(values))) return trials.failure(`which is saved as ${input.file}`);
    } finally {
      channel.fuzz?.({ type: "saved-input" });
    }
  }
  return undefined;
}
