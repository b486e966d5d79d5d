import { checkRow, runRow } from "./pitfalls/row.ts";
import { PITFALLS } from "./pitfalls/table.ts";
import { inParallel } from "./support/project.ts";

for (const result of await inParallel(PITFALLS, runRow, 6)) checkRow(result);
