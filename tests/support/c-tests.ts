// Scratch projects with tests in C.
import { INCLUDE, Project } from "./project.ts";

/** A C test whose `body` starts on line 3. */
export const cSource = (body, before = "") =>
  `#include "dut.h"\n${before}\nDUT_FILE_HEADER ${body}\nDUT_FILE_FOOTER\n`;

export const CALC = {
  "calc.h": "int add(int a, int b);\n",
  "calc.c": '#include "calc.h"\nint add(int a, int b) {\n  if (a > 100)\n    return 0;\n  return a + b;\n}\n',
};

export const ADDS = cSource('TESTEQ("adds", add(2, 3), 5);', '#include "calc.h"');

/** A project that builds calc.o, with `lines` above the include. */
export function cProject(files, lines = "DUT_OBJS = calc.o") {
  return new Project({ ...CALC, Makefile: `${lines}\n${INCLUDE}`, ...files });
}
