// The simple commands of a shell script. Built into a file of its own, so that only DUT_WRAP_OBJS loads the parser.
import { parse } from "unbash";

/** A word without its quotes, and where it stands. */
export interface ScriptWord {
  value: string;
  pos: number;
  end: number;
}

/** The words of each simple command, also inside substitutions. */
export function simpleCommands(script: string): ScriptWord[][] {
  const commands: ScriptWord[][] = [];
  // The parser has no walker, but its tree is whole as JSON.
  JSON.stringify(parse(script), (_, node) => {
    // Places inside escaped backquotes are those of another text.
    if (node?.type === "Script" && node.source !== undefined) return undefined;
    if (node?.type === "Command" && node.name)
      commands.push([node.name, ...node.suffix.filter(({ type }: { type: string }) => type === "Word")]);
    return node;
  });
  return commands;
}
