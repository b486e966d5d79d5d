// Reads what a compiler and a linker write: the files that they used, and their errors.
import { stripVTControlCharacters } from "node:util";
import { statOf } from "../../shared/disk/files.ts";
import { LIMITS } from "../../shared/limits.ts";
import { cut } from "../../shared/text/escape.ts";
import { makeWords } from "../base/make-flags.ts";
import { HEADER } from "./toolchain.ts";

const ADVICE: [sign: RegExp, advice: string][] = [
  [
    /multiple definition of .main|duplicate symbol:? .?_?main/,
    "A test has its own main. Leave the object with the other one out of DUT_OBJS",
  ],
  [
    /undefined .*(__gcov_|llvm_gc(da|ov)_)/,
    "DUT_OBJS were built with --coverage. Add that to LDFLAGS, or build them anew",
  ],
  [
    /undefined .*__(a|ub|t|m)san_/,
    "DUT_OBJS were built with a sanitizer. Add its -fsanitize to LDFLAGS, or build them anew",
  ],
  [
    /undefined (reference to|symbol:?) .?main\b/,
    "Put the checks between DUT_FILE_HEADER and DUT_FILE_FOOTER",
  ],
  [/undefined .*(__cxa_|__gxx_|operator new|std::)/, "DUT_OBJS have C++ in them. Add -lstdc++ to LDLIBS"],
  [
    /undefined (reference|symbol)/i,
    "A test is linked with the .o, .a and .so files of DUT_OBJS, and with LDLIBS",
  ],
];

/** The source and its headers, from the first rule of the makefile that `-MD` writes. */
export function prerequisitesIn(rules: string): string[] {
  const [, names = ""] = /:(?= |$)(.*)/m.exec(rules.replaceAll("\\\n", " ")) ?? [];
  return makeWords(names).map((name) => name.replaceAll("$$", "$"));
}

/** The files that a linker lists for `-t`. Some add an archive's member in parentheses, or the flag that found it. */
export function linkedFilesIn(trace: string): string[] {
  const candidates = trace.split("\n").flatMap((line) => [line, ...line.split(/[()]/)]);
  return [...new Set(candidates)].filter((path) => statOf(path)?.isFile());
}

/** Why a source did not build: the tool's own text with advice, and the place of its first error. */
export function failureOf(
  source: string,
  status: number | null,
  printed: string,
): { cause: string; at?: string } {
  const text = stripVTControlCharacters(printed).trimEnd();
  const notes = [...text.matchAll(/^(\S.*?):(\d+:\d+): +(.*)/gm)];
  const firstError = notes.findIndex(([, , , message]) => /^(fatal )?error/.test(message ?? ""));
  // An error inside a macro of dut.h is one of the line that uses it.
  const [, file, place] =
    firstError < 0 ? [] : (notes.slice(firstError).find(([, name]) => name !== HEADER) ?? []);
  const advice =
    status === 127
      ? `Install a compiler, or name one in ${source.endsWith(".c") ? "CC" : "CXX"}`
      : ADVICE.find(([sign]) => sign.test(text))?.[1];
  const silence = status === 0 ? "the compiler made no program" : `the compiler ended with status ${status}`;
  return {
    cause: [cut(text, LIMITS.value / 2) || silence, advice ?? []].flat().join("\n"),
    at: file && `${file}:${place}`,
  };
}
