// A wrong row, fixture or matcher does not compile: see the files in fixtures/types.
import { readdirSync, readFileSync } from "node:fs";
import { EXITS, Project, ROOT } from "./support/project.ts";

const folder = `${import.meta.dirname}/fixtures/types`;
const project = new Project({
  ...Object.fromEntries(
    readdirSync(folder).map((name) => [`tests/1_${name}`, readFileSync(`${folder}/${name}`, "utf8")]),
  ),
  "node_modules/typescript": { link: `${ROOT}/node_modules/typescript` },
});
EXITS("what is right compiles, and what is wrong does not", await project.make("dut_types"), 0);
