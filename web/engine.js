/**
 * @typedef {{task: string, input: string, formula: string, semantics: string, logic: string,
 *   measure: string, other: string, order: string, part?: number[]}} Request
 * @typedef {{text: string, operands?: Part[]}} Part
 * @typedef {{error?: string, line?: number, column?: number, tree?: Part, verdict?: string,
 *   text?: string, svg?: string, otherSvg?: string, dot?: string, notes?: string[]}} Reply
 */

const patienceSeconds = 30;

/** An Engine answers one request at a time in a worker. Work is stopped by ending the worker. */
export class Engine {
  /** @type {Worker | undefined} */
  #worker;
  /** @type {((reply: Reply | undefined) => void) | undefined} */
  #settle;

  /**
   * Gives the reply, or nothing if a later request has taken this one's place.
   * @param {Request} request
   * @returns {Promise<Reply | undefined>}
   */
  ask(request) {
    this.#abandon(undefined);
    const worker = (this.#worker ??= new Worker("worker.js", { type: "module" }));
    return new Promise((resolve) => {
      const timer = setTimeout(() => this.stop(`no answer in ${patienceSeconds} seconds`), 1000 * patienceSeconds);
      this.#settle = (reply) => {
        clearTimeout(timer);
        this.#settle = undefined;
        resolve(reply);
      };
      worker.onmessage = (event) => this.#settle?.(event.data);
      worker.onerror = (event) => this.#abandon({ error: `the engine has failed: ${event.message ?? "it could not be loaded"}` });
      worker.postMessage(request);
    });
  }

  /** @param {string} reason */
  stop(reason) {
    this.#abandon({ verdict: "unknown", notes: [reason] });
  }

  /** Ends any work, whose request then gets no reply. */
  cancel() {
    this.#abandon(undefined);
  }

  /** @param {Reply | undefined} reply */
  #abandon(reply) {
    if (this.#settle) {
      this.#worker?.terminate();
      this.#worker = undefined;
      this.#settle(reply);
    }
  }
}
