/** The words of a text, as a set. */
export function words(text: string): Set<string> {
  return new Set(text.trim().split(/\s+/));
}
