// The manual's examples under Node's loader, where each file has a process and starts tsx anew.
import { TESTEQS } from "dut";
import { exampleProjects, runExamples } from "../support/examples.ts";
import { EXITS } from "../support/project.ts";

const MOCKS_A_MODULE = /import \* as (\w+) .*\b(mock|spy|mockObject)\(\1\b/s;
const keepLoader = (text) => (MOCKS_A_MODULE.test(text) ? text.replace(/.*/, "// dut-loader: dut") : text);
const untimed = ({ stdout }) => stdout.replace(/duration_ms:? [\d.]+/g, "");

const [underDut, underNode] = await Promise.all([
  runExamples(exampleProjects()),
  runExamples(exampleProjects(keepLoader), "DUT_LOADER=node"),
]);
for (const [index, [page, run]] of underNode.runs.entries())
  TESTEQS(`${page}: Node's loader gives the same TAP`, untimed(run), untimed(underDut.runs[index][1]));
EXITS("the batch passes under Node's loader", underNode.whole, 0);
