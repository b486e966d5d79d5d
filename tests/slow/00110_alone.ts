// Files that run by themselves. tsx is slow to start, so here it gets only the first row of each outcome.
import { checkAlone, WITHOUT_A_DRIVER } from "../pitfalls/alone.ts";

const isFirst = (row) => row === WITHOUT_A_DRIVER.find(({ outcome }) => outcome === row.outcome);

await checkAlone(WITHOUT_A_DRIVER, "node");
await checkAlone(WITHOUT_A_DRIVER.filter(isFirst), "tsx");
