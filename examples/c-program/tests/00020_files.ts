import { TEST, TESTEQ } from "dut";
import { $, scratch, TESTRUN } from "dut/shell";

TEST("sums a file", { dir: scratch({ "in.txt": "1\n2\n" }) }, async ({ dir }) => {
  await TESTRUN("runs", $`calc sum <in.txt >out.txt`);
  TESTEQ("the sum", dir.read("out.txt"), "3\n");
  TESTEQ("nothing else is written", dir.files(), { "in.txt": "1\n2\n", "out.txt": "3\n" });
});
