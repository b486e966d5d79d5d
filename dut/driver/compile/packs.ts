import { existsSync } from "node:fs";
import { type PackPlace, packageFolderOf, packPath } from "../../protocol/packs.ts";
import { digest } from "../../shared/disk/digest.ts";
import type { BuildFolder } from "../base/build-folder.ts";

/** The driver's view of the packs that hosts keep in the cache. */
export class Packs {
  readonly #folder: BuildFolder;
  readonly #salt: string;
  readonly #packed = new Set<string>();
  #place: PackPlace | undefined | null = null;

  constructor(folder: BuildFolder, salt: string) {
    this.#folder = folder;
    this.#salt = salt;
  }

  /** Where they are; nowhere if the folder cannot be made. */
  get place(): PackPlace | undefined {
    if (this.#place !== null) return this.#place;
    try {
      this.#folder.create();
      this.#place = { folder: this.#folder.path(), salt: digest(this.#salt) };
    } catch {
      this.#place = undefined;
    }
    return this.#place;
  }

  /** Whether a module's package has a pack, so that a host will most likely not ask for it. */
  covers(path: string): boolean {
    const folder = packageFolderOf(path);
    const place = folder && this.place;
    if (!folder || !place) return false;
    if (!this.#packed.has(folder) && existsSync(packPath(place, folder))) this.#packed.add(folder);
    return this.#packed.has(folder);
  }
}
