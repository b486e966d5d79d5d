// bats runs setup_suite and teardown_suite once around all files, but dut starts a bats for each file.
// So one more bats runs the two hooks, around a file that waits. That file writes down what setup_suite has
// exported, and each real file gets that in place of its own setup_suite.bash.

import { rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { statOf } from "../../shared/disk/files.ts";
import { makeTemporaryFolder, removeTemporaryFolder } from "../../shared/disk/temporary.ts";
import { LIMITS, LONGEST_TIMER_MS } from "../../shared/limits.ts";
import { LOG_NAME } from "../../shared/programs/sanitizers.ts";
import type { Test } from "../plan/test.ts";
import type { Leader, ProcessGroups } from "./process-groups.ts";
import { batsOf } from "./program-command.ts";

const WAITING_FILE = `setup_file() {
  local name here=$BATS_TEST_DIRNAME
  {
    for name in $(compgen -e); do
      case $name in
        BATS_SUITE_TMPDIR | BATS_LIB_PATH | BATS_TEST_TIMEOUT | BATS_TEST_RETRIES) ;;
        BATS_* | _ | PWD | OLDPWD | SHLVL) continue ;;
        *SAN_OPTIONS) [[ \${!name} != *${LOG_NAME}* ]] || continue ;;
      esac
      printf 'export %s=%q\\n' "$name" "\${!name}"
    done
    for name in $(declare -Fx | cut -d " " -f 3); do
      [[ $name == bats_* ]] || { declare -f "$name"; echo "export -f $name"; }
    done
    printf 'setup_suite() { cd %q; }\\n' "$PWD"
  } >"$here/part"
  mv "$here/part" "$here/setup.bash"
  while [ -e "$here/held" ]; do sleep 0.02; done
}
@test "the suite" { :; }
`;

class Suite {
  readonly #folder = makeTemporaryFolder();
  readonly #leader: Leader;
  #output = "";
  #hasEnded = false;

  constructor(bats: string[], hooks: string, { groups, environment, cwd }: Surroundings & { cwd?: string }) {
    const waiting = join(this.#folder, "waiting.bats");
    writeFileSync(waiting, WAITING_FILE);
    writeFileSync(join(this.#folder, "held"), "");
    const command = [...bats, "--tap", "--setup-suite-file", hooks, waiting];
    this.#leader = groups.start(command, environment, ["ignore", "pipe", "ignore"], true, cwd);
    this.#leader.outlastsFiles = true;
    this.#leader.child.stdout?.setEncoding("utf8").on("data", (text: string) => {
      this.#output = (this.#output + text).slice(-LIMITS.value / 2);
    });
    void this.#leader.exit.then(() => {
      this.#hasEnded = true;
    });
  }

  /** Waits for setup_suite. */
  async enter(timeout: number, interrupt: AbortSignal): Promise<Entry> {
    const setup = join(this.#folder, "setup.bash");
    const isLate = deadline(timeout);
    while (!this.#hasEnded && !statOf(setup) && !isLate() && !interrupt.aborted) await sleep(10);
    if (statOf(setup)) return { args: ["--setup-suite-file", setup] };
    return { problem: `setup_suite ${await this.#end(timeout)}` };
  }

  /** Runs teardown_suite, and says what went wrong with it. */
  async leave(timeout: number): Promise<string | undefined> {
    const wasSetUp = statOf(join(this.#folder, "setup.bash"));
    rmSync(join(this.#folder, "held"));
    const isLate = deadline(timeout);
    while (wasSetUp && !this.#hasEnded && !isLate()) await sleep(10);
    const how = await this.#end(timeout);
    removeTemporaryFolder(this.#folder);
    const isSound = (await this.#leader.exit).status === 0 && !/^not ok/m.test(this.#output);
    return wasSetUp && !isSound ? `teardown_suite ${how}` : undefined;
  }

  async #end(timeout: number): Promise<string> {
    this.#leader.stop();
    await this.#leader.exit;
    await sleep(10);
    this.#leader.child.stdout?.destroy();
    const said = this.#output.replace(/^(1\.\.1|ok 1 .*|# bats warning: Executed.*)\n/gm, "").trimEnd();
    return `${this.#leader.isStopping ? `was stopped, with a time-out of ${timeout} s` : "failed"}\n${said}`;
  }
}

/** A function that says whether so many seconds have passed. 0 is no limit. */
function deadline(seconds: number): () => boolean {
  const end = performance.now() + (seconds * 1000 || LONGEST_TIMER_MS);
  return () => performance.now() > end;
}

interface Surroundings {
  groups: ProcessGroups;
  environment: NodeJS.ProcessEnv;
  interrupt: AbortSignal;
}

/** The arguments that put a bats file in its suite, or why it cannot run. */
interface Entry {
  args?: string[];
  problem?: string;
}

/** The suites of bats in one run: one for each setup_suite.bash. */
export class BatsSuites {
  readonly #around: Surroundings;
  readonly #suites = new Map<string, { suite: Suite; entry: Promise<Entry> }>();

  constructor(around: Surroundings) {
    this.#around = around;
  }

  /** Sets up the suite of a test, if it has one and is the first to ask. */
  enter(test: Test, timeout: number): Promise<Entry> | undefined {
    const bats = batsOf(test);
    const hooks = join(dirname(test.path), "setup_suite.bash");
    if (!bats || !statOf(hooks)) return undefined;
    if (!this.#suites.has(hooks)) {
      const suite = new Suite(bats, hooks, {
        ...this.#around,
        cwd: test.folder,
      });
      this.#suites.set(hooks, { suite, entry: suite.enter(timeout, this.#around.interrupt) });
    }
    return this.#suites.get(hooks)?.entry;
  }

  /** Tears all down, last first. Gives each file whose hook has failed, and how. */
  async close(timeout: number): Promise<[file: string, problem: string][]> {
    const failures: [string, string][] = [];
    for (const [hooks, { suite }] of [...this.#suites].reverse()) {
      const problem = await suite.leave(timeout);
      if (problem) failures.push([relative(".", hooks), problem]);
    }
    this.#suites.clear();
    return failures;
  }
}
