// The status line in a real terminal.
import { execFileSync } from "node:child_process";
import { SKIP_FILE, TESTEQ } from "dut";
import { eventually } from "../support/processes.ts";
import { CONTAINS, Project, source } from "../support/project.ts";
import { hasTool } from "../support/tools.ts";

if (!hasTool("tmux", "the status line is erased")) SKIP_FILE("there is no terminal");

const NAME = "買い物かごの合計を税込みで計算して端数を切り捨てる".repeat(3);
const body = `TEST("${NAME}", async () => {
  while (!require("fs").existsSync("go")) await new Promise((done) => setTimeout(done, 20));
  PASS("p");
});`;

for (const [where, before] of [
  ["at the top", 0],
  ["on the last row", 30],
]) {
  const project = new Project({ "tests/1_a.ts": source(body) });
  const tmux = (...args) =>
    execFileSync("tmux", ["-u", "-f", "/dev/null", "-S", "socket", ...args], {
      cwd: project.dir,
      encoding: "utf8",
      env: { ...process.env, LANG: "C.UTF-8", SHELL: "/bin/sh" },
    });
  const lines = () => tmux("capture-pane", "-p", "-J", "-S", "-").trim().split(/ *\n+/);
  tmux("new-session", "-d", "-x", "120", "-y", "20", `seq ${before}; make -s dut_test; sleep 300`);
  try {
    await eventually(() => lines().at(-1).includes("…"));
    CONTAINS(
      `${where}: wide characters leave room for the time`,
      lines().at(-1),
      /0\/1 .*買い物.*….* {2}\d+\.\d s$/,
    );
    tmux("resize-window", "-x", "40");
    project.write({ go: "" });
    await eventually(() => lines().at(-1) === "1 passed, 0 failed");
    TESTEQ(
      `${where}: a narrowed terminal is left with the report, and all that was before it`,
      lines().map((line) => line.slice(0, 5)),
      [...Array.from({ length: before }, (_, index) => String(index + 1)), "✓ tes", "  ✓ 買", "1 pas"],
    );
  } finally {
    tmux("kill-session");
  }
}
