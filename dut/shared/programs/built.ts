import { resolve } from "node:path";
import { pathsBelow, statOf } from "../disk/files.ts";

const LIBRARY = /\.(o|a|so|dylib|node)(\.\d+)*$/;

/** The programs among DUT_OBJS, and in the folders among them, as absolute paths. */
export function builtPrograms({ objs, root }: { objs: string[]; root: string }): string[] {
  const paths = objs.flatMap((name) => pathsBelow(resolve(root, name))).map(({ path }) => path);
  return [...new Set(paths)].filter((path) => {
    const stats = statOf(path);
    return stats?.isFile() && stats.mode & 0o111 && !LIBRARY.test(path);
  });
}
