// The warnings about hooks on Node's loader. dut cannot tell what such a hook would have done.
import { type NodeFlag, preloadFlags } from "../../shared/node-flags.ts";
import type { Warning } from "./file-record.ts";

const EFFECT = "dut's own loader does not call it, so the real modules run";
const WAY_OUT = 'To have Node load this file, put "// dut-loader: node" at its top, or set DUT_LOADER=node';

/** Hooks that only compile TypeScript, as dut does. */
const COMPILER = /(^|\/node_modules\/)(tsx|ts-node|@swc-node\/register|esbuild-register)(\/|$)/;

/** For a hook that a file sets. */
export function ignoredHook(name: string, at: string | undefined): Warning {
  return { name: `a hook of ${name} is ignored`, details: { message: `${EFFECT}. ${WAY_OUT}`, at } };
}

/** For the hooks that were there before the file. */
export function ignoredPreloads(names: string[], nodeFlags: NodeFlag[]): Warning {
  const preloads = preloadFlags(nodeFlags);
  const flags = preloads.map(({ name, value }) => `${name} ${value}`).join(" ");
  const isNote = preloads.every(({ value = "" }) => COMPILER.test(value));
  const advice = isNote ? `dut compiles TypeScript by itself, so you can drop the flag. ${WAY_OUT}` : WAY_OUT;
  return {
    name: `a hook of ${flags} is ignored`,
    details: { message: `it is set through ${names.join(", ")}. ${EFFECT}. ${advice}` },
    isNote,
  };
}
