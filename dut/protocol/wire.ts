// The TAP that a host speaks to the driver. Points carry no numbers, since tap-parser would keep
// each one in memory. Whatever is not a check travels as a note: a comment that holds JSON.

import type { Inputs } from "../shared/disk/inputs.ts";
import type { PathStamp } from "../shared/disk/stamps.ts";
import { quote } from "../shared/text/escape.ts";
import type { Question } from "./code.ts";
import type { CaseEvent, CheckResult, Details } from "./events.ts";
import type { FuzzNote } from "./fuzz.ts";
import type { EndFacts } from "./verdict.ts";

/** The descriptor on which a host and the driver talk. */
export const WIRE_FD = 3;

/** The argument that has a spare host take its snapshot while it waits. */
export const GET_READY = "--get-ready";

/** The argument that has a host leave all modules to Node's own loader. */
export const NODE_LOADER = "--node-loader";

/** The variable that a host passes on to its children as NODE_V8_COVERAGE. */
export const CHILD_COVERAGE = "DUT__CHILD_COVERAGE";

export const NOTE_PREFIX = "# dut ";

export type Note =
  | { type: "output" | "remark"; text: string }
  | { type: "end"; ending: EndFacts; status: number; stays: boolean }
  // A late one comes after the file's "end", when the driver may have sent the next file already.
  | { type: "retire"; file: string; dirtyReason: string; isLate: boolean }
  | CaseEvent
  // The body of a case begins under a time-out of its own; or, without `ms`, it has ended.
  | { type: "case-limit"; ms?: number }
  | { type: "commands"; running: string[] }
  | FuzzNote
  // DUT_SETUP's setup is done, and has left this environment.
  | { type: "ready"; environment: Record<string, string | undefined> }
  | { type: "group"; pid: number }
  // What the answers in a pack rest on. A file's inputs name the pack by this id.
  | { type: "pack"; id: number; stamps: PathStamp[] }
  | { type: "inputs"; inputs: Inputs }
  | { type: "hits"; key: string; hits: number[] }
  // Hooks on Node's loader, which dut's does not call: one that the file sets, and those that were there before it.
  | { type: "hook"; name: string; at?: string }
  | { type: "preloaded-hooks"; names: string[] }
  | { type: "warning"; name: string; details: Details }
  | { type: "notice" | "run-warning"; text: string }
  | { type: "request"; id: string; question: Question | "stopping?" };

// tap-parser trims and interprets descriptions, so all that it could touch is hidden from it.
function encodeText(text: string): string {
  return text.replace(/[^ -~]|[%#\\{]|^ | $/g, (c) => `%${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Restores a description or a reason from the wire. */
export function decodeText(text: string): string {
  return text.replace(/%([\da-f]{4})/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}

/** A check, as a host writes it. */
export function wirePoint({ status, name, reason, details }: CheckResult): string {
  const point = `ok - ${encodeText(name)}`;
  if (status === "pass") return `${point}\n`;
  if (status === "skip") return `${point} # SKIP ${encodeText(reason ?? "")}\n`;
  const fields = Object.entries(details ?? {}).flatMap(([key, text]) =>
    text === undefined ? [] : [`  ${key}: ${quote(text)}\n`],
  );
  return `not ${point}${status === "warn" ? " # TODO warning" : ""}\n  ---\n${fields.join("")}  ...\n`;
}

/** A note, as a host writes it. */
export function wireNote(note: Note): string {
  return `${NOTE_PREFIX}${JSON.stringify(note)}\n`;
}
