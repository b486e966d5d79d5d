// Tags, and how DUT_TAGS chooses by them.

const TAG = /^[\p{L}\p{N}_@][\p{L}\p{M}\p{N}_@.:/+-]*$/u;

/** The terms of DUT_TAGS: those without a `!`, and those with one. */
export interface TagChoice {
  wanted: string[];
  unwanted: string[];
}

/** The tags of one test file. */
export interface FileTags {
  /** From its `dut-tags` comment. Each of its cases has these too. */
  own: string[];
  /** All that its text gives to a case or a suite. */
  ofCases: string[];
  /** Set if a case has options that are not written out. Only a run of the file shows that they hold no tag. */
  isUnsure?: boolean;
  /** Set if DUT_TAGS wants only some of its cases. */
  choice?: TagChoice;
}

/** What is wrong with a tag, if anything is. */
export function faultOfTag(tag: string): string | undefined {
  return TAG.test(tag)
    ? undefined
    : `${JSON.stringify(tag)} is no tag. A tag is one word, such as slow or db-v2`;
}

/** Whether something with these tags is to run: it has none that is unwanted, and one that is wanted, if any is. */
export function isChosen(tags: string[], { wanted, unwanted }: TagChoice): boolean {
  const has = (tag: string): boolean => tags.includes(tag);
  return !unwanted.some(has) && (wanted.length === 0 || wanted.some(has));
}
