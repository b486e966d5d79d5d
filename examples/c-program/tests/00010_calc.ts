import { TESTEQ, TESTEQF, TESTEQS } from "dut";
import { $ } from "dut/shell";

TESTEQS("adds", (await $`build/calc add 2 3`).stdout, "5\n");
TESTEQF("divides", Number(await $`build/calc divide 1 3`), 1 / 3);

const misuse = await $`build/calc`.nothrow().quiet();
TESTEQ("a wrong call exits with 2", misuse.exitCode, 2);
TESTEQS("and explains itself", misuse.stderr, "usage: calc add|divide A B\n");
