// Other people's programs that the slow tests compare dut with. `make runners` installs each set in a folder of its own.
import { join } from "node:path";

const NODE_PACKAGE = `node-${process.platform === "darwin" ? "bin-darwin" : process.platform}-${process.arch}`;

/** The versions of Vitest, Jest and Mocha whose cores a host may run. */
export const RUNNERS = {
  "vitest-3": { vitest: "3.2.7" },
  "vitest-4": { vitest: "4.1.12", "@vitest/coverage-v8": "4.1.12", jsdom: "26.1.0" },
  "vitest-5": { vitest: "5.1.2" },
  "jest-29": { jest: "29.7.0" },
  "jest-30": { jest: "30.5.2" },
  "mocha-11": { mocha: "11.8.0" },
  "mocha-12": { mocha: "12.0.3" },
};

/** The Nodes on which hosts are reused, and one that dut does not know. */
const NODES = ["20.20.2", "22.24.0", "24.24.0", "26.15.1", "25.9.0"];

export const PACKAGES = {
  ...RUNNERS,
  ...Object.fromEntries(
    NODES.map((version) => [`node-${Number.parseInt(version, 10)}`, { [NODE_PACKAGE]: version }]),
  ),
  decorators: {
    "@nestjs/common": "12.7.2",
    "@nestjs/core": "12.7.0",
    "@nestjs/testing": "12.6.3",
    "reflect-metadata": "0.2.2",
    rxjs: "7.8.2",
    "sql.js": "1.17.0",
    typeorm: "1.1.4",
    typescript: "5.9.3",
  },
  swc: { "@swc/core": "1.16.31" },
};

/** The PATH with one of those Nodes first. */
export function pathWithNode(major) {
  return `${homeOf(`node-${major}`)}/node_modules/${NODE_PACKAGE}/bin:${process.env.PATH}`;
}

/** The folder in which a version is installed. */
export function homeOf(version) {
  return join(import.meta.dirname, "../../.runners", version);
}
