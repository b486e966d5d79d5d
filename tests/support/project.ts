// Scratch projects, and the means to run make and dut in them as a user would.
import { spawn } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import * as dut from "dut";
import { Parser } from "tap-parser";

export const ROOT = join(import.meta.dirname, "..", "..");
export const INCLUDE = `include ${ROOT}/dut/dut.make\n`;
export const CLI = join(ROOT, "dut", "launch.cjs");
export const TSX = join(ROOT, "node_modules", ".bin", "tsx");

/** Goes before the first line of a test source, so that line numbers stay as written. */
export const IMPORTS = `import { ${Object.keys(dut).filter((name) => /^(?!default$|module\.|DUT_(TEST|PASS|FAIL))/.test(name))} } from "dut";`;

/** A test source whose `body` starts on line 2. */
export const source = (body) => `${IMPORTS}\n${body}\n`;

export const PASSING = source('PASS("fine");');

/** Code that holds its thread as `for (;;);` does, and costs no processor time. */
export const FOREVER = "for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);";

/** An environment in which dut waits a tenth as long for what is left open, and before SIGKILL. */
export const SHORT_WAITS = { DUT__SPEEDUP: "10" };

// Extra certificates double Node's start time; the others would change what a run prints.
const { SCRATCH_FOLDER, NODE_EXTRA_CA_CERTS, FORCE_COLOR, NO_COLOR, GITHUB_ACTIONS, ...environment } =
  process.env;

// Under the Makefile, scratch.ts provides the outer folder and removes it.
const scratch = fs.realpathSync(fs.mkdtempSync(join(SCRATCH_FOLDER ?? tmpdir(), "dut-test-")));
if (!SCRATCH_FOLDER) process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));
let made = 0;

/** What tap-parser makes of a stream. */
export function parseTap(text) {
  const parser = new Parser();
  const tap = { points: [], comments: [], extra: [], ok: undefined, bailout: undefined };
  parser.on("assert", (point) => tap.points.push(point));
  parser.on("comment", (line) => tap.comments.push(line.replace(/^# ?|\n$/g, "")));
  parser.on("extra", (line) => tap.extra.push(line));
  parser.on("complete", ({ ok, bailout }) => Object.assign(tap, { ok, bailout }));
  parser.end(text);
  return tap;
}

/** The two streams of a command, with what its TAP says. */
export function resultOf({ stdout, stderr }) {
  const tap = parseTap(stdout);
  const failure = tap.points.find((point) => !point.ok && !point.todo);
  return { stdout, stderr, all: stdout + stderr, tap, failure, names: tap.points.map(({ name }) => name) };
}

export class Project {
  /** `files` maps paths to contents. A Makefile that includes dut is there unless `files` has one. */
  constructor(files = {}, folder = "project") {
    this.dir = join(scratch, String(made++), folder);
    this.write({ Makefile: INCLUDE, ...files });
  }

  path(name) {
    return join(this.dir, name);
  }

  /** A content of `{ link }` makes a symbolic link; one that starts with "#!/bin/" gets a run bit. */
  write(files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(this.path(name)), { recursive: true });
      if (content.link && typeof content === "object") fs.symlinkSync(content.link, this.path(name));
      else fs.writeFileSync(this.path(name), content, { mode: /^#!\/bin\//.test(content) ? 0o755 : 0o644 });
    }
    return this;
  }

  read(name) {
    return fs.readFileSync(this.path(name), "utf8");
  }

  has(name) {
    return fs.existsSync(this.path(name));
  }

  list(folder = ".") {
    return fs.readdirSync(this.path(folder), { recursive: true }).sort();
  }

  /** Gives every later command these environment variables. */
  setEnv(env) {
    this.env = { ...this.env, ...env };
    return this;
  }

  /** Makes "dut" an installed package, as `npx tsx` and `tsc` need it. */
  install() {
    return this.write({ "node_modules/dut": { link: ROOT } });
  }

  /** Starts a command. The result is a promise, with the process as its `child`. */
  run(command, args = [], env = {}) {
    const child = spawn(command, args, {
      cwd: this.dir,
      env: { ...environment, PWD: this.dir, ...this.env, ...env },
    });
    const result = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"]) {
      child[name].setEncoding("utf8").on("data", (text) => {
        result[name] += text;
      });
    }
    const done = new Promise((resolve, reject) => {
      child.on("error", reject).on("close", (status, signal) => {
        resolve({ ...resultOf(result), status, signal });
      });
    });
    return Object.assign(done, { child });
  }

  make(...args) {
    return this.run("make", args);
  }

  dut(...args) {
    return this.run(process.execPath, [CLI, ...args]);
  }

  sh(script) {
    return this.run("sh", ["-c", script]);
  }
}

/** Runs one test file whose `body` starts on line 2. */
export function runBody(body, ...flags) {
  return new Project({ "tests/10_a.ts": source(body) }).dut("test", ...flags);
}

/** Maps `work` over `items`, a few at a time, and keeps their order. */
export async function inParallel(items, work, width = 3) {
  const results = [];
  const queue = items.entries();
  const worker = async () => {
    for (const [index, item] of queue) results[index] = await work(item, index);
  };
  await Promise.all(Array.from({ length: width }, worker));
  return results;
}

/** Holds when `text` has the string or matches the pattern. A failure shows the whole text. */
export function CONTAINS(description, text, wanted) {
  const isThere = typeof wanted === "string" ? text.includes(wanted) : wanted.test(text);
  dut.TESTEQS(description, isThere ? String(wanted) : text, String(wanted));
}

/** Holds when `text` lacks the string or the pattern. */
export function LACKS(description, text, unwanted) {
  const isThere = typeof unwanted === "string" ? text.includes(unwanted) : unwanted.test(text);
  dut.TESTEQS(description, isThere ? text : "", "");
}

/** Holds when a run ended with this status. A failure shows what it printed. */
export function EXITS(description, run, status) {
  dut.TESTEQS(description, `${run.status}${run.status === status ? "" : `\n${run.all}`}`, `${status}`);
}
