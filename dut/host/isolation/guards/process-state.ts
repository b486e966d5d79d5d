// The state of the process that no property shows: it is put back, or seen to be as it was.
import { existsSync, fstatSync, readdirSync, statSync } from "node:fs";
import { OWN_LISTENERS } from "../../core/cases/steps.ts";
import { SPARE_PIPES } from "../../core/processes/pipes.ts";
import { builtin } from "../../node/builtins.ts";
import { intercept } from "../../node/intercept.ts";
import type { GuardContext } from "./guard.ts";

// A listener displaces the handlers that Node and V8 have for these, for good.
const HANDLED_BY_NODE = /^SIG(USR1|PROF|SEGV|BUS|ILL|FPE)$/;
// Node ignores these, but once a listener has come and gone they would end the process.
const IGNORED_BY_NODE = ["SIGPIPE", "SIGXFSZ"];

const { chdir, cwd, umask } = process;

let last = { listing: "", open: [] as string[] };

// The listing has a descriptor of its own, which is gone by now.
function openDescriptors(): string[] {
  const listed = readdirSync("/dev/fd");
  if (last.listing !== listed.join())
    last = { listing: listed.join(), open: listed.filter((fd) => existsSync(`/dev/fd/${fd}`)) };
  return last.open;
}

/** Looks after the working folder, the umask, signals and standard input. */
export class ProcessState {
  readonly #folder = cwd();
  readonly #mask = umask(0o77);
  readonly #signals = new Set<string>();
  readonly #keptDescriptors = new Set<string>();
  #hasMoved = false;
  #stdin: unknown;

  constructor(context: GuardContext) {
    umask(this.#mask);
    intercept(process, "chdir", () => {
      this.#hasMoved = true;
    });
    this.#listen(context);
    this.#renewStdin(context);
    const { snapshot } = context;
    const offsets = (): string => `${new Date(0).getTimezoneOffset()} ${new Date(15e9).getTimezoneOffset()}`;
    snapshot.watch("the time zone", offsets);
    // A file may have removed the folder, or put another in its place.
    snapshot.watch("the working folder", () => `${cwd()} ${statSync(".").ino}`);
    snapshot.watch("the open file descriptors", () =>
      openDescriptors()
        .filter((fd) => !this.#keptDescriptors.has(fd) && !SPARE_PIPES.includes(Number(fd)))
        .join(),
    );
  }

  /** Runs `open`, and lets the host keep the file descriptors that it leaves open. */
  keepDescriptors(open: () => void): void {
    const before = openDescriptors();
    open();
    for (const fd of openDescriptors()) if (!before.includes(fd)) this.#keptDescriptors.add(fd);
  }

  /** Puts all back. The properties of `process`, and with them its listeners, must be back already. */
  restore(): void {
    if (this.#hasMoved) chdir(this.#folder);
    this.#hasMoved = false;
    umask(this.#mask);
    this.#stdin = undefined;
    for (const signal of [...this.#signals]) {
      // This is how Node learns that it can stop catching a signal.
      process.emit("removeListener" as never, signal as never);
      if (IGNORED_BY_NODE.includes(signal)) process.emit("newListener" as never, signal as never);
    }
    this.#signals.clear();
  }

  #listen(context: GuardContext): void {
    const onNewListener = (name: string): void => {
      // A listener for beforeExit may have scheduled work, even if it is gone again.
      if (name === "beforeExit" || HANDLED_BY_NODE.test(name)) context.markDirty(`it listened for ${name}`);
      else if (name.startsWith("SIG")) this.#signals.add(name);
    };
    // Listeners of dut's own would show in the counts that a test takes.
    intercept(process, "emit", (args) => {
      const { 0: event, 1: listenedFor, 2: listener } = args;
      if (event === "worker") context.markDirty("it started a worker thread");
      // Node gives many warnings only once in a process.
      else if (event === "warning") context.markDirty("it drew a warning from Node");
      else if (event === "newListener" && !OWN_LISTENERS.has(listener as object))
        onNewListener(String(listenedFor));
    });
    // Without a listener for it, Node emits no newListener.
    const [ofNode] = process.listeners("newListener" as never);
    context.afterFile(() =>
      process.listeners("newListener" as never).includes(ofNode as never)
        ? undefined
        : "it removed the listeners for newListener",
    );
  }

  // Where the input is empty, each file gets a stream of its own, made as Node makes it.
  #renewStdin(context: GuardContext): void {
    const input = fstatSync(0);
    if (!input.isCharacterDevice() || input.rdev !== statSync("/dev/null").rdev) {
      intercept(process, "stdin", () => context.markDirty("it used process.stdin"));
      return;
    }
    const get = (): unknown => {
      const { ReadStream } = builtin("node:fs") as { ReadStream: new (...args: unknown[]) => unknown };
      this.#stdin ??= new ReadStream(null, { fd: 0, autoClose: false });
      return this.#stdin;
    };
    Object.defineProperty(process, "stdin", { get });
    context.snapshot.getters.trust(get);
  }
}
