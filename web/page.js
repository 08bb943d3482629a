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
};
const menu = element("example", HTMLSelectElement);
const stop = element("stop", HTMLButtonElement);
const [parser, solver, painter] = [new Engine(), new Engine(), new Engine()];

/** The example file that the input was taken from. While that is unchanged, the address has only its name. */
let loaded = { file: "", text: "" };
let working = 0;

function question() {
  return { input: fields.input.value, formula: fields.formula.value, task: fields.task.value, semantics: fields.semantics.value };
}

function remember() {
  const { input, ...rest } = question();
  const source = loaded.file && input === loaded.text ? ["file", loaded.file] : ["input", input];
  history.replaceState(null, "", `#${new URLSearchParams([...Object.entries(rest), source])}`);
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
  part("drawing").textContent = "working…";
  showPicture("automaton", undefined);
  const reply = await work(painter, { ...question(), task: "draw", part: path });
  if (!reply || !button.isConnected) return;
  part("drawing").textContent = reply.error ?? (reply.notes ?? []).join("\n");
  showPicture("automaton", reply.svg);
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
  const formula = fields.formula.value;
  const reply = (await parser.ask({ ...question(), input: "", task: "parse" })) ?? {};
  isParsing = false;
  if (formula !== fields.formula.value) return parse();
  let message = formula.trim() ? (reply.error ?? "") : "";
  if (reply.line && reply.column) {
    const [line, before] = [[...formula.split("\n")[reply.line - 1] ?? ""], Math.min(reply.column - 1, 24)];
    message = `${line.slice(reply.column - 1 - before, reply.column + 14).join("")}\n${" ".repeat(before)}^\n${message}`;
  }
  part("syntax").textContent = message;
  fields.formula.ariaInvalid = String(message !== "");
  part("tree").replaceChildren(...(reply.tree ? [branch(reply.tree, [])] : []));
  part("drawing").textContent = "";
  showPicture("automaton", undefined);
}

/** @param {{file?: string, input?: string, formula?: string, task?: string, semantics?: string}} wanted */
async function show({ file = "", input = "", formula = "", task = "", semantics = "" }) {
  if (file && examples.some((example) => example.file === file)) {
    input = await (await fetch(`examples/${file}`)).text();
    loaded = { file, text: input };
  }
  Object.entries({ input, formula, task, semantics }).forEach(([id, value]) => {
    const field = fields[/** @type {keyof fields} */ (id)];
    field.value = value;
    if (field instanceof HTMLSelectElement && field.selectedIndex < 0) field.selectedIndex = 0;
  });
  menu.selectedIndex = 1 + examples.findIndex((example) => example.file === file && example.formula === formula);
  await Promise.all([parse(), run()]);
}

function showAddress() {
  return show(location.hash.length > 1 ? Object.fromEntries(new URLSearchParams(location.hash.slice(1))) : examples[0]);
}

menu.append(new Option("Your own"), ...examples.map((example) => new Option(example.title)));
menu.onchange = () => menu.selectedIndex > 0 && show(examples[menu.selectedIndex - 1]);
fields.formula.oninput = parse;
for (const image of document.images) image.onclick = () => image.classList.toggle("whole");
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
