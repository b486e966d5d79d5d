import { isTypeScript } from "../../shared/source-paths.ts";
import { currentFile } from "../core/state/current.ts";
import type { Code } from "./code-store.ts";
import type { CommonModule } from "./commonjs.ts";
import type { ForeignModule, View } from "./foreign-module.ts";
import type { Bindings } from "./namespace.ts";

/** Whatever an import leads to. */
export type ModuleRecord = SourceModule | ForeignModule;

/** An ES module, as one test file sees it. The fields of its state are those of the ECMAScript specification. */
export class SourceModule {
  readonly path: string;
  /** The query of its URL, or else the whole of a `data:` URL. */
  readonly suffix: string;
  readonly code: Code;
  readonly bindings: Bindings = Object.create(null);
  /** One for each of its import statements. */
  dependencies: ModuleRecord[] = [];
  /** The getters of its own exports. */
  getters: (() => unknown)[] = [];
  /** Its generator, stopped before the module's own code. */
  body: Iterator<unknown> | AsyncIterator<unknown> | undefined;
  /** What `require` knows it by. A module that declares itself an ES module has none until it is required. */
  common: CommonModule | undefined;
  namespace: Bindings | undefined;
  /** Whether all its exports are to be in its bindings, and not only those that are imported by name. */
  bindsAllExports = false;
  /** What is left of linking until the CommonJS modules that it imports have run. */
  readonly lateSteps: (() => void)[] = [];
  /** Called with each import just before that is evaluated. */
  beforeImport: ((dependency: ModuleRecord) => void) | undefined;

  status: "new" | "linked" | "evaluating" | "evaluating-async" | "evaluated" = "new";
  failure: { error: unknown } | undefined;
  /** The stack of the evaluation that reached it. CommonJS can begin another in the middle of one. */
  stack: SourceModule[] | undefined;
  ancestorIndex = 0;
  cycleRoot: SourceModule = this;
  /** Its place among the modules that wait or have a top-level await; 0 once it does neither. */
  asyncOrder = 0;
  pendingDependencies = 0;
  readonly asyncParents: SourceModule[] = [];
  completion: { promise: Promise<void>; resolve(): void; reject(error: unknown): void } | undefined;

  constructor(path: string, suffix: string, code: Code) {
    this.path = path;
    this.suffix = suffix;
    this.code = code;
  }
}

/** How a module sees the CommonJS that it imports. */
export function viewOf({ path, code }: SourceModule): View {
  if (code.compiled.isOwn && currentFile().modules?.vite) return "tsc";
  if (code.compiled.declaredEsm) return "node";
  return isTypeScript(path) || currentFile().modules?.readsAsBabel ? "tsc" : "unwrapped";
}
