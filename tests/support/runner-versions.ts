// The versions of Vitest, Jest and Mocha whose cores a host may run. `make runners` installs each in a folder of its own.
import { join } from "node:path";

export const NODE_PACKAGE = `node-${process.platform === "darwin" ? "bin-darwin" : process.platform}-${process.arch}`;

export const PACKAGES = {
  "vitest-3": { vitest: "3.2.7" },
  "vitest-4": { vitest: "4.1.12", "@vitest/coverage-v8": "4.1.12", jsdom: "26.1.0" },
  // This one does not run on Node 20.
  "vitest-5": { vitest: "5.1.2", [NODE_PACKAGE]: "24.24.0" },
  "jest-29": { jest: "29.7.0" },
  "jest-30": { jest: "30.5.2" },
  "mocha-11": { mocha: "11.8.0" },
  "mocha-12": { mocha: "12.0.3" },
};

/** The folder in which a version is installed. */
export function homeOf(version) {
  return join(import.meta.dirname, "../../.runners", version);
}
