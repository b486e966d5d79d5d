// Pitfalls: the many shapes of a project.
import { PROJECTS } from "../pitfalls/projects.ts";
import { checkPitfalls } from "../pitfalls/row.ts";

await checkPitfalls(PROJECTS);
