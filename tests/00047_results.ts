// The result of a command is true to the byte, and its program gets real pipes.

import { execSync } from "node:child_process";
import { Readable } from "node:stream";
import { SKIP_FILE, TEST, TESTEQ, TESTNE } from "dut";
import { $ } from "dut/shell";
import { isMixOf } from "../dut/host/kit/golden/command.ts";
import { LACKS, PASSING, Project, source } from "./support/project.ts";
import { checkRows } from "./support/rows.ts";
import { hasTool } from "./support/tools.ts";

if (!hasTool("bash", "the results of commands")) SKIP_FILE("dut/shell needs bash");

const quiet = $({ quiet: true, nothrow: true });
const printing = (format) => quiet`printf ${format}`;

TEST("results differ by each of their parts", async () => {
  const scripts = [
    "echo a",
    "echo b",
    "echo a >&2",
    "echo a; exit 1",
    "echo a; kill $$",
    "echo a; kill -HUP $$",
  ];
  const all = (start) => Promise.all(scripts.map((script) => start`exec sh -c ${script}`));
  const [first, second] = [await all(quiet), await all($({ sync: true, quiet: true, nothrow: true }))];
  for (const [a, one] of first.entries())
    for (const [b, other] of second.entries())
      (a === b ? TESTEQ : TESTNE)(`${scripts[a]} and ${scripts[b]}`, [one], [other]);
  TESTNE("bytes that are not UTF-8", await printing("\\376"), await printing("\\377"));
});

TEST("bytes", async () => {
  const bytes = Buffer.from(Array.from({ length: 300_000 }, (_, index) => index % 256));
  TESTEQ("buffer()", await $({ input: bytes })`cat`.buffer(), bytes);
  TESTEQ("under $.sync", $.sync({ input: bytes })`cat`.buffer(), bytes);
  TESTEQ(
    "as another command's input",
    await $({ input: await printing("\\377") })`cat`.buffer(),
    Buffer.of(255),
  );
  TESTEQ("through a pipe", await printing("\\377").pipe`cat`.buffer(), Buffer.of(255));
  TESTEQ("text(encoding)", await printing("\\377").text("hex"), "ff");
});

TEST("text", async () => {
  const halves = () =>
    quiet`bash -c ${String.raw`printf '\303'; sleep .03; printf x >&2; sleep .03; printf '\251\r'; sleep .03; printf '\nb'`}`;
  const { stdout, stdall } = await halves();
  TESTEQ("a character in two pieces", [stdout, stdall], ["é\r\nb", "xé\r\nb"]);
  const lines = [];
  for await (const line of halves()) lines.push(line);
  TESTEQ("also in a loop over its lines", lines, ["é", "b"]);
  TESTEQ("a byte-order mark", (await printing("\\357\\273\\277a")).stdout, "\ufeffa");
  TESTEQ("megabytes under $.sync", $.sync`head -c 3000000 /dev/zero`.stdout.length, 3_000_000);
});

for (const [name, start] of Object.entries({
  $: $({ quiet: true }),
  "$.sync": $({ quiet: true, sync: true }),
})) {
  TEST(`the pipes of ${name}`, async () => {
    const opened = await start({
      input: "a",
    })`sleep .02; cat /dev/stdin >/dev/stdout; echo b >/dev/stderr; echo c >/dev/stdout`;
    TESTEQ("open by name", [opened.stdout, opened.stderr], ["ac\n", "b\n"]);
    TESTEQ("an empty input ends", (await start({ input: "" })`cat /dev/stdin`).stdout, "");
    TESTEQ("an input may stay unread", (await start({ input: "a".repeat(1_000_000) })`true`).exitCode, 0);
    TESTEQ(
      "what a child prints later counts",
      (await start`(sleep .05; echo late) & echo early`).stdout,
      "early\nlate\n",
    );
    TESTEQ(
      "a program holds no more descriptors than under Node",
      (await start`exec ls /proc/self/fd`).stdout,
      String(execSync("exec ls /proc/self/fd")),
    );
  });
}

TEST("streams", async () => {
  TESTEQ("an input stream", (await $({ input: Readable.from(["a", "b"]) })`cat`).stdout, "ab");
  const refused = $.sync({ nothrow: true, input: Readable.from(["a"]) })`cat`;
  TESTEQ("$.sync refuses one, and does not take it for empty", refused.cause?.code, "ERR_INVALID_ARG_TYPE");
  const command = $`cat`;
  await new Promise(setImmediate);
  command.stdin.end("written");
  TESTEQ("writing to the input", (await command).stdout, "written");
  const many = await Promise.all(Array.from({ length: 20 }, (_, index) => $`echo ${index}`.text()));
  TESTEQ("many at once", many.map(Number), [...many.keys()]);
  TESTEQ("a folder that is missing", (await quiet({ cwd: "/no/such" })`true`).cause.code, "ENOENT");
});

for (const [joined, first, second, isMix] of [
  ["a1b2", "ab", "12", true],
  ["aab", "a", "ab", true],
  ["ba12", "ab", "12", false],
  ["ab1", "ab", "12", false],
])
  TESTEQ(`${joined} of ${first} and ${second}`, isMixOf(joined, first, second), isMix);

await checkRows(
  {
    "a failure shows the parts of two results": [
      'TESTEQ("a", await $`echo left`, await $`echo right`);',
      ["-a"],
      "at stdout",
      /stdout: "left/,
    ],
    "a case's time-out names its command": [
      'TEST("a", () => $`true`.then(() => $`wc -c`), 700);',
      ["-a > timed out…"],
      /ms\n +This command has not ended: wc -c \(its input is still open\)\n +at:/,
    ],
    "and so does a file's": [
      '$({ input: "" })`sleep 30`; $.sync`sleep 31`;',
      ["-FILE: timed out"],
      /not ended: sleep 31\n/,
    ],
  },
  { head: 'import { $ } from "dut/shell";', flags: ["--timeout=4"] },
);

const commanding = source(
  'import { $ } from "dut/shell"; await $`true`; $.sync({ stdio: "ignore" })`true`; PASS("p");',
);
const kept = await new Project({
  "tests/1_a.ts": commanding,
  "tests/2_b.ts": commanding,
  "tests/3_c.ts": PASSING,
}).dut("test", "--explain");
TESTEQ("files that start commands pass", kept.status, 0);
LACKS("and keep their host", kept.stderr, "retired");
