// In DUT, DUT_CC_FLAGS, DUT_LD_FLAGS and DUT_LD_LIBS are for the C compiler. Here they are for esbuild and Node.

/** Where each kind of word belongs. -D is left to the advice on esbuild's flags, since it may be meant for either. */
const HOMES: [word: RegExp, variable: string][] = [
  [/^-(I|U|isystem|iquote|idirafter|include$)/, "CPPFLAGS"],
  [/^-l[^-]|^[^-].*\.(a|o|so)$/, "LDLIBS"],
  [/^-(L|Wl,|static|rdynamic$)/, "LDFLAGS"],
  [/^--?std=(c|gnu)\+\+/, "CXXFLAGS"],
  [
    /^-(W|O[\dsgz]?$|g(\d|gdb\d?)?$|f[\w-]{3}|m(32|64|arch)|pedantic|ansi$|pthread$|-?std=|-coverage$)/,
    "CFLAGS or CXXFLAGS",
  ],
];

/** A parser of words that refuses those of a C compiler, and names the variable for each. */
export function withoutCFlags(parse: (text: string) => string[]): (text: string) => string[] {
  return (text) => {
    const words = parse(text);
    for (const word of words) {
      const home = HOMES.find(([pattern]) => pattern.test(word))?.[1];
      if (home) throw new Error(`${word} is for a C compiler. Put it in ${home}`);
    }
    return words;
  };
}
