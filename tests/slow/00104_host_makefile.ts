// Pitfalls: the Makefile that includes dut.
import { HOST_MAKEFILE } from "../pitfalls/host-makefile.ts";
import { checkPitfalls } from "../pitfalls/row.ts";

await checkPitfalls(HOST_MAKEFILE);
