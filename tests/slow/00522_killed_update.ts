// DUT_UPDATE is killed while it writes 80 MB of golden files, which take long enough for the kill to land.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { CHECK } from "dut";
import { eventually } from "../support/processes.ts";
import { CLI, Project, source } from "../support/project.ts";

const head = 'import { TESTGOLDEN } from "dut/golden"; ';
const big = new Project({
  "tests/1_a.ts":
    head + source("for (let n = 0; n < 400; n++) TESTGOLDEN(`n${n}`, process.env.FILL.repeat(2e5));"),
});
const fill = (FILL) => big.run(process.execPath, [CLI, "test", "--update"], { FILL });
await fill("a");
const kept = () => big.list().filter((name) => /^tests\/golden\/.*\.txt$/.test(name));
for (const [round, letter] of [..."bcd"].entries()) {
  const running = fill(letter);
  const first = kept().find((name) => name.includes("/n0."));
  await eventually(() => big.read(first)[0] === letter);
  await sleep(5 * round);
  running.child.kill("SIGKILL");
  await running;
  const contents = kept().map((name) => readFileSync(big.path(name), "latin1"));
  CHECK(
    contents.length === 400 && contents.every((content) => content === content[0].repeat(2e5)),
    "a killed update leaves each file whole",
  );
  CHECK(
    contents.some((content) => content[0] !== letter),
    "and it was cut short",
  );
}
