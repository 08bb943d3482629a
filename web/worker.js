// The worker runs the engine, and Graphviz on any automaton that it returns.

/**
 * What wasm_exec.js and the Go program add to the global object.
 * @typedef {{importObject: WebAssembly.Imports, run(instance: WebAssembly.Instance): Promise<void>}} Runtime
 * @typedef {{Go: new () => Runtime, hs2nfa(request: string, done: (reply: string) => void): void}} Globals
 */
const globals = /** @type {Globals} */ (/** @type {unknown} */ (globalThis));

/** @param {string} file one that the build puts beside this one */
const load = (file) => import(`./${file}`);

async function start() {
  await load("wasm_exec.js");
  const go = new globals.Go();
  // Unlike instantiateStreaming, this does not depend on the server's media types.
  const bytes = await (await fetch("hs2nfa.wasm")).arrayBuffer();
  const { instance } = await WebAssembly.instantiate(bytes, go.importObject);
  go.run(instance).then(() => reportError(new Error("it has run out of memory or stack")));
}

const started = start();

self.onmessage = async ({ data }) => {
  try {
    await started;
    /** @type {import("./engine.js").Reply} */
    const reply = JSON.parse(await new Promise((done) => globals.hs2nfa(JSON.stringify(data), done)));
    if (reply.dot) {
      /** @type {typeof import("@viz-js/viz")} */
      const graphviz = await load("viz.js");
      reply.svg = (await graphviz.instance()).renderString(reply.dot, { format: "svg" });
    }
    self.postMessage(reply);
  } catch (error) {
    reportError(error);
  }
};
