// Which C and C++ files are tests, and which belong to a program that the user's own rule builds.
import { basename, extname, relative } from "node:path";
import { textOf } from "../../shared/text/decode.ts";
import { isBinary } from "./programs.ts";
import type { Discovery, Test } from "./test.ts";

export const C_SUFFIXES: string[] = [".c", ".cc", ".cpp", ".cxx", ".c++", ".C"];

export const NOT_BUILT = "it does not include dut.h, and no program has its name";

/** A helper of the project's may include the header, so the macro that opens `main` counts too. */
const USES_HEADER = /^[ \t]*(#[ \t]*include[ \t]*["<]([^">\n]*\/)?dut\.h[">]|DUT_FILE_HEADER\b)/m;

/** Whether a file is C or C++. */
export function isCSource(path: string): boolean {
  return C_SUFFIXES.includes(extname(path));
}

/** Whether a file is C or C++ that uses dut.h. */
export function usesHeader(path: string): boolean {
  return isCSource(path) && USES_HEADER.test(textOf(path));
}

/** A source as a test that dut builds. */
export function asCompiled<T extends Test>(test: T): T {
  return { ...test, isProgram: true, isCompiled: true, source: test.path };
}

const stemOf = (name: string): string => name.slice(0, name.length - extname(name).length);

/** Gives a numbered source to the program of its name, such as `build/00010_a` or `00010_a.test`. Says whether there is one. */
export function joinProgram(source: Test, tests: Test[]): boolean {
  const names = [stemOf(source.name), stemOf(basename(source.name))];
  const isNamedSo = ({ name, path }: Test): boolean =>
    names.includes(name) || (names.includes(stemOf(name)) && isBinary(path));
  const program = tests.find((test) => test.isProgram && !test.runner && !test.isCompiled && isNamedSo(test));
  if (program) program.source = source.path;
  return program !== undefined;
}

/** The numbered sources that nothing runs. Another word of the settings may have named a program for one. */
export function unbuiltSources({ tests, passedOver }: Discovery): Test[] {
  const programs = new Set(tests.flatMap(({ isProgram, path }) => (isProgram ? basename(path) : [])));
  return passedOver.filter(({ why, path }) => why === NOT_BUILT && !programs.has(stemOf(basename(path))));
}

/** What to say of such a source. */
export function whyNotRun({ file }: Test): string {
  return `${file} is not run: include dut.h in it, or build it as ${stemOf(basename(file))} and name that in DUT_OBJS`;
}

/**
 * Leaves one test for each source that uses dut.h. That is its program only if make builds that: one that was built
 * by hand, as for gdb, would miss the changes of a header or a library.
 */
export function oneForEachSource(tests: Test[], built: string[]): Test[] {
  const ofMake = new Set(
    tests.flatMap(({ path, source, isCompiled }) =>
      source && !isCompiled && built.includes(path) ? source : [],
    ),
  );
  const seen = new Set<string>();
  return tests.flatMap((test) => {
    const { source, isCompiled, path } = test;
    if (source === undefined || (!isCompiled && (built.includes(path) || !usesHeader(source)))) return test;
    if (ofMake.has(source) || seen.has(source)) return [];
    seen.add(source);
    const suffix = isCompiled ? "" : extname(source);
    return asCompiled({ ...test, path: source, file: relative(".", source), name: test.name + suffix });
  });
}
