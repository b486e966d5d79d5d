import type { Readable } from "node:stream";
import { mayPreload } from "../../shared/node-flags.ts";
import { fromAnywhere } from "../../shared/programs/from-anywhere.ts";
import { ObjWrapper } from "../../shared/programs/wrap-objs.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { isBinary } from "../plan/programs.ts";
import type { Test } from "../plan/test.ts";
import { hostCommand, hostEnvironment, hostFlags, snapshotFlags } from "./host-command.ts";
import { MARK_TAP } from "./marked-tap.ts";
import { openPipe, textFrom } from "./pipes.ts";
import type { Leader } from "./process-groups.ts";
import { programCommand } from "./program-command.ts";
import type { RunContext } from "./run-context.ts";

/** A process whose standard output and standard error are pipes. */
export interface Started {
  leader: Leader;
  output: Readable;
  errors: Readable;
}

/** Starts the processes of files that give their results by themselves. */
export class ProgramStarter {
  /** Set by DUT_WRAP_OBJS. */
  readonly wrapper: ObjWrapper | undefined;
  readonly #context: RunContext;
  /** Hosts that boot while the file before theirs runs. */
  readonly #spares: Started[] = [];
  /** The files that have yet to get a host, and could take a spare. */
  #remaining = 0;

  constructor(context: RunContext) {
    const { settings } = context;
    this.#context = context;
    this.wrapper = settings.wrapObjs.length > 0 ? new ObjWrapper({ ...settings, root: "." }) : undefined;
  }

  /** Announces the sources of a round that dut's loader runs. Beside other jobs, a spare would be one too many. */
  expect(sources: number, isParallel: boolean): void {
    const { settings } = this.#context;
    // A wrapper or a preloaded module is a user's code, which must not run before its turn.
    const mayStartAhead =
      !isParallel && settings.wrap.length === 0 && !settings.inspect && !mayPreload(hostFlags(this.#context));
    this.#remaining = mayStartAhead ? sources : 0;
  }

  /** Starts a script or an executable, with further arguments if it needs some. */
  program(test: Test, args: string[] = []): Started {
    const { words, variables } = programCommand(test, this.#context.environment);
    const cwd = test.folder ?? ".";
    const wrapped = this.wrapper?.wrapped(words, { cwd, PATH: this.#context.environment.PATH });
    // It may use dut.h.
    const own = { ...variables, ...(isBinary(test.path) && this.#epsilon()) };
    return this.#startTest(test, [...(wrapped ?? words), ...args], own);
  }

  /** Starts the program that dut has built from a C or C++ test. */
  compiled(test: Test, program: string): Started {
    const variables = { ...this.#epsilon(), ...(!test.isByStatus && MARK_TAP) };
    return this.#startTest(test, [...(this.wrapper?.words ?? []), program], variables);
  }

  #epsilon(): NodeJS.ProcessEnv {
    return { DUT_EPSILON: String(this.#context.settings.epsilon) };
  }

  #startTest(test: Test, command: string[], variables: NodeJS.ProcessEnv | undefined): Started {
    const { settings, environment, coverage } = this.#context;
    const { folder } = test;
    const wrap = folder ? fromAnywhere(settings.wrap) : settings.wrap;
    // dut cannot see what a script starts, so the script has to put the wrapper there.
    const offer = this.wrapper && { DUT_WRAP_OBJS: this.wrapper.words.join(" ") };
    return this.#start(
      [...wrap, ...command],
      { ...environment, ...variables, ...offer, ...coverage?.children.ofProgram },
      "ignore",
      folder,
    );
  }

  /** A host for one source. */
  host(loader: Settings["loader"]): Started {
    if (loader === "node") return this.#newHost(loader);
    const spare = this.#spares.shift();
    const isAlive = spare?.leader.child.exitCode === null && spare.leader.child.signalCode === null;
    const host = isAlive ? spare : this.#newHost(loader);
    this.#remaining--;
    // Starting a process blocks the driver, so the file is sent off first.
    setImmediate(() => {
      if (this.#spares.length < Math.min(this.#remaining, 1) && !this.#context.interrupt.aborted)
        this.#spares.push(this.#newHost(loader));
    });
    return host;
  }

  #newHost(loader: Settings["loader"]): Started {
    const settings = { ...this.#context.settings, loader };
    const command = hostCommand(settings, ["--test-reporter=tap", ...snapshotFlags(settings)]);
    return this.#start(command, hostEnvironment(settings, this.#context), "pipe");
  }

  #start(
    command: string[],
    environment: NodeJS.ProcessEnv,
    wire: "pipe" | "ignore",
    folder?: string,
  ): Started {
    const [output, errors] = [openPipe(), openPipe()];
    const leader = this.#context.groups.start(
      command,
      environment,
      ["ignore", output.writer, errors.writer, wire],
      false,
      folder,
    );
    return { leader, output: textFrom(output), errors: textFrom(errors) };
  }
}
