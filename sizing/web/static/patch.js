// Makes an element hold new HTML by changing only what differs. The focus, the caret, the scroll
// positions and the open folds stay as they are, so the form can be redrawn while someone types.
export function patch(element, html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  patchChildren(element, template.content);
}

function patchChildren(old, fresh) {
  const wanted = new Set([...fresh.children].map(key));
  const keyed = new Map();
  for (const child of [...old.children].filter(key)) {
    if (wanted.has(key(child))) keyed.set(key(child), child);
    else child.remove();
  }
  let at = old.firstChild;
  const skip = () => ([at] = [at.nextSibling, at.remove()]);
  for (const node of [...fresh.childNodes]) {
    const isAlike = at && !key(at) && at.nodeName === node.nodeName;
    const match = key(node) ? keyed.get(key(node)) : isAlike && at;
    keyed.delete(key(node));
    if (!match) {
      old.insertBefore(node, at);
      if (node.querySelectorAll) openFolds(node);
      continue;
    }
    // Moving an element would take the focus from it, so what stands before it goes instead.
    while (at !== match && !key(at)) skip();
    if (at === match) at = at.nextSibling;
    else old.insertBefore(match, at);
    patchNode(match, node);
  }
  while (at) skip();
}

function patchNode(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (!old.attributes) return void (old.nodeValue = fresh.nodeValue);
  const mustOpen = fresh.hasAttribute("data-open") && !old.hasAttribute("data-open");
  for (const { name } of [...old.attributes]) {
    if (name !== "open" && !fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  if (mustOpen) old.open = true;
  patchChildren(old, fresh);
}

function key(node) {
  return node.id ? `${node.nodeName} ${node.id}` : "";
}

function openFolds(node) {
  for (const fold of [node, ...node.querySelectorAll("[data-open]")]) {
    if (fold.hasAttribute("data-open")) fold.open = true;
  }
}
