import { dirname, resolve } from "node:path";
import { pathsBelow, realPath, statOf } from "../../shared/disk/files.ts";
import { ABSENT, type Aspect, type Inputs, observe } from "../../shared/disk/inputs.ts";

const MOST_PATHS = 20_000;

const noInputs = (): Inputs => ({ answers: [], read: [], written: [], variables: [], programs: [] });

function version(path: string): string {
  const stats = statOf(path);
  return `${stats?.ino} ${stats?.size} ${stats?.ctimeMs}`;
}

/**
 * Records what the running file uses, for dut_changed. A file is reused only if the disk is both as it
 * found it and as it left it: then another run would do the same, and would change nothing.
 */
export class InputLog {
  #inputs = noInputs();
  readonly #seen = new Set<string | number>();
  /** The temporary folders that the file has made. What is in them is its own doing. */
  readonly #scratch: string[] = [];
  /** The paths that it has set out to replace, each with what was there. */
  readonly #replaced = new Map<string, string>();
  readonly #opened = new Set<string>();
  readonly #tell: (inputs: Inputs) => void;
  readonly #isEager: boolean;

  /** With `isEager`, each input goes out at once: a worker or a TESTSIG child may end without notice. */
  constructor(tell: (inputs: Inputs) => void, isEager: boolean) {
    this.#tell = tell;
    this.#isEager = isEager;
  }

  /** Hands over what has been recorded. */
  take(): Inputs {
    const inputs = this.#inputs;
    this.#inputs = noInputs();
    return inputs;
  }

  /** The file used one of the compiler's answers. */
  answer(id: number): void {
    this.#once(id, () => this.#inputs.answers.push(id));
  }

  /** The file read an environment variable, or with "*" all of them. */
  variable(name: string): void {
    if (this.#seen.has("variable *")) return;
    this.#once(`variable ${name}`, () => this.#inputs.variables.push(name));
  }

  /** The file started a program. */
  program(path: string): void {
    this.#once(`program ${path}`, () => this.#inputs.programs.push(path));
  }

  /** The file did something whose effect on its result dut cannot follow. */
  markNotReusable(what: string): void {
    this.#once("not reusable", () => Object.assign(this.#inputs, { notReusableBecause: what }));
  }

  /** The file used DUT_SEED. It is sent at once, so that the command to repeat a crash has it. */
  seed(): void {
    this.#once("seed", () => this.#tell({ ...noInputs(), usesSeed: true }));
  }

  /** The file made a temporary folder. */
  scratch(folder: string): void {
    this.#scratch.push(`${folder}/`);
  }

  /** The result may depend on this aspect of a path, as it is before the call. */
  read(aspect: Aspect, path: string): void {
    // A write that has failed, or is still on its way, has not replaced anything.
    const before = this.#replaced.get(path);
    if (before === undefined || before === version(path)) this.#observe(aspect, path);
    else this.#replaced.set(path, "");
  }

  /** The same for a folder and all below it; `aspect` is that of its files. */
  readTree(aspect: Aspect, top: string): void {
    if (this.#isSettled(top)) return;
    for (const { path, isFolder } of pathsBelow(top)) {
      if (!isFolder && statOf(path)?.isDirectory())
        this.markNotReusable(`it walks a link to a folder, ${path}`);
      this.read(isFolder ? "listing" : aspect, path);
    }
  }

  /** The file has opened a path. */
  opened(path: string): void {
    if (!this.#isSettled(path)) this.#opened.add(path);
  }

  /** The file asks for the status of a descriptor, which may be that of any path that it opened. */
  readOpened(): void {
    for (const path of this.#opened) this.read("status", path);
    this.#opened.clear();
  }

  /** The file may change what is at a path, in a way that depends on this aspect of it. */
  change(aspect: Aspect, path: string): void {
    this.read(aspect, path);
    this.#write(path);
  }

  /** The file sets a mode, an owner or a time. Those outlast a write, so they count in its own output too. */
  changeStatus(aspect: Aspect, path: string): void {
    this.#observe(aspect, path);
    this.#write(path);
  }

  /** The file replaces what is at a path, so from here on it reads only its own work there. */
  overwrite(path: string): void {
    if (this.#isSettled(path) || this.#replaced.has(path)) return;
    const stats = statOf(path);
    if (stats) this.#observe(stats.isFile() ? "presence" : "content", path);
    this.#replaced.set(path, version(path));
    this.#write(path);
  }

  /** The file has made something under a new name. */
  create(path: string): void {
    if (this.#isSettled(path)) return;
    this.#once(`presence ${path}`, () => this.#inputs.read.push(["presence", path, ABSENT]));
    this.#write(path);
  }

  #write(path: string): void {
    if (this.#isSettled(path)) return;
    this.read("presence", dirname(path));
    this.#once(`written ${path}`, () => this.#inputs.written.push(path));
  }

  #observe(wanted: Aspect, path: string): void {
    if (this.#isSettled(path)) return;
    // Copying looks at every folder above its target, and the times of /tmp never rest.
    const aspect =
      wanted === "status" && this.#scratch.some((folder) => folder.startsWith(`${path}/`))
        ? "presence"
        : wanted;
    this.#once(`${aspect} ${path}`, () => {
      const stats = aspect === "content" ? statOf(path) : undefined;
      const isStream = stats && !stats.isFile() && !stats.isDirectory();
      if (isStream || /^\/(proc|sys)\//.test(stats?.size === 0 ? realPath(path) : path))
        this.#inputs.notReusableBecause ??= `it reads ${path}, which is no plain file`;
      else this.#inputs.read.push(observe(aspect, path));
    });
  }

  #isSettled(path: string): boolean {
    if (this.#seen.size <= MOST_PATHS) return path === "/dev/null" || this.#isInScratch(path);
    this.markNotReusable("it touches too many files to keep track of");
    return true;
  }

  #isInScratch(path: string): boolean {
    return this.#scratch.some((folder) => `${path}/`.startsWith(folder)) && !path.includes("/..");
  }

  #once(key: string | number, add: () => unknown): void {
    if (this.#seen.has(key)) return;
    this.#seen.add(key);
    add();
    if (this.#isEager) this.#tell(this.take());
  }
}

let current: InputLog | undefined;

/** The running file's log. There is none between files. */
export function inputLog(): InputLog | undefined {
  return current;
}

/** Sends what is used from now on to this log, or to none. */
export function setInputLog(log: InputLog | undefined): void {
  current = log;
}

const { cwd } = process;

/** The absolute path for parts, even while a test has mocked `process.cwd`. */
export function absolute(...parts: string[]): string {
  return resolve(cwd(), ...parts);
}
