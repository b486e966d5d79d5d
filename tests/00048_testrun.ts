// TESTRUN and scratch.
import { existsSync, rmSync } from "node:fs";
import { SKIP_FILE, TESTEQ } from "dut";
import { CONTAINS, INCLUDE, Project, source } from "./support/project.ts";
import { checkRows } from "./support/rows.ts";
import { hasTool } from "./support/tools.ts";

if (!hasTool("bash", "TESTRUN")) SKIP_FILE("dut/shell needs bash");

const head =
  'import { $, scratch, TESTRUN, TESTRUN_WARN } from "dut/shell"; import { anything, not, startsWith } from "dut/match";';
const run = (script, expected = "") => `await TESTRUN("a", $\`${script}\`, ${expected});`;
const passes = (...args) => [run(...args), ["+a"]];
const fails = (script, expected, ...says) => [run(script, expected), ["-a"], ...says];

await checkRows(
  {
    "values, patterns and matchers": [
      `${run("echo a; echo b >&2; exit 3", '{ stdout: "a\\n", stderr: /b/g, exitCode: 3 }')}
      ${run("echo a; exit 3", '{ stdout: startsWith("a"), stderr: "", exitCode: not(0) }')}
      ${run("printf '\\\\377'", "{ stdout: Uint8Array.of(255), signal: null }")}`,
      ["+a", "+a", "+a"],
    ],
    "the input is closed": passes("cat; cat /dev/stdin", '{ stdout: "" }'),
    "also that of a command that has started, or of a pipe's first": [
      'const early = $`cat`; await $`sleep .05`; await TESTRUN("a", early); await TESTRUN("b", $`cat`.pipe`wc -c`, { stdout: /^ *0$/m });',
      ["+a", "+b"],
    ],
    "but not one that is given": [
      `await TESTRUN("a", $({ input: "x" })\`cat\`, { stdout: "x" }); await TESTRUN("b", $\`sleep .05; echo x\`.pipe\`cat\`, { stdout: "x\\n" });
      await TESTRUN("c", require("stream").Readable.from(["x"]).pipe($\`cat\`), { stdout: "x" });`,
      ["+a", "+b", "+c"],
    ],
    "the result comes back": [
      'TESTEQ("b", [(await TESTRUN("a", $({ halt: true })`echo x`)).stdout, (await TESTRUN_WARN("w", $`exit 3`)).exitCode], ["x\\n", 3]);',
      ["+a", "?w", "+b"],
    ],
    "a result that is there already": ['await TESTRUN("a", $.sync`echo x`, { stdout: "y" });', ["-a"]],
    "a named signal": passes("kill -ABRT $$", '{ signal: "SIGABRT" }'),
    "a named status of the shell": passes("./none", "{ exitCode: 127 }"),

    "other output": fails(
      "seq 3; echo why >&2",
      '{ stdout: "1\\n2\\n4\\n" }',
      "stdout is not as expected",
      "command: seq 3; echo why >&2",
      "it exited with status 0",
      /stderr:\s+why/,
      "at: FILE:2:",
    ),
    "another status": fails("echo out; exit 1", "", "exitCode is not as expected", /stdout:\s+out/),
    "another byte": fails("printf '\\\\376'", "{ stdout: Uint8Array.of(255) }"),
    "a byte that is not U+FFFD": fails("printf '\\\\376'", '{ stdout: "\\ufffd" }'),
    "a pattern that is not found": fails("echo a >&2", "{ stderr: /b/ }", "a match of /b/"),
    "a signal": fails("kill -SEGV $$", "{ exitCode: anything() }", "killed by SIGSEGV"),
    "another signal": fails("kill -SEGV $$", '{ signal: "SIGABRT" }'),
    "a status in place of a signal": fails("exit 139", '{ signal: "SIGSEGV" }', "put exec before"),
    "a signal behind a shell": fails("sh -c 'kill -SEGV $$' | cat", "{ exitCode: not(0) }", "SIGSEGV killed"),
    "a program that is missing": fails("./none", "{ exitCode: /./ }", "could not start"),
    "a folder that is missing": [
      'await TESTRUN("a", $({ cwd: "/no/such" })`true`, { exitCode: not(0) });',
      ["-a"],
      "could not run",
    ],
    "a pipe's first command": [
      'await TESTRUN("a", $`sleep .1; exit 3`.pipe`true`);',
      ["-a"],
      "exited with status 3",
    ],
    "a check that nothing awaits": ['TESTRUN("a", $`false`);', ["-a"]],

    "a misspelt field": fails("true", '{ stdot: "" }', 'Did you mean "stdout"'),
    "a field that is undefined": fails("true", "{ stdout: undefined }", "stdout must be"),
    "a pattern in place of the fields": fails("true", "/a/", "a plain object"),
    "an unknown signal": fails("true", '{ signal: "SEGV" }', "the name of a signal"),
    "a text for the command": ['await TESTRUN("a", "true");', ["-a"], "made by the $"],
    "a scratch file outside the folder": ['scratch({ "../a": "" });', ["-wrong call…"], "outside"],
  },
  { head, asCases: true },
);

const project = new Project({
  Makefile: `DUT_OBJS = build/upper build/true a/same b/same\n${INCLUDE}`,
  "build/upper": "#!/bin/sh\ntr a-z A-Z",
  "build/true": "#!/bin/sh\necho ours",
  "a/same": "#!/bin/sh\n",
  "b/same": "#!/bin/sh\n",
  "data/below/x": "x",
  "tests/1_a.ts":
    head +
    source(`const { PATH } = process.env;
TEST("object", { dir: scratch({ "in/a": "a", "out/": "", b: Uint8Array.of(255) }) }, async ({ dir }) => {
  await TESTRUN("runs", $\`upper <in/a >out/a\`);
  dir.write({ c: "c" });
  TESTEQ("files", [dir.files(), dir.read("out/a")], [{ b: "\\udcff", c: "c", "in/a": "a", "out/a": "A" }, "A"]);
  await TESTRUN("no builtin hides a program", $\`true\`, { stdout: "ours\\n" });
  await TESTRUN("nor does one of two", $\`same\`, { exitCode: 127, stderr: /several programs/ });
  console.log("passed in", dir.path);
});
TEST("folder", { dir: scratch("data") }, ({ dir }) => TESTEQ("files", dir.files(), { "below/x": "x" }));
TEST("afterwards", async () => TESTEQ("all is back", [(await $\`true; pwd\`).stdout, process.env.PATH], [process.cwd() + "\\n", PATH]));
TEST("fails", { dir: scratch({ a: "it's" }) }, () =>
  TESTRUN("pasted", $({ input: "a'\\nb", env: { ...process.env, WORD: "c d" } })\`upper; cat a; echo "$WORD"\`, { stdout: "" }));
TEST("missing", { dir: scratch("none") }, () => PASS("p"));`),
});
const { tap, stdout, failure } = await project.make("-k", "dut_test");
TESTEQ(
  "the cases with a scratch folder",
  tap.points.map(({ ok }) => ok),
  [...Array(6).fill(true), false, false],
);
CONTAINS("a folder that is missing is named", tap.points.at(-1).name, /cannot copy .*none/);
TESTEQ("the folder goes after a pass", existsSync(/passed in (.*)/.exec(stdout)[1]), false);
const [, line] = /^command: (.*)/m.exec(failure.diag.message);
TESTEQ(
  "the command of a failure can be pasted",
  (await project.run("bash", ["-c", line])).stdout,
  "A'\nBit'sc d\n",
);
for (const [, folder] of stdout.matchAll(/tempDir is kept: (.*)/g)) rmSync(folder, { recursive: true });
