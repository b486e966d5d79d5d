import { TESTEQF } from "dut";
import { startsWith } from "dut/match";
import { $, TESTRUN } from "dut/shell";

await TESTRUN("adds", $`build/calc add 2 3`, { stdout: "5\n", stderr: "" });
await TESTRUN("needs numbers", $`build/calc add`, { exitCode: 2, stderr: startsWith("usage") });
await TESTRUN("sums its input", $({ input: "1\n2\n" })`build/calc sum`, { stdout: /^3$/m });
await TESTRUN("an unknown operation aborts", $`build/calc modulo 7 2`, { signal: "SIGABRT" });

const { stdout } = await TESTRUN("divides", $`build/calc divide 1 3`);
TESTEQF("a third", Number(stdout), 1 / 3);
