export function byId<T extends Element>(id: string, kind: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no #${id}`);
  return found;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** A message, with what stands in backticks as code. */
export function prose(text: string): (Node | string)[] {
  return text.split("`").map((part, at) => (at % 2 === 1 ? element("code", {}, part) : part));
}

export function copyOnClick(button: HTMLButtonElement, text: () => string): HTMLButtonElement {
  const label = button.textContent;
  const say = (word: string): void => {
    button.textContent = word;
    setTimeout(() => (button.textContent = label), 1500);
  };
  button.onclick = () =>
    navigator.clipboard.writeText(text()).then(
      () => say("Copied"),
      () => say("Not allowed"),
    );
  return button;
}

/** A card is narrower than the pages were made for, and has a heading of its own. */
const FITTED = `h1 { display: none }
  h2 { font-size: 0.95rem; margin-top: 1.25rem }
  p { margin-top: 0 }
  .figures :is(th, td) { padding-right: min(1.8rem, 2vw) }
  .plots { grid-template-columns: repeat(auto-fill, minmax(min(15rem, 100%), 1fr)) }`;

/** Gives a way to show one of exprloom's HTML documents in an element, with its styles kept inside. */
export function documentView(id: string): (html: string) => void {
  const host = byId(id, HTMLElement);
  const root = host.attachShadow({ mode: "open" });
  return (html) => {
    const parts = new DOMParser()
      .parseFromString(html, "text/html")
      .querySelectorAll("style, main");
    root.replaceChildren(...parts, element("style", {}, FITTED));
    host.hidden = html === "";
  };
}

export function offerDownload(id: string, name: string, content: BlobPart): HTMLAnchorElement {
  const link = byId(id, HTMLAnchorElement);
  URL.revokeObjectURL(link.href);
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.download = name;
  return link;
}
