// The configuration of the running file, as the driver has it from Jest.
import type { Foreign, JestSettings } from "../../../protocol/runners.ts";
import { currentFile } from "../../core/state/current.ts";
import { notInHost } from "../common/failure.ts";

const { core } = currentFile().options;

export const settings: JestSettings =
  core?.name === "jest" ? core : notInHost("@jest/globals, in a file that does not name it in an import,");

export const config: Foreign = settings.config;
