// Sends the form after each change, and puts the server's HTML in place.
const byId = (id) => document.getElementById(id);
const form = byId("form");
const values = () => Object.fromEntries(new FormData(form));
const start = values();
const shown = {}; // the HTML in each part, so that one that has not changed is left alone
const PAUSE = 40; // ms to wait while an answer is on its way, so that a burst of keys is one request
const MOST_BYTES = Number(form.dataset.mostBytes);
let latest = new AbortController();
let timer;
let answered = {}; // the values behind the answer that is shown

async function ask(address, options) {
  const reply = await fetch(address, options);
  if (!reply.ok) throw new Error(`it replied "${reply.status} ${reply.statusText}"`);
  return reply.json();
}

function changed() {
  latest.abort(); // from here on, no reply to older values can be shown
  latest = new AbortController();
  clearTimeout(timer);
  timer = setTimeout(update, byId("answer").ariaBusy === "true" ? PAUSE : 0, latest.signal);
  byId("answer").ariaBusy = true;
}

async function update(signal) {
  const now = values();
  document.body.classList.toggle("has-lab", Boolean(now["dust.sizes.file"]));
  try {
    sessionStorage.setItem(location.pathname, JSON.stringify(now));
  } catch {} // a browser may refuse, and then only a reload loses anything
  try {
    const reply = await ask("answer", { method: "POST", body: new URLSearchParams(now), signal });
    if (signal.aborted) return;
    fill(reply.parts);
    showFaults(reply.faults);
    if (reply.number) answered = now;
    const later = reply.number && (await ask(`${reply.number}/later`, { signal }));
    if (signal.aborted) return;
    if (later) fill(later.parts);
  } catch (error) {
    if (signal.aborted) return;
    showFaults([{ label: "No answer", text: `is cyclone-sizing serve still running? (${error.message})` }]);
  }
  byId("answer").ariaBusy = false;
}

function fill(parts) {
  for (const [id, html] of Object.entries(parts)) {
    if (shown[id] === html) continue;
    const part = byId(id);
    const focused = part.contains(document.activeElement) && document.activeElement.id;
    const open = [...part.querySelectorAll("details[open]")];
    part.innerHTML = shown[id] = html;
    for (const details of open) byId(details.id)?.setAttribute("open", "");
    if (focused !== false) (byId(focused) ?? byId("answer")).focus({ preventScroll: true });
  }
}

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function showFaults(faults) {
  for (const note of form.querySelectorAll(".fault")) note.replaceChildren();
  for (const input of form.querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;
  const lines = faults.map(({ field, label, text }) => {
    const input = field && byId(field);
    if (!input) return element("p", `${label}: ${text}`);
    byId(`${field}-fault`).append(element("span", text));
    input.ariaInvalid = true;
    reveal(input);
    const line = element("p", "");
    line.append("Mend ", Object.assign(element("a", label), { href: `#${field}` }), ".");
    return line;
  });
  const title = shown.head ? "Stale: this is the last good answer." : "There is no answer yet.";
  const distinct = new Map(lines.map((line) => [line.textContent, line]));
  byId("stale").replaceChildren(...(faults.length ? [element("b", title), ...distinct.values()] : []));
  document.body.classList.toggle("stale", faults.length > 0);
}

function reveal(input) {
  input.closest("details")?.setAttribute("open", "");
}

function set(changes) {
  for (const [name, value] of Object.entries(changes)) {
    const input = form.querySelector(`[name="${name}"]`) ?? form.elements[name];
    if (input.value === value) continue;
    input.value = value;
    if (value && input.closest) reveal(input);
  }
  changed();
}

async function upload(input, files) {
  if (!files.length) return;
  byId("answer").ariaBusy = true;
  const body = new FormData(form);
  // One byte over the limit is enough for the reader to refuse it in its own words.
  for (const file of files) body.append("file", file.slice(0, MOST_BYTES + 1), file.name);
  const reply = await ask(`upload/${input.dataset.upload}`, { method: "POST", body }).catch(
    (error) => ({ refusal: `It could not be sent (${error.message}); try fewer or smaller files.` }),
  );
  input.value = ""; // so that the same file can be chosen again
  if (reply.values) return set(reply.values);
  byId(`${input.id}-fault`).replaceChildren(element("span", reply.refusal));
  byId("answer").ariaBusy = false;
}

document.addEventListener("input", ({ target }) => {
  const { sets, clears, upload: kind } = target.dataset;
  if (sets) set({ [sets]: target.value, ...(clears && { [clears]: "" }) });
  else if (!kind) changed();
});
document.addEventListener("change", ({ target }) => {
  if (target.dataset.upload) upload(target, [...target.files]);
});
document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-set]");
  if (!button) return;
  const changes = JSON.parse(button.dataset.set);
  // A button that rewrites the text was made for the text of its own answer.
  if ("rest" in changes && answered.rest !== values().rest) return byId("rest").focus();
  set(changes);
});
// Left to itself, a browser leaves the page to show a file that misses its mark.
for (const type of ["dragover", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    const input = event.target.closest("fieldset")?.querySelector("[data-upload]");
    event.dataTransfer.dropEffect = input ? "copy" : "none";
    if (input && type === "drop") upload(input, [...event.dataTransfer.files]);
  });
}
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches(".list")) event.preventDefault();
});
byId("restart").addEventListener("click", () => set(start));

let kept = {};
try {
  kept = JSON.parse(sessionStorage.getItem(location.pathname)) ?? {};
} catch {}
set(kept);
