import { isAbsolute, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Details } from "../../../protocol/events.ts";
import { isDutFile, isInPackage } from "../../../shared/source-paths.ts";
import { splitPlace } from "../../../shared/text/excerpt.ts";

/** An error, or anything else that has a stack trace. */
export type Site = { stack?: unknown };

/** Where the running code is now. The stack is only formatted if someone asks for it. */
export function captureSite(): Site {
  const site = {};
  const limit = Error.stackTraceLimit;
  Reflect.set(Error, "stackTraceLimit", 30);
  captureStackTrace(site);
  Reflect.set(Error, "stackTraceLimit", limit);
  return site;
}

const { captureStackTrace } = Error;

/** The innermost frames of the stack as V8 has them, without source maps. With `below`, only those that called it. */
export function callSites(most = 50, below?: (...args: never[]) => unknown): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: unknown } = {};
  Reflect.set(Error, "prepareStackTrace", (_: unknown, sites: unknown) => sites);
  Reflect.set(Error, "stackTraceLimit", most);
  captureStackTrace(holder, below);
  const { stack } = holder;
  Reflect.set(Error, "prepareStackTrace", prepareStackTrace);
  Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  // A test may have frozen Error.
  return Array.isArray(stack) ? stack : [];
}

const OWN_LIBRARY = /\/node_modules\/(fast-check|tinybench|tsx|zx)\//;
/** What the compiler adds to a file for `using`. It has no place of its own in the source. */
const USING_HELPER = /^\s+at (next|fail|__callDispose) \(.*:1:1\)$/;

function userFrame(line: string, root: string): { place: string; text: string } | undefined {
  const [, name, file = "", position] =
    /^\s+at (?:async )?(.*?) \(((?:\/|file:).*)(:\d+:\d+)\)$/.exec(line) ??
    /^\s+at (?:async )?()((?:\/|file:).*)(:\d+:\d+)$/.exec(line) ??
    [];
  const path = file.startsWith("file:") ? fileURLToPath(file) : file;
  if (!isAbsolute(path) || isDutFile(path)) return undefined;
  const place = relative(root, path) + position;
  return { place, text: name && !name.endsWith("<anonymous>") ? `${name} (${place})` : place };
}

/** The place and the stack of an error or a site, without dut's and Node's own frames. */
export function placeOf(site: Site, root: string): Pick<Details, "at" | "stack"> {
  const { stack } = site;
  if (typeof stack !== "string") return {};
  const frames = stack
    .split("\n")
    .flatMap((line) =>
      OWN_LIBRARY.test(line) || USING_HELPER.test(line) ? [] : (userFrame(line, root) ?? []),
    );
  const first = frames.find((frame) => !isInPackage(frame.place)) ?? frames[0];
  return {
    at: first?.place,
    stack: frames.length > 1 ? frames.map(({ text }) => text).join("\n") : undefined,
  };
}

/** The path of the user's file whose code has called into dut. */
export function callerPath(root: string): string | undefined {
  const { file } = splitPlace(placeOf(captureSite(), root).at) ?? {};
  return file && resolve(root, file);
}

/** The path of the file whose code has called into dut, unless that is Node's own. */
export function directCaller(): string | undefined {
  for (const line of String(captureSite().stack).split("\n")) {
    const frame = userFrame(line, "/");
    if (frame) return `/${splitPlace(frame.place)?.file}`;
    if (/[ (]node:/.test(line)) break;
  }
  return undefined;
}
