// Whatever comes from the address or from a model reaches the page as textContent, or as an image.
import { Engine } from "./engine.js";

const examples = [
  { title: "Peterson: can a process that waits be overtaken?", file: "peterson.smv", task: "check",
    formula: "let waits = p0.pc = wait\n[G](waits -> rises(p1.pc = cs) = 0)" },
  { title: "A lossy link: is there an ack between two deliveries?", file: "link.kripke", task: "check",
    formula: "[G](first(recv) & last(recv) & len > 1 -> <D>ack)" },
  { title: "A lift: how often does it turn while a call waits?", file: "lift.smv", task: "check",
    formula: "[G](b3.lit -> changes(going) <= 1)" },
  { title: "A log: when was the tank low for an hour?", file: "tank.csv", task: "find",
    formula: "level < 50 & duration >= 1h" },
  { title: "A log: where did the level jump?", file: "tank.csv", task: "find",
    formula: "duration <= 30m & abs(last(level) - first(level)) > 10" },
  { title: "No model: can this be true at all?", file: "", task: "find",
    formula: "{req ; true* ; ack} & rises(busy) = 2" },
  { title: "A measure: how often can a process be overtaken?", file: "peterson.smv", task: "max",
    formula: "p0.pc = wait", measure: "rises(p1.pc = cs)" },
  { title: "Two formulas: is “later” the same as “meets” twice?", file: "", task: "equiv",
    formula: "<L>p", other: "<A><A>p" },
  { title: "LTL on finite words, and its automaton", file: "", task: "find", logic: "ltl",
    formula: "F req & G(req -> F ack) & (!ack U req)" },
];

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${id}`);
  return found;
}

/** @param {string} id */
const part = (id) => element(id, HTMLElement);
const fields = {
  input: element("input", HTMLTextAreaElement),
  formula: element("formula", HTMLTextAreaElement),
  task: element("task", HTMLSelectElement),
  semantics: element("semantics", HTMLSelectElement),
  logic: element("logic", HTMLSelectElement),
  order: element("order", HTMLSelectElement),
  measure: element("measure", HTMLInputElement),
  other: element("other", HTMLTextAreaElement),
};
const menu = element("example", HTMLSelectElement);
const stop = element("stop", HTMLButtonElement);
const [parser, solver, painter] = [new Engine(), new Engine(), new Engine()];

/** The example file that the input was taken from. While that is unchanged, the address has only its name. */
let loaded = { file: "", text: "" };
let working = 0;

/** @typedef {Record<keyof fields, string>} Question */

/**
 * What the user has last written. The menu's first entry brings it back after any example.
 * @type {Partial<Question>}
 */
let own = {};

function question() {
  return /** @type {Question} */ (Object.fromEntries(Object.entries(fields).map(([id, field]) => [id, field.value])));
}

function remember() {
  const { input, ...rest } = question();
  const source = loaded.file && input === loaded.text ? ["file", loaded.file] : ["input", input];
  history.replaceState(null, "", `#${new URLSearchParams([...Object.entries(rest).filter(([, value]) => value), source])}`);
}

/**
 * @param {string} id
 * @param {string | undefined} svg
 */
function showPicture(id, svg) {
  const image = element(id, HTMLImageElement);
  URL.revokeObjectURL(image.src);
  image.hidden = !svg;
  if (svg) image.src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
}

/**
 * @param {Engine} engine
 * @param {import("./engine.js").Request} request
 */
async function work(engine, request) {
  working++;
  stop.disabled = false;
  const reply = await engine.ask(request);
  stop.disabled = --working === 0;
  return reply;
}

/** @param {import("./engine.js").Reply} reply */
function showAnswer(reply) {
  part("verdict").textContent = reply.error ? "error" : (reply.verdict ?? "");
  part("notes").textContent = reply.error ?? (reply.notes ?? []).join("\n");
  part("notes").className = reply.error ? "error" : "";
  part("text").textContent = reply.text ?? "";
  part("explanation").hidden = !reply.text;
  showPicture("waveform", reply.svg);
  showPicture("other-waveform", reply.otherSvg);
}

/** @param {import("./engine.js").Reply} reply */
function showAutomaton(reply) {
  part("drawing").textContent = reply.error ?? (reply.notes ?? []).join("\n");
  part("automaton-text").textContent = reply.text ?? "";
  part("listing").hidden = !reply.text;
  showPicture("automaton", reply.svg);
}

/** Shows just the fields that the question reads. */
function showFields() {
  const task = fields.task.value;
  part("formula-field").hidden = part("syntax").hidden = task === "specs";
  part("measure-field").hidden = task !== "max" && task !== "min";
  part("other-field").hidden = task !== "equiv";
  fields.semantics.disabled = fields.logic.value === "ltl" || task === "specs";
}

/** Takes away the answers, which are those to another question now. */
function changed() {
  own = question();
  menu.selectedIndex = 0;
  solver.cancel();
  painter.cancel();
  showFields();
  showAnswer({ notes: ["The question has changed. Press Run for its answer."] });
  parse();
}

async function run() {
  remember();
  showAnswer({ verdict: "working…" });
  const reply = await work(solver, question());
  if (reply) showAnswer(reply);
}

/**
 * @param {HTMLButtonElement} button
 * @param {number[]} path
 */
async function draw(button, path) {
  for (const other of part("tree").querySelectorAll("button")) other.ariaPressed = String(other === button);
  showAutomaton({ notes: ["working…"] });
  const reply = await work(painter, { ...question(), task: "draw", part: path });
  if (reply && button.isConnected) showAutomaton(reply);
}

/**
 * @param {import("./engine.js").Part} node
 * @param {number[]} path
 * @returns {HTMLLIElement}
 */
function branch(node, path) {
  const [item, button, operands] = [document.createElement("li"), document.createElement("button"), document.createElement("ul")];
  button.textContent = node.text;
  button.onclick = () => draw(button, path);
  operands.append(...(node.operands ?? []).map((operand, i) => branch(operand, [...path, i])));
  item.append(button, operands);
  return item;
}

let isParsing = false;

/** Parses the formula, and again if that has changed meanwhile. */
async function parse() {
  if (isParsing) return;
  isParsing = true;
  const { formula, logic } = question();
  const reply = (await parser.ask({ ...question(), input: "", task: "parse" })) ?? {};
  isParsing = false;
  if (formula !== fields.formula.value || logic !== fields.logic.value) return parse();
  let message = formula.trim() ? (reply.error ?? "") : "";
  if (reply.line && reply.column) {
    const [line, before] = [[...formula.split("\n")[reply.line - 1] ?? ""], Math.min(reply.column - 1, 24)];
    message = `${line.slice(reply.column - 1 - before, reply.column + 14).join("")}\n${" ".repeat(before)}^\n${message}`;
  }
  part("syntax").textContent = message;
  fields.formula.ariaInvalid = String(message !== "");
  part("tree").replaceChildren(...(reply.tree ? [branch(reply.tree, [])] : []));
  showAutomaton({});
}

/** Counts the calls of show, since a later one may overtake one that waits for its file. */
let shown = 0;

/** @param {Partial<Question> & {file?: string}} wanted */
async function show(wanted) {
  const turn = ++shown;
  const file = wanted.file ?? "";
  let input = wanted.input ?? "";
  if (file && examples.some((example) => example.file === file)) {
    input = await (await fetch(`examples/${file}`)).text();
    if (turn !== shown) return;
    loaded = { file, text: input };
  }
  for (const [id, field] of Object.entries(fields)) {
    field.value = { ...wanted, input }[/** @type {keyof fields} */ (id)] ?? "";
    if (field instanceof HTMLSelectElement && field.selectedIndex < 0) field.selectedIndex = 0;
  }
  const isShown = (/** @type {typeof examples[0]} */ example) => example.file === file && example.formula === wanted.formula;
  menu.selectedIndex = wanted === own || wanted.input ? 0 : 1 + examples.findIndex(isShown);
  if (menu.selectedIndex === 0) own = question();
  showFields();
  if (!wanted.formula && wanted.task !== "specs") return changed();
  await Promise.all([parse(), run()]);
}

function showAddress() {
  return show(location.hash.length > 1 ? Object.fromEntries(new URLSearchParams(location.hash.slice(1))) : examples[0]);
}

menu.append(new Option("Your own"), ...examples.map((example) => new Option(example.title)));
menu.onchange = () => show(examples[menu.selectedIndex - 1] ?? own);
for (const field of Object.values(fields)) field.oninput = changed;
for (const image of document.images) image.onclick = () => image.classList.toggle("fitted");
stop.onclick = () => [solver, painter].forEach((engine) => engine.stop("stopped"));
const form = element("form", HTMLFormElement);
form.addEventListener("submit", (event) => {
  event.preventDefault();
  run();
});
form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
});
addEventListener("hashchange", showAddress);
showAddress();
