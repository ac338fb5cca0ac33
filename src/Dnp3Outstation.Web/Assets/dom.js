// Builds elements, and brings the page in line with them. Text only ever becomes a text node, so no name is read as markup.

export const $ = id => document.getElementById(id);

const flat = children => children.flat(Infinity).filter(child => child !== null && child !== undefined && child !== false);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (value !== null && value !== undefined && value !== false) element.setAttribute(name, value === true ? '' : value);
  }
  element.append(...flat(children));
  return element;
}

/** An HTML element. The tag may carry classes, as in "p.muted". */
export function h(tag, attributes, ...children) {
  const [name, ...classes] = tag.split('.');
  const element = fill(document.createElement(name), attributes, children);
  if (classes.length > 0) element.classList.add(...classes);
  return element;
}

export const svg = (name, attributes, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', name), attributes, children);

/** Gives an element these children. Nodes that stay are kept, by data-key or by place, and so are the focus and a selection. */
export function show(parent, ...children) {
  const keyed = new Map([...parent.children].filter(child => child.dataset.key).map(child => [child.dataset.key, child]));
  const wanted = flat(children).map(child => child instanceof Node ? child : document.createTextNode(child));
  const keys = new Set(wanted.map(node => node.dataset?.key));
  keyed.forEach((child, key) => keys.has(key) || child.remove());
  wanted.forEach((node, place) => {
    const here = parent.childNodes[place];
    const key = node.dataset?.key;
    const old = key ? keyed.get(key) : here?.dataset?.key ? null : here;
    const kept = old?.nodeName === node.nodeName ? update(old, node) : node;
    if (kept !== here) parent.insertBefore(kept, here ?? null);
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

function update(old, node) {
  if (old.isEqualNode(node)) return old;
  if (old.nodeType === Node.TEXT_NODE) {
    old.data = node.data;
    return old;
  }
  for (const { name } of [...old.attributes]) {
    if (!node.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of node.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  show(old, [...node.childNodes]);
  return old;
}

/** Handles clicks on the elements within a root that have a data attribute. The handler gets the attribute's value. */
export function onClick(root, name, handle) {
  root.addEventListener('click', event => {
    const target = event.target.closest(`[data-${name}]`);
    if (target) handle(target.getAttribute(`data-${name}`));
  });
}

export function onFilter(form, handle) {
  form.addEventListener('input', handle);
  form.addEventListener('submit', event => event.preventDefault());
}
