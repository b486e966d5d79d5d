// Under make, a binary starts with no shell before it. One that the system refuses must not run as a script.
import { chmodSync, closeSync, openSync, readFileSync } from "node:fs";
import { SKIP_FILE, TESTEQ } from "dut";
import { startDirectly } from "../dut/driver/execute/direct-start.ts";
import { CONTAINS, EXITS, INCLUDE, Project } from "./support/project.ts";

if (!/^linux (x|arm)64$/.test(`${process.platform} ${process.arch}`))
  SKIP_FILE("every program gets a shell here");

const project = new Project({
  Makefile: `DUT_BY_STATUS = bin/*\n${INCLUDE}`,
  "a.c": `#include <stdlib.h>
#include <string.h>
#include <unistd.h>
int main(void) {
  char folder[4096];
  return getpgrp() != getpid() || strcmp(getenv("PWD"), getcwd(folder, sizeof folder)) != 0;
}`,
  "bin/.keep": "",
});
EXITS("a program is built", await project.sh("cc -o bin/sound a.c"), 0);

const sound = readFileSync(project.path("bin/sound"), "latin1");
const SCRIPT = "\nexit 0\n";
const changedAt = (offset, bytes) => sound.slice(0, offset) + bytes + sound.slice(offset + bytes.length);
const REFUSED = {
  "for-another-processor": changedAt(18, `\x2b\0${SCRIPT}`),
  "no-executable": changedAt(16, `\x01\0${sound.slice(18, 20)}${SCRIPT}`),
  "tables-elsewhere": changedAt(32, SCRIPT),
  "entries-of-another-size": changedAt(54, "\n\0"),
  "no-segments": changedAt(56, `\0\0${SCRIPT}`),
  "too-many-segments": changedAt(56, SCRIPT),
  "loader-without-an-end": sound.replace(/(\/ld-[^\0]*)\0/, "$1\n"),
  "cut-in-its-tables": sound.slice(0, 100) + SCRIPT,
  "cut-short": sound.slice(0, 20) + SCRIPT,
  "lacks-its-loader": sound.replace("/ld-", "/no-"),
};
for (const [name, bytes] of Object.entries(REFUSED)) {
  project.write({ [`bin/${name}`]: Buffer.from(bytes, "latin1") });
  chmodSync(project.path(`bin/${name}`), 0o755);
}

const startsDirectly = (name) => startDirectly([project.path(name)], { stdio: "ignore" }) !== undefined;
TESTEQ("a sound binary needs no shell", startsDirectly("bin/sound"), true);
project.write({ script: "#!/bin/sh\n" });
for (const name of ["script", ...Object.keys(REFUSED).map((name) => `bin/${name}`)])
  TESTEQ(`${name} is left to the shell`, startsDirectly(name), false);

const run = await project.setEnv({ PWD: "/" }).make("-k", "dut_test");
TESTEQ(
  "only the sound one passes, in a group of its own and with the right PWD",
  run.tap.points.flatMap(({ ok, name }) => (ok ? name : [])),
  ["bin/sound"],
);
TESTEQ("each other one fails", run.tap.points.length, 1 + Object.keys(REFUSED).length);

const writer = openSync(project.path("bin/sound"), "r+");
const busy = await project.make("dut_test", "DUT_ONLY=bin/sound");
closeSync(writer);
// Linux 6.11 and 6.12 run such a file.
CONTAINS("the shell says why one cannot start", busy.stdout, /Text file busy|^ok 1/m);
