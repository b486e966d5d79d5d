// Pitfalls: a fault gives the same TAP in a shared host as in a process of its own.
import { FALSE_PASSES } from "../pitfalls/false-passes.ts";
import { checkPitfalls, hasReference } from "../pitfalls/row.ts";

await checkPitfalls(FALSE_PASSES.filter(hasReference));
