import { TESTSIG } from "dut";
import { $ } from "dut/shell";

// With exec, the program takes the shell's place, so no shell can turn its signal into a status.
await TESTSIG("an unknown operation crashes", $`exec build/calc modulo 7 2`, "SIGSEGV");
await TESTSIG("a known one does not", $`exec build/calc add 7 2`, null);
