// The means to build the page. Text only ever becomes a text node, so none of it can act as markup.

export type Child = Node | string | false | undefined;

/** Makes an element. A child that is `false` or `undefined` is left out. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

/** A button. */
export function button(className: string, onClick: () => void, ...children: Child[]): HTMLButtonElement {
  const made = element("button", className, ...children);
  made.addEventListener("click", onClick);
  return made;
}

/** A part of the page under a heading. */
export function section(id: string, title: string, ...children: Child[]): HTMLElement {
  return Object.assign(element("section", "", element("h2", "", title), ...children), { id });
}

/** A list that draws `step` items at a time, with a button for more. So a large run opens as fast as a small one. */
export function pagedList<T>(items: T[], step: number, draw: (item: T) => Node): HTMLElement {
  let shown = 0;
  const showMore = (): void => {
    more.before(...items.slice(shown, shown + step).map(draw));
    shown += step;
    more.textContent = `Show more (${(items.length - shown).toLocaleString("en")} left)`;
    if (shown >= items.length) more.remove();
  };
  const more = button("more", showMore);
  const list = element("div", "list", more);
  showMore();
  return list;
}

/** For each of dut's terminal colours, its class; and for each code that ends some, those. */
const STARTS: Record<string, string> = { 1: "bold", 2: "dim", 31: "fail", 32: "pass", 33: "warn" };
const ENDS: Record<string, string[]> = { 22: ["bold", "dim"], 39: ["fail", "pass", "warn"] };

/** Text in dut's terminal colours, as a block. */
export function painted(text: string): HTMLElement {
  const classes = new Set<string>();
  const spans = text.split("\x1b[").map((piece, index) => {
    const [, code = "", rest = piece] = (index > 0 && /^(\d+)m(.*)$/s.exec(piece)) || [];
    for (const name of ENDS[code] ?? []) classes.delete(name);
    if (STARTS[code]) classes.add(STARTS[code]);
    return rest !== "" && element("span", [...classes].join(" "), rest);
  });
  return element("pre", "", ...spans);
}
