// Runs the probes of isolation and the thirty packages on each Node whose hosts dut reuses.
// The packages must be installed first: without the extra certificates, npm may not reach its registry.
import { spawnSync } from "node:child_process";
import { KNOWN_MAJORS, NODE_MAJOR } from "../../dut/shared/node-version.ts";
import { pathWithNode } from "./runner-versions.ts";

const PROBES = ["-j3", "dut_test", "DUT_TESTS=tests/002*.ts tests/slow/002*.ts !tests/slow/00230_*"];

for (const major of KNOWN_MAJORS) {
  const env = { ...process.env, PATH: pathWithNode(major), MAKEFLAGS: "", NODE_EXTRA_CA_CERTS: "" };
  console.log(`Node ${major}`);
  // On the Node that runs this, the probes are among the other tests.
  for (const words of major === NODE_MAJOR ? [["bench-hosts"]] : [PROBES, ["bench-hosts"]])
    if (spawnSync("make", ["-s", ...words], { env, stdio: "inherit" }).status !== 0) process.exit(1);
}
