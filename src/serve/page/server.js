// Asks the server, and follows the state of the grammar and the corpus.

const MAX_KEPT_ANSWERS = 60;
const RETRY_MILLISECONDS = 2000;

/** @type {Status} */
export let status = {
  revision: -1,
  version: 0,
  isLoading: true,
  name: "",
  size: null,
  files: [],
  errors: [],
  corpus: null,
  figures: null,
  choicesFile: "",
};

export let isConnected = true;

/**
 * The answers that this version of the grammar has given, oldest first.
 * @type {Map<string, unknown>}
 */
let kept = new Map();

/**
 * Aborting the signal closes the connection, and the server then stops its work.
 * @template {keyof Answers} Name
 * @param {Name} name
 * @param {object} [question]
 * @param {AbortSignal} [signal]
 * @returns {Promise<Answers[Name]>}
 */
export async function askAfresh(name, question = {}, signal) {
  const response = await fetch(`api/${name}`, {
    method: "POST",
    body: JSON.stringify(question),
    signal,
  }).catch(() => {
    throw new Error("the server does not answer");
  });
  if (!response.ok) throw new Error(await response.text());
  const answer = await response.json();
  if ("refusal" in answer) throw new Error(answer.refusal);
  return answer;
}

/**
 * The same for a question whose answer depends only on the grammar.
 * @template {keyof Answers} Name
 * @param {Name} name
 * @param {object} [question]
 * @param {AbortSignal} [signal]
 * @returns {Promise<Answers[Name]>}
 */
export async function ask(name, question, signal) {
  const [answers, key] = [kept, JSON.stringify([name, question])];
  const answer = answers.get(key) ?? (await askAfresh(name, question, signal));
  answers.delete(key);
  answers.set(key, answer);
  if (answers.size > MAX_KEPT_ANSWERS) answers.delete([...answers.keys()][0]);
  return /** @type {Answers[Name]} */ (answer);
}

/**
 * Calls `changed` with each new status, for as long as the page is open.
 * @param {() => void} changed
 */
export async function follow(changed) {
  for (;;) {
    try {
      const next = await askAfresh("status", {
        seen: status.revision < 0 || !isConnected ? null : status.revision,
      });
      if (next.version !== status.version) kept = new Map();
      [status, isConnected] = [next, true];
    } catch {
      isConnected = false;
    }
    changed();
    if (!isConnected) await new Promise((resume) => setTimeout(resume, RETRY_MILLISECONDS));
    // A browser has only six connections to a server, so a tab that nobody sees gives its own up.
    if (document.hidden) {
      await new Promise((resume) => document.addEventListener("visibilitychange", resume, { once: true }));
    }
  }
}
