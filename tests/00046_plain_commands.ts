// A host starts a plain command without bash. Bash is the oracle: no program may be able to tell.
import { spawnSync } from "node:child_process";
import { SKIP_FILE, TESTEQ } from "dut";
import { plainCommand } from "../dut/host/node/plain-command.ts";
import { seededRandom } from "../dut/shared/seeded.ts";
import { EXITS, INCLUDE, Project } from "./support/project.ts";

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
  (script) => plainCommand(script),
);
TESTEQ("many random scripts are plain", plain.length > 300, true);
const SHOW = `show() { printf '%s\\0' show "$@"; printf '\\1'; }`;
const shown = spawnSync("bash", ["--norc"], { input: [SHOW, ...plain].join("\n"), encoding: "utf8" }).stdout;
TESTEQ(
  "and have the words that bash finds",
  plain.map((script) => plainCommand(script).words),
  shown
    .split("\x01")
    .slice(0, -1)
    .map((words) => words.split("\0").slice(0, -1)),
);

const probe = spawnSync("bash", ["--norc", "-c", "true;/bin/cat /proc/self/stat"], { encoding: "utf8" });
if (!probe.stdout.startsWith(`${probe.pid} `))
  SKIP_FILE("a host leaves out the shell only on Linux, from bash 5.1 on");

const TELL = `#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>
int main(int count, char **words, char **variables) {
  char folder[4096];
  struct rlimit core;
  getrlimit(RLIMIT_CORE, &core);
  printf("%s %d %d %o %ld\\n", getcwd(folder, sizeof folder), getppid(), getpgrp(), umask(0), (long)core.rlim_max);
  for (int n = 1; n < 32; n++) printf("%d%d ", signal(n, SIG_DFL) == SIG_IGN, fcntl(n, F_GETFD));
  for (int n = 0; n < count; n++) printf("[%s]", words[n]);
  while (*variables) puts(*variables++);
  fflush(stdout);
  if (count > 1 && !strcmp(words[1], "crash")) raise(SIGSEGV);
  return count - 1;
}
`;

// The shell is a copy that can be taken away, which shows whether a command still needs it.
const HEAD = `import * as fs from "node:fs"; import { TESTEQ } from "dut"; import { $ } from "dut/shell";
const shell = fs.mkdtempSync(process.cwd() + "/shell") + "/bash";
fs.copyFileSync($.shell, shell);
Object.assign($, { shell, nothrow: true, quiet: true });
const seen = async (running) => {
  const { stdout, stderr, exitCode, signal } = await running;
  return { stdout, stderr, exitCode, signal, words: running.child.spawnargs };
};
const again = async (run) => { for (let count = 0; count < 5; count++) await run(); };
const withoutShell = async (run) => {
  fs.renameSync(shell, shell + ".away");
  return seen(run()).finally(() => fs.renameSync(shell + ".away", shell));
};
`;

const DIRECT = {
  "quoted words": "$`./tell ${'two words'} ${''} \"it's\" a=b`",
  "another folder": "$({ cwd: 'tests' })`../tell`",
  "an environment of its own": "$({ env: { A: 'é\\n', PS1: 'x', PWD: '/gone' } })`./tell`",
  "a folder behind a link": "$({ cwd: 'link/..' })`../tell`",
  exec: "$`exec ./tell`",
  "a crash": "$`./tell crash`",
};
const BY_SHELL = {
  "a pattern": "$`./tell t*l`",
  "a variable": "$`A=b/c ./tell`",
  "a script": "$`./script`",
  "a missing program": "$`./missing`",
  BASH_ENV: "$({ env: { BASH_ENV: '/dev/null' } })`./tell`",
  "a variable that bash renews": "$({ env: { RANDOM: '1' } })`./tell`",
  "a prefix": "$({ prefix: 'umask 077;' })`./tell`",
};
const tests = [
  ...Object.entries(DIRECT).map(
    ([name, command]) => `const first = await seen(${command});
      await $\`./tell\`; await again(() => ${command});
      TESTEQ("${name} needs no shell", await withoutShell(() => ${command}), first);`,
  ),
  ...Object.entries(BY_SHELL).map(
    ([name, command]) => `await again(() => ${command});
      TESTEQ("${name} needs the shell", (await withoutShell(() => ${command})).exitCode, -2);`,
  ),
  `fs.copyFileSync("tell", "own"); await new Promise((done) => setTimeout(done, 50));
  await again(() => $\`./own\`);
  const writer = fs.openSync("own", "r+");
  TESTEQ("the shell refuses a program that is busy", (await $\`./own\`).exitCode, 126);
  fs.closeSync(writer);
  TESTEQ("the system refuses a huge command", (await $\`./own \${Array(20_000).fill("abcdefghi")}\`).cause?.code, "E2BIG");
  fs.chmodSync("own", 0o644);
  TESTEQ("the shell refuses a program that has lost its run bit", (await $\`./own\`).exitCode, 126);
  fs.rmSync("own");
  TESTEQ("and one that is gone", (await $\`./own\`).exitCode, 127);`,
  `const env = { OLDPWD: fs.mkdtempSync(process.cwd() + "/old") };
  await again(() => $({ env })\`./tell\`);
  fs.rmdirSync(env.OLDPWD);
  TESTEQ("a folder that is gone is not handed on", (await $({ env })\`./tell\`).stdout.includes(env.OLDPWD), false);`,
  `const env = { HOME: process.cwd() };
  TESTEQ("~/.bashrc is not read", [(await $({ env })\`true\`).stdout, $.sync({ env })\`true\`.stdout], ["", ""]);`,
];

const project = new Project({
  Makefile: `DUT_OBJS = tell\n${INCLUDE}tell: tell.c\n`,
  "tell.c": TELL,
  link: { link: "deep/er" },
  "deep/er/file": "",
  script: "#!/bin/sh\n",
  ".bashrc": "echo read\n",
  ...Object.fromEntries(tests.map((body, index) => [`tests/${10 + index}_a.ts`, HEAD + body])),
});
const run = await project.make("-k", "dut_test");
TESTEQ("every command does what it does in bash", run.stdout.match(/^not ok.*/gm), null);
EXITS("and the run passes", run, 0);
