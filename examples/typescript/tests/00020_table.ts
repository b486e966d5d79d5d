// This file builds on the statistics, so it comes after them: if they fail, it does not start.
import { TESTEQ, TESTEQS, TESTEXCEPTION } from "dut";
import { describe, readColumn } from "../src/table.ts";

const temperatures = await readColumn(new URL("temperatures.txt", import.meta.url));

TESTEQ("reads a column", temperatures, [12.5, 14, 9.5]);
TESTEQS("describes it", describe("noon", temperatures), "noon: 12.0 (n=3)");
await TESTEXCEPTION("a missing file rejects", () => readColumn("nowhere.txt"), /ENOENT/);
