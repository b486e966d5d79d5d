// The line that a project without numbered files most likely needs.
import { extname, relative } from "node:path";
import type { Settings } from "../../shared/settings/table.ts";
import { isDeclarationFile } from "../../shared/source-paths.ts";
import { expand } from "./patterns.ts";
import { isProgram } from "./programs.ts";

const FOLDERS = "{t,test,tests,spec,__tests__}";
const BUILT = /^(dist|build|out|coverage)\//;

function patternsFor(srcSuf: string[]): string[] {
  const files = (word: string): string[] => expand(word).map((path) => relative(".", path));
  const isSource = (file: string): boolean => srcSuf.includes(extname(file)) && !isDeclarationFile(file);
  const named = files("**/*.{test,spec}.*").filter((file) => isSource(file) && !BUILT.test(file));
  if (named.length > 0)
    return named.map(
      (file) => `${file.replace(/\/.*/, "/**/").replace(/^[^/]*$/, "")}*${/\.\w+\.\w+$/.exec(file)?.[0]}`,
    );
  const inFolders = files(`${FOLDERS}/*`).filter((file) => isSource(file) || isProgram(file));
  const scripts = inFolders.filter((file) => /\.(t|bats)$/.test(file));
  return (scripts.length > 0 ? scripts : inFolders).map((file) => `${file.split("/")[0]}/*${extname(file)}`);
}

/** What to add to the message that there is no test; nothing if no file looks like one. */
export function suggestTests({ srcSuf }: Settings): string {
  try {
    const patterns = [...new Set(patternsFor(srcSuf))];
    if (patterns.length === 0) return "";
    return `. To run the tests that are here, add this line to the Makefile: DUT_TESTS = ${patterns.join(" ")}`;
  } catch {
    // A folder that cannot be read only costs the advice.
    return "";
  }
}
