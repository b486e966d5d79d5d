// Pitfalls: hangs, signals, stray processes and damaged caches.
import { HANGS } from "../pitfalls/hangs.ts";
import { checkPitfalls } from "../pitfalls/row.ts";

// Several of these rows mostly wait.
await checkPitfalls(HANGS, 4);
