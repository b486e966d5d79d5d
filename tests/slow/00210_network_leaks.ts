// For each way to leak through the network's modules, one file leaks and sees that it did, and the next must not.
import http from "node:http";
import https from "node:https";
import { TESTEQ } from "dut";
import { HELPERS, LEAKS, PSK, USES } from "../isolation/network.ts";
import { EXITS, Project } from "../support/project.ts";

const held = [];
const waiting = [];
function answer({ url, socket }, response) {
  if (url === "/hold") {
    held.push(response);
    for (const other of waiting.splice(0)) other.end();
  } else if (url === "/held" && held.length === 0) waiting.push(response);
  else if (url !== "/never") {
    if (url === "/poke") for (const other of held) other.write("poke");
    if (url === "/mark") socket.isMarked = true;
    if (url === "/close") response.setHeader("connection", "close");
    response.end(String(socket.isMarked));
  }
}
const servers = [
  http.createServer(answer),
  https.createServer({ ...PSK, pskCallback: () => Buffer.alloc(16) }, answer),
];
for (const server of servers) await new Promise((done) => server.listen(0, "127.0.0.1", done));
const [PORT, SECURE_PORT] = servers.map((server) => String(server.address().port));

const leaks = LEAKS.filter(([, , , , applies = true]) => applies);
const file = (body, name, value, wanted) =>
  `import { TESTEQ } from "dut"; ${HELPERS}\n${body};\nTESTEQ(${JSON.stringify(name)}, ${value}, ${wanted});\n`;
const leakFile = (index) => `tests/${200 + index}0_leak.ts`;
const project = new Project(
  Object.fromEntries([
    ...[...USES, ...USES.slice(0, 2)].map(([name, body, value], index) => [
      `tests/${100 + index}0_use.ts`,
      file(body, name, value, true),
    ]),
    ...leaks.flatMap(([name, leak, shows], index) => [
      [leakFile(index), file(leak, `${name} leaks`, shows, true)],
      [`tests/${200 + index}1_look.ts`, file("", `${name} is gone`, shows, false)],
    ]),
  ]),
);
const run = await project
  .setEnv({ PORT, SECURE_PORT })
  .make("-k", "dut_test", "DUT_EXPLAIN=1", "DUT_LD_FLAGS=--expose-gc");
for (const server of servers) server.close().closeAllConnections();

const retirements = (pattern) => run.stderr.split("\n").filter((line) => line.includes(`${pattern} retired`));
const passed = run.tap.points.filter(({ ok }) => ok).map(({ name }) => name);
const faults = leaks.flatMap(([name, , , stays], index) => {
  const reasons = retirements(leakFile(index));
  return [
    ...(passed.includes(`${name} leaks`) ? [] : [`${name}: the probe does not leak`]),
    ...(passed.includes(`${name} is gone`) ? [] : [`${name}: the next file sees it`]),
    ...(stays === undefined || stays === (reasons.length === 0)
      ? []
      : [`${name}: ${reasons[0] ?? "the host stays"}`]),
  ];
});
TESTEQ(
  "no leak is seen, and ordinary use keeps the host",
  [...faults, ...retirements("_use.ts"), ...retirements("_look.ts")],
  [],
);
EXITS("every file passes", run, 0);
