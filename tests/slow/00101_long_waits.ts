// Pitfalls: hangs that take seconds to show.
import { LONG_WAITS } from "../pitfalls/hangs.ts";
import { checkPitfalls } from "../pitfalls/row.ts";

await checkPitfalls(LONG_WAITS, LONG_WAITS.length);
