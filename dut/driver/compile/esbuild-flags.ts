import type { TransformOptions } from "esbuild";
import { SettingError } from "../../shared/setting-error.ts";

/** DUT_CC_FLAGS as esbuild's API takes them. `loaders` go by suffix. */
export interface CompilerFlags {
  options: TransformOptions;
  loaders: Record<string, string>;
}

// dut maps positions and links modules itself.
const RESERVED = /^(format|sourcemap|sourcefile|sourcesContent|sourceRoot|globalName|tsconfigRaw)$/;
const LISTS = /^(target|dropLabels)$/;

function toValue(name: string, text: string | undefined): unknown {
  if (text === undefined || text === "true" || text === "false") return text !== "false";
  if (LISTS.test(name)) return text.split(",");
  if (/Props$/.test(name)) return new RegExp(text);
  return /Limit$/.test(name) ? Number(text) : text;
}

/** What to write for a C compiler's -D, which gives 1 to a name without a value. */
function adviceFor(flag: string): string {
  if (!flag.startsWith("-D")) return "";
  const [, name, value = "1"] = /^-D([^=]+)(?:=(.*))?$/s.exec(flag) ?? [];
  if (name === undefined) return ". Write --define:NAME=value";
  if (/^(-?[\d.]+|true|false|null)$/.test(value)) return `. Write --define:${name}=${value}`;
  // esbuild takes a bare word for the name of a variable.
  return `. Write --define:${name}='${JSON.stringify(value.replace(/^"(.*)"$/s, "$1"))}'`;
}

/** Translates esbuild's three forms of flag: `--a-b`, `--a-b=value` and `--a-b:key[=value]`. */
export function parseCompilerFlags(flags: string[]): CompilerFlags {
  const options: Record<string, unknown> = {};
  for (const flag of flags) {
    const [, dashed, key, text] = /^--([a-z-]+)(?::([^=]+))?(?:=(.*))?$/s.exec(flag) ?? [];
    const name = dashed?.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    if (name === undefined)
      throw new SettingError(
        `DUT_CC_FLAGS is wrong: ${flag} is not an esbuild flag${adviceFor(flag)}${flag.startsWith("-D") ? ". For a C test, put it in CPPFLAGS" : ""}`,
      );
    if (RESERVED.test(name) || (name === "loader" && key === undefined)) {
      throw new SettingError(`DUT_CC_FLAGS is wrong: dut sets --${dashed} itself`);
    }
    if (key === undefined) options[name] = toValue(name, text);
    else if (text === undefined) options[name] = [...((options[name] as string[]) ?? []), key];
    else
      options[name] = { ...(options[name] as object), [key]: name === "supported" ? text === "true" : text };
  }
  const { loader = {}, ...rest } = options;
  return { options: rest, loaders: loader as Record<string, string> };
}
