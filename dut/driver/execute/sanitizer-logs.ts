// Has the sanitizers in all processes of a run write to files, and reads those.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { CheckResult } from "../../protocol/events.ts";
import { statOf } from "../../shared/disk/files.ts";
import { makeTemporaryFolder } from "../../shared/disk/temporary.ts";
import {
  findingIn,
  LOG_NAME,
  logPathIn,
  PRINTED,
  SANITIZER_VARIABLES,
  VALGRIND_MARK,
} from "../../shared/programs/sanitizers.ts";

/** What dut puts before the user's options. A test may run dut again. */
const ADDED = new RegExp(`^print_summary=1:log_path="[^"]*/${LOG_NAME}\\d+":?`);

/** An environment without what a run of dut has put in it for the sanitizers. */
export function withoutLogs(environment: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const entries = Object.entries(environment).flatMap(([name, value]) => {
    if (!SANITIZER_VARIABLES.includes(name)) return [[name, value]];
    const own = value?.replace(ADDED, "");
    return own ? [[name, own]] : [];
  });
  return Object.fromEntries(entries);
}

/** What a process's logs hold. */
export interface Logged {
  findings: CheckResult[];
  /** The rest, such as warnings. */
  text: string;
}

function logsAt(prefix: string, pattern: RegExp): string[] {
  try {
    const names = readdirSync(dirname(prefix)).filter((name) => name.startsWith(basename(prefix)));
    return names
      .filter((name) => pattern.test(name.slice(basename(prefix).length)))
      .map((name) => join(dirname(prefix), name));
  } catch {
    return [];
  }
}

/** The logs of one run. */
export class SanitizerLogs {
  readonly folder: string = makeTemporaryFolder();
  /** The places of the user's own logs. */
  readonly #ownPlaces = new Set<string>();
  /** When each log that has been read, or was there before, was last written. */
  readonly #read = new Map<string, number>();
  readonly #isForValgrind: boolean;
  #count = 0;

  /** valgrind gets a log only as DUT_WRAP_OBJS. A test that starts it by itself may want to read what it says. */
  constructor(wrapObjs: string[]) {
    // Its options cannot be quoted.
    this.#isForValgrind =
      wrapObjs.some((word) => basename(word) === "valgrind") && !/[\s%]/.test(this.folder);
  }

  /** The variables for a new process, and its number. The user's options come last, so they hold. */
  variablesFor(environment: NodeJS.ProcessEnv): { variables: NodeJS.ProcessEnv; number: number } {
    const number = this.#count++;
    const given = SANITIZER_VARIABLES.map((name) => (environment[name] ?? "").replace(ADDED, ""));
    const chosen = given.flatMap((options) => logPathIn(options) ?? []);
    for (const place of chosen) if (!PRINTED.test(place)) this.#watch(resolve(place));
    const own = join(this.folder, LOG_NAME + number);
    const place = chosen[0] ?? own;
    // Without a log, only a signal can tell a finding from a status of the program's own.
    const halts = chosen.some((path) => PRINTED.test(path)) ? ":halt_on_error=1:abort_on_error=1" : "";
    const options = `print_summary=1:log_path="${place}"${halts}`;
    const entries = SANITIZER_VARIABLES.map((name, index) => [
      name,
      given[index] ? `${options}:${given[index]}` : options,
    ]);
    const markers = `--error-markers=${VALGRIND_MARK},valgrind-end:`;
    if (this.#isForValgrind)
      entries.push(["VALGRIND_OPTS", `--log-file=${own}.%p ${markers} ${environment.VALGRIND_OPTS ?? ""}`]);
    return { variables: Object.fromEntries(entries), number };
  }

  /** What has been logged, since the last call, by the process with this number and its descendants; or else by any. */
  take(number?: number): Logged {
    const paths = [
      ...logsAt(join(this.folder, LOG_NAME), new RegExp(`^${number ?? "\\d+"}\\.`)),
      ...[...this.#ownPlaces].flatMap((place) => logsAt(place, /^\.(.+\.)?\d+/)),
    ];
    const logged: Logged = { findings: [], text: "" };
    for (const path of paths) {
      const text = this.#unread(path);
      const finding = findingIn(text);
      if (finding)
        logged.findings.push({ status: "fail", name: finding.name, details: { message: finding.message } });
      else logged.text += text;
    }
    return logged;
  }

  /** Removes dut's own logs. */
  close(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  #watch(place: string): void {
    if (this.#ownPlaces.has(place)) return;
    this.#ownPlaces.add(place);
    for (const path of logsAt(place, /^\./)) this.#unread(path);
  }

  #unread(path: string): string {
    const stats = statOf(path);
    // A later process with the same id writes the file anew.
    if (!stats?.isFile() || this.#read.get(path) === stats.mtimeMs) return "";
    this.#read.set(path, stats.mtimeMs);
    try {
      return readFileSync(path, "utf8");
    } catch (error) {
      return `ERROR: Sanitizer: cannot read its log: ${(error as Error).message}`;
    }
  }
}
