// Pitfalls: faults that could end in a pass. slow/00099 compares each with a run in a process of its own.
import { FALSE_PASSES } from "./pitfalls/false-passes.ts";
import { checkPitfalls } from "./pitfalls/row.ts";

await checkPitfalls(FALSE_PASSES.map((row) => ({ ...row, compared: false })));
