// Special variables and targets, the forms of a prerequisite, and the user's own make command.
// To try another make, put a link to it, named "make", first in PATH.
import { OBJS, SAME_COMMAND, STAYS_ON } from "../pitfalls/make-kinds.ts";
import { checkPitfalls } from "../pitfalls/row.ts";

await checkPitfalls([...STAYS_ON, ...OBJS, ...SAME_COMMAND]);
