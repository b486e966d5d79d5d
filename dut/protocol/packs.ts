// A pack is a file in the cache with the driver's answers about one package: where its imports lead, and its
// compiled modules. Hosts write and read packs, and so need not ask the driver for each module.
import { basename } from "node:path";
import { fnv1a } from "../shared/fnv.ts";
import { DIST } from "../shared/paths.ts";
import { isDutFile } from "../shared/source-paths.ts";

/** Where a run's packs are. `salt` covers all that an answer rests on, besides the disk. */
export interface PackPlace {
  folder: string;
  salt: string;
}

/** The folder of the package that holds a path; none for the project's own files. */
export function packageFolderOf(path: string): string | undefined {
  const start = path.lastIndexOf("/node_modules/") + "/node_modules/".length;
  if (start < "/node_modules/".length) return isDutFile(path) ? DIST : undefined;
  const end = path.indexOf("/", path[start] === "@" ? path.indexOf("/", start) + 1 : start);
  return end < 0 ? undefined : path.slice(0, end);
}

/** The path of a package's pack. A pack names its package and its salt in full, so two that collide only displace each other. */
export function packPath({ folder, salt }: PackPlace, packageFolder: string): string {
  const hash = fnv1a(Buffer.from(salt + packageFolder));
  return `${folder}/${basename(packageFolder).slice(0, 50)}.${hash.toString(36)}.pack`;
}
