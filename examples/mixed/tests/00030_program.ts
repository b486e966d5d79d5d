// dut-needs: 00010
import { TESTEQS } from "dut";
import { $ } from "dut/shell";

TESTEQS("counts the words of its argument", (await $`build/words ${"one two three"}`).stdout, "3\n");
