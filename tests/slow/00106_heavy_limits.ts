// Pitfalls: huge values and output.
import { HEAVY_LIMITS } from "../pitfalls/limits.ts";
import { checkPitfalls } from "../pitfalls/row.ts";

await checkPitfalls(HEAVY_LIMITS);
