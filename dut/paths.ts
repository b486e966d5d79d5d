import { dirname, join } from "node:path";

/** The folder of dut's package.json. This file runs from dut/ or, bundled, from dist/. */
export const PACKAGE_ROOT: string = dirname(import.meta.dirname);

/** The folder of the built entry points. */
export const DIST: string = join(PACKAGE_ROOT, "dist");
