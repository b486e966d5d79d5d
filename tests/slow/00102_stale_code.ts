// Pitfalls: code that changed since it was compiled.

import { checkPitfalls } from "../pitfalls/row.ts";
import { STALE_CODE } from "../pitfalls/stale-code.ts";

await checkPitfalls(STALE_CODE);
