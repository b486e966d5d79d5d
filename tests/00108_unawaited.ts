// Calls such as `main();` that nothing awaits. Both loaders follow one rule.
import { checkRows } from "./support/rows.ts";

const BODY = '{ PASS("a"); await new Promise(() => {}); }';
const MAIN = `async function main() ${BODY}\n`;
const stalls = (body, name) => [body, ["+a", "-FILE: never finished"], `${name} is not awaited`];
const passes = (body) => [body, ["+a"]];

const ROWS = {
  "behind a condition": stalls(`${MAIN}process.pid && main();`, "main()"),
  "in a switch": stalls(`${MAIN}switch (1) { case 1: main(); }`, "main()"),
  "declared in a block": stalls(`if (process.pid) { ${MAIN}main(); }`, "main()"),
  "a method": stalls(`const suite = { async run() ${BODY} };\nsuite.run();`, "run()"),
  "a method of a class": stalls(
    `class Suite { async run() ${BODY} }\nnew Suite().run().catch(FAIL);`,
    "run()",
  ),
  "called where it stands": stalls(`(async () => ${BODY})();`, "an async function"),
  "kept, on the line below": passes(`${MAIN}export const kept =\n  main();`),
  "raced against a timer": passes(
    `${MAIN}Promise.race([\n  main(),\n  new Promise((done) => setTimeout(done, 1)),\n]);`,
  ),
  "an import of the same name": passes('const other = { async PASS() {} };\nPASS("a");'),
};
for (const loader of ["dut", "node"]) {
  const named = Object.entries(ROWS).map(([name, row]) => [`${loader}: ${name}`, row]);
  await checkRows(Object.fromEntries(named), { flags: [`--loader=${loader}`] });
}
