// The commands of dut/shell. dut_changed reads a plain one to see which program it starts; bash is the oracle.
import { spawnSync } from "node:child_process";
import { TESTEQ } from "dut";
import { plainWords } from "../dut/host/inputs/plain-command.ts";
import { seededRandom } from "../dut/shared/seeded.ts";
import { checkRows } from "./support/rows.ts";

const PIECES = [
  "a",
  "-",
  "=",
  "./",
  " ",
  "  ",
  "'",
  '"',
  "$'",
  "$",
  "\\",
  "*",
  "~",
  "#",
  "\n",
  ";",
  "{",
  "é",
  "!",
  "''",
];
const random = seededRandom(1, "words");
const pick = () => PIECES[Math.floor(random() * PIECES.length)];
const plain = Array.from({ length: 20_000 }, () => `show ${Array.from({ length: 6 }, pick).join("")}`).filter(
  (script) => plainWords(script),
);
TESTEQ("many random scripts are plain", plain.length > 300, true);
const SHOW = `show() { printf '%s\\0' show "$@"; printf '\\1'; }`;
const shown = spawnSync("bash", ["--norc"], { input: [SHOW, ...plain].join("\n"), encoding: "utf8" }).stdout;
TESTEQ(
  "and have the words that bash finds",
  plain.map((script) => plainWords(script)),
  shown
    .split("\x01")
    .slice(0, -1)
    .map((words) => words.split("\0").slice(0, -1)),
);

const statusIs = (status, before) => [
  `fs.copyFileSync("/bin/true", "own"); fs.chmodSync("own", 0o755); await $\`./own\`; ${before}
  TESTEQ("status", (await $\`./own\`.nothrow()).exitCode, ${status});`,
  ["+status"],
];
await checkRows(
  {
    "a program that is busy": statusIs(126, 'fs.openSync("own", "r+");'),
    "one that has lost its run bit": statusIs(126, 'fs.chmodSync("own", 0o644);'),
    "one that is gone": statusIs(127, 'fs.rmSync("own");'),
    "a huge command": [
      'TESTEQ("code", (await $({ nothrow: true })`true ${Array(20_000).fill("abcdefghi")}`).cause?.code, "E2BIG");',
      ["+code"],
    ],
    "~/.bashrc is not read": [
      `fs.writeFileSync(".bashrc", "echo read"); const env = { HOME: process.cwd() };
      TESTEQ("output", [(await $({ env })\`true\`).stdout, $.sync({ env })\`true\`.stdout], ["", ""]);`,
      ["+output"],
    ],
  },
  {
    head: `import * as fs from "node:fs"; import { $ } from "dut/shell"; process.chdir(fs.mkdtempSync("row")); $.cwd = process.cwd();`,
  },
);
