// Keeps the page's values, sends them after each change, and puts the server's HTML in place.
import { patch } from "./patch.js";

const byId = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
const PAUSE = 40; // ms to wait while an answer is on its way, so that a burst of keys is one request
const PATIENCE = 600; // ms after which the page says that it is still working
const MOST_BYTES = Number(document.body.dataset.mostBytes);
const NOT_WORK = /^(pinned|front\.|vary\.|sensitivity)/; // losing these needs no question

let state = {}; // every value, by name
let opened = {}; // the values as the project began, for "Start again"
let saved = {}; // the values as they were last saved or opened
let answered = {}; // the values behind the answer that is shown
let shown = {}; // the HTML in each part, so that one that has not changed is left alone
let latest = new AbortController(); // of the requests for the current values
let reading = new AbortController(); // of the files being read for the current project
let labFile = new AbortController(); // of a lab's file that is being read
let uploads = Promise.resolve();
let waiting = 0; // files on their way
let isAnswering = false;
let lacksFields = false; // the form has yet to be drawn for a project or its entries
let timer;

async function ask(address, options) {
  const reply = await fetch(address, options);
  if (!reply.ok) throw new Error(`it replied "${reply.status} ${reply.statusText}"`);
  return reply.json();
}

const post = (address, body, signal) => ask(address, { method: "POST", body, signal });
const unreachable = (error) => `No answer: is cyclone-sizing serve still running? (${error.message})`;

function say(text, kind = "busy") {
  Object.assign(byId("status"), { textContent: text, className: kind });
}

function showBusy() {
  byId("answer").ariaBusy = isAnswering || waiting > 0;
  if (!isAnswering && !waiting && byId("status").className === "busy") say("", "");
}

function changed() {
  latest.abort(); // from here on no reply to older values can be shown, and the server stops on them
  latest = new AbortController();
  clearTimeout(timer);
  timer = setTimeout(update, isAnswering ? PAUSE : 0, latest.signal);
  isAnswering = true;
  if (byId("status").className === "refused") say("", "");
  showBusy();
  remember();
}

function remember() {
  try {
    sessionStorage.setItem(location.pathname, JSON.stringify({ state, opened, saved }));
  } catch {} // a browser may refuse, and then only a reload loses anything
}

async function update(signal) {
  const now = { ...state };
  const notice = setTimeout(async () => {
    if (signal.aborted) return;
    if (!waiting) say("Working…");
    // New fields must not wait for a slow answer.
    const early = lacksFields && (await post("form", new URLSearchParams(now), signal).catch(() => null));
    if (early && lacksFields && !signal.aborted) fill({ form: early.parts.form });
  }, PATIENCE);
  try {
    const reply = await post("answer", new URLSearchParams(now), signal);
    if (signal.aborted) return;
    document.body.classList.toggle("stale", !reply.number);
    if (reply.number) document.body.classList.add("answered");
    if (reply.number) answered = now;
    fill(reply.parts);
    for (const address of reply.later ?? []) {
      const { parts } = await ask(address, { signal });
      if (signal.aborted) return;
      fill(parts);
    }
  } catch (error) {
    if (signal.aborted) return;
    document.body.classList.add("stale");
    say(unreachable(error), "refused");
  } finally {
    clearTimeout(notice);
  }
  isAnswering = false;
  showBusy();
}

function fill(parts) {
  const hadFocus = byId("answer").contains(document.activeElement);
  for (const [id, html] of Object.entries(parts)) {
    if (shown[id] !== html) patch(byId(id), (shown[id] = html));
  }
  showValues();
  if (hadFocus && document.activeElement === document.body) byId("answer").focus({ preventScroll: true });
  if (!("form" in parts)) return;
  lacksFields = false;
  document.dispatchEvent(new Event("redrawn"));
}

const items = (text) => text.split(",").map((item) => item.trim());

function showValues() {
  for (const input of all("[name]:is(input, select, textarea):not([data-local]), [data-shows]")) {
    const { shows, default: usual = "" } = input.dataset;
    const value = shows ?? (state[input.name] || usual);
    if (input.type === "checkbox") input.checked = items(value).includes(input.value);
    else if (input.type === "radio") input.checked = input.value === (value || "si");
    else if (input.value !== value) input.value = value;
  }
  const name = state.name || state.file_name;
  document.title = name ? `${name} · Cyclone sizing` : "Cyclone sizing";
}

export function set(changes) {
  Object.assign(state, changes);
  showValues();
  changed();
}

// Projects

const work = (values) =>
  JSON.stringify(Object.entries(values).filter(([name, text]) => text && !NOT_WORK.test(name)).sort());
const isUnsaved = () => work(state) !== work(saved);
const mayDiscard = () => !isUnsaved() || confirm("This project has changes that are not saved. Discard them?");

function stopReading() {
  for (const each of [reading, labFile]) each.abort();
  reading = new AbortController();
}

function begin(values, kept = { opened: values, saved: values }) {
  stopReading();
  ({ opened, saved } = kept);
  state = { ...values };
  shown = {};
  lacksFields = true;
  for (const part of [byId("form"), byId("stale"), byId("needed"), ...all("[data-result]")]) part.replaceChildren();
  document.body.className = "working";
  for (const part of [byId("form"), byId("answer"), document.documentElement]) part.scrollTop = 0;
  set({});
}

// Runs a request that reads files, says so meanwhile, and hands its values on.
function read(words, request, use, signal = reading.signal) {
  waiting += 1;
  say(words);
  showBusy();
  // One at a time, as each starts from the values that the last one left.
  uploads = uploads.then(async () => {
    const reply = await request(signal).catch((error) => ({
      refusal: `It could not be sent (${error.message}); try fewer or smaller files.`,
    }));
    waiting -= 1;
    if (!signal.aborted && reply.values) use(reply.values);
    else if (!signal.aborted) say(reply.refusal, "refused");
    showBusy();
  });
}

function withFiles(values, files) {
  const body = new FormData();
  for (const [name, text] of Object.entries(values)) body.append(name, text);
  // One byte over the limit is enough for the reader to refuse it in its own words.
  for (const file of files) body.append("file", file.slice(0, MOST_BYTES + 1), file.name);
  return body;
}

function upload(input, files) {
  if (!files.length) return;
  const words = `Reading ${files.map((file) => file.name).join(", ")}…`;
  const address = `upload/${input.dataset.upload}`;
  let { signal } = reading;
  if (input.dataset.upload === "lab") {
    labFile.abort(); // it replaces any that is still being read
    labFile = new AbortController();
    signal = labFile.signal;
  }
  read(words, () => post(address, withFiles(state, files), signal), set, signal);
}

function open(name, body) {
  if (!mayDiscard()) return;
  stopReading();
  read(`Opening ${name}…`, (signal) => post("open", body, signal), begin);
}

async function save() {
  await uploads;
  const now = { ...state };
  const reply = await post("save", new URLSearchParams(now)).catch((error) => ({ refusal: unreachable(error) }));
  if (reply.refusal) return say(reply.refusal, "refused");
  const href = URL.createObjectURL(new Blob([reply.text], { type: "application/toml" }));
  Object.assign(document.createElement("a"), { href, download: reply.name }).click();
  saved = now;
  remember();
}

function showStart(isShown) {
  document.body.classList.toggle("starting", isShown);
  document.body.classList.toggle("working", !isShown);
  byId("resume").hidden = false;
}

const ACTIONS = {
  save,
  open: () => byId("project-file").click(),
  home: () => showStart(true),
  resume: () => showStart(false),
  restart: () => mayDiscard() && begin(opened, { opened, saved }),
  examples() {
    byId("examples").hidden = !byId("examples").hidden;
    byId("show-examples").ariaExpanded = !byId("examples").hidden;
  },
};

// Cases, tests and upstream banks

const numbers = (section) =>
  Object.keys(state).filter((name) => name.startsWith(`${section}.`)).map((name) => Number(name.split(".")[1]));

function addEntry({ add: section, name }) {
  lacksFields = true;
  const number = Math.max(0, ...numbers(section)) + 1;
  set(name ? { [`${section}.${number}.name`]: `${name} ${number}` } : { [`${section}.${number}.type`]: "" });
}

function removeEntry(prefix) {
  lacksFields = true;
  const [section, gone] = prefix.split(".");
  const kept = Object.entries(state).filter(([name]) => !name.startsWith(`${prefix}.`));
  const renumbered = (name) => {
    const [own, number, ...rest] = name.split(".");
    return own === section && Number(number) > Number(gone) ? [own, number - 1, ...rest].join(".") : name;
  };
  state = Object.fromEntries(kept.map(([name, text]) => [renumbered(name), text]));
  set({});
}

// Events

document.addEventListener("input", ({ target }) => {
  const { sets, clears = "", source, local, rates } = target.dataset;
  const name = sets ?? target.name;
  if (!name || local !== undefined) return;
  const ticked = all("input:checked").filter((box) => box.name === name).map((box) => box.value);
  const changes = { [name]: target.type === "checkbox" ? ticked.join(", ") : target.value };
  for (const other of clears.split(" ").filter(Boolean)) changes[other] = "";
  // The sizes come from one source, so the one just typed takes the place of the others.
  if (source && target.value && !target.closest("#size-file")) {
    const rivals = all("[data-source]:not(#size-file *)").filter((each) => each.value && each.dataset.source !== source);
    const withThem = rivals.length ? all("#size-file .field [name], [name='dust.sizes.diameter']") : [];
    for (const other of [...rivals, ...withThem]) changes[other.name] = "";
  }
  if (rates !== undefined) changes.rated = target.value && "{}";
  if (sets) target.dataset.shows = target.value;
  if (sets) delete shown.form;
  set(changes);
});
document.addEventListener("change", ({ target }) => {
  if (target.type !== "file") return;
  const files = [...target.files];
  target.value = ""; // so that the same file can be chosen again
  if (target.dataset.upload) upload(target, files);
  else if (files.length) open(files[0].name, withFiles({}, files));
});
document.addEventListener("click", ({ target }) => {
  const link = target.closest('a[href^="#"]');
  if (link) byId(link.getAttribute("href").slice(1))?.closest("details")?.setAttribute("open", "");
  const data = target.closest("button, [data-set]")?.dataset ?? {};
  if (data.action) ACTIONS[data.action]();
  else if (data.add) addEntry(data);
  else if (data.remove) removeEntry(data.remove);
  else if (data.example) open(data.example, new URLSearchParams({ example: data.example }));
  else if (data.job) mayDiscard() && begin({ ...JSON.parse(data.job), units: state.units ?? "" });
  else if (data.set) {
    const changes = JSON.parse(data.set);
    // A button that rewrites the text was made for the text of its own answer.
    if ("rest" in changes && answered.rest !== state.rest) return byId("rest").focus();
    set(changes);
  }
});
// Left to itself, a browser leaves the page to show a file that misses its mark.
for (const type of ["dragover", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    const input = event.target.closest("form > fieldset, .needed")?.querySelector("[data-upload]");
    event.dataTransfer.dropEffect = input ? "copy" : "none";
    if (input && type === "drop") upload(input, [...event.dataTransfer.files]);
  });
}
byId("form").addEventListener("submit", (event) => event.preventDefault());
byId("form").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches(".list")) event.preventDefault();
});
addEventListener("beforeunload", (event) => isUnsaved() && event.preventDefault());

let kept;
try {
  kept = JSON.parse(sessionStorage.getItem(location.pathname));
} catch {}
const start = JSON.parse(document.body.dataset.start);
if (kept?.state) begin(kept.state, kept);
else if (Object.keys(start).length) begin(start);
