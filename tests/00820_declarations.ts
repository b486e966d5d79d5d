// The published declarations.
import { readdirSync, readFileSync } from "node:fs";
import { LACKS, ROOT } from "./support/project.ts";

const published = readdirSync(`${ROOT}/dist/types`, { recursive: true })
  .flatMap((name) => (name.endsWith(".d.ts") ? readFileSync(`${ROOT}/dist/types/${name}`, "utf8") : []))
  .join("");
LACKS("dut's inner types are not published", published, /\b(TestFile|RunContext|buildCheck|MockState)\b/);
