// The objects and libraries among DUT_OBJS, as words for the linker.
import { spawnSync } from "node:child_process";
import { mkdirSync, renameSync, symlinkSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { digest } from "../../shared/disk/digest.ts";
import { realPath } from "../../shared/disk/files.ts";

const OBJECT = /\.o$/;
const ARCHIVE = /\.a$/;
const SHARED = /\.(so(\.\d+)*|dylib)$/;

/** The name by which a program asks for a shared library, where that has one. */
function sonameOf(library: string): string | undefined {
  const env = { ...process.env, LC_ALL: "C" };
  const { stdout } = spawnSync("readelf", ["-d", library], { encoding: "utf8", env });
  return /Library soname: \[([^/]+)\]/.exec(stdout ?? "")?.[1];
}

// A build may write libx.so and leave libx.so.1 to its installation. The test would then load an installed copy.
function foldersToFind(library: string, ownFolder: string): string[] {
  const soname = sonameOf(library);
  if (!soname || realPath(join(dirname(library), soname)) === realPath(library)) return [dirname(library)];
  const link = join(ownFolder, "libraries", digest(library), soname);
  mkdirSync(dirname(link), { recursive: true });
  symlinkSync(library, `${link}.${process.pid}`);
  renameSync(`${link}.${process.pid}`, link);
  return [dirname(link), dirname(library)];
}

/** What is linked. */
export interface Linked {
  files: string[];
  /** The words for the linker before the user's flags, and after them. */
  before: string[];
  after: string[];
}

/** What is linked of DUT_OBJS. A link to a shared library may be made in `ownFolder`. */
export function linkedObjs(objs: string[], ownFolder: string): Linked {
  const paths = [...new Set(objs.map((name) => resolve(name)))];
  const libraries = paths.filter((path) => ARCHIVE.test(path) || SHARED.test(path));
  // A library serves only what stands before it.
  const files = [...paths.filter((path) => OBJECT.test(path)), ...libraries];
  const folders = libraries.flatMap((path) => (SHARED.test(path) ? foldersToFind(path, ownFolder) : []));
  const searched = [...new Set(folders)].flatMap((folder) => ["-Xlinker", "-rpath", "-Xlinker", folder]);
  // Only the older kind of search path goes before LD_LIBRARY_PATH, where an installed copy may be.
  const kind = folders.length > 0 && process.platform !== "darwin" ? ["-Wl,--disable-new-dtags"] : [];
  return { files, before: searched, after: [...files, ...kind] };
}
