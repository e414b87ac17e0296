export type Child = Node | string | false | undefined | readonly Child[];

type Attributes = Readonly<Record<string, string | boolean | undefined | ((event: Event) => void)>>;

/** The portal's only way to make markup. A string is always text, so nobody's words can become an element. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice("on".length), value);
    else if (value) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

export function fill<Parent extends Element>(parent: Parent, ...children: Child[]): Parent {
  parent.replaceChildren(...flattened(children));
  return parent;
}

/** For sizes that come from data. The content security policy allows no `style` attribute. */
export function styled<Styled extends HTMLElement>(element: Styled, properties: Record<string, string>): Styled {
  for (const [name, value] of Object.entries(properties)) element.style.setProperty(name, value);
  return element;
}

function flattened(child: Child): (Node | string)[] {
  if (!child) return [];
  return typeof child === "string" || child instanceof Node ? [child] : child.flatMap(flattened);
}
