// Every false pass under plain tsx. Each needs a process of its own, in which tsx starts anew.
import { checkAlone, WITHOUT_A_DRIVER } from "../pitfalls/alone.ts";

await checkAlone(WITHOUT_A_DRIVER, "tsx");
