import { renameSync, rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { TESTEQ } from "dut";
import { eventually } from "../support/processes.ts";
import { CONTAINS, INCLUDE, PASSING, Project, source } from "../support/project.ts";

const project = new Project({
  Makefile: `DUT_OBJS = built input\n${INCLUDE}built: input\n\t@grep -v broken input >draft && mv draft $@\n`,
  input: "one\n",
  "tests/1_a.ts": source('PASS(require("fs").readFileSync("built", "utf8").trim());'),
  "tests/2_log.sh": "#!/bin/sh\necho $$ >log.$$; echo ok; echo 1..1",
});
const watch = project.make("-j2", "dut_watch", "DUT_ORDER=needs");
let text = "";
for (const stream of [watch.child.stdout, watch.child.stderr]) {
  stream.on("data", (chunk) => {
    text += chunk;
  });
}
async function after(description, act, says) {
  text = "";
  act();
  await eventually(() => text.includes(says) && text.includes("waiting for a save"));
  CONTAINS(description, text, says);
}

try {
  await after("the first run", () => {}, "ok 1 - one");
  await after(
    "a save by rename rebuilds DUT_OBJS",
    () => renameSync(project.write({ "input.new": "two\n" }).path("input.new"), project.path("input")),
    "ok 1 - two",
  );
  await after("a new file", () => project.write({ "tests/3_c.ts": PASSING }), "ok 3 - fine");
  CONTAINS("beside a reused one", text, "1_a.ts (reused)");
  await after("a compile error", () => project.write({ "tests/3_c.ts": "const = 1;" }), "did not compile");
  await after("a deleted file", () => rmSync(project.path("tests/3_c.ts")), "2 passed, 0 failed");
  await after("a failed build", () => project.write({ input: "broken\n" }), "built] Error 1");
  await after("and its repair", () => project.write({ input: "three\n" }), "ok 1 - three");
  text = "";
  await sleep(600);
  TESTEQ("what make and the tests write starts no run", text, "");
} finally {
  watch.child.kill("SIGTERM");
}
TESTEQ("a signal ends it", (await watch).signal, "SIGTERM");
