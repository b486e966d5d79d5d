// GitHub Actions takes a line for a command if it starts with "::" after any blanks, or has "##[" anywhere.

const IS_ON_GITHUB = process.env.GITHUB_ACTIONS === "true";

/** Whether a line of some text would be such a command. */
export function hasWorkflowCommand(text: string): boolean {
  return IS_ON_GITHUB && /^([^\S\n]|\x85)*::|##\[/m.test(text);
}

/** Text in which no line is one. The escapes are those of JSON and YAML, so a quoted string reads back unchanged. */
export function withoutWorkflowCommands(text: string): string {
  if (!hasWorkflowCommand(text)) return text;
  return text
    .replace(/^([^\S\n]|\x85)*::/gm, (start) => `${start.slice(0, -1)}\\u003a`)
    .replaceAll("##[", "##\\u005b");
}
