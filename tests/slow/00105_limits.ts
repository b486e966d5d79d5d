// Pitfalls: deep values, and control sequences in output.
import { LIMITS } from "../pitfalls/limits.ts";
import { checkPitfalls } from "../pitfalls/row.ts";

await checkPitfalls(LIMITS);
