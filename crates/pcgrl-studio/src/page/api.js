// Asking the server. Requests go one at a time, so that they take effect in the order made.

export const STOPPED = "The studio has stopped. Start it again, and this page will carry on.";

let last = Promise.resolve();

/** Fires "offline" whenever a request finds no server. */
export const connection = new EventTarget();

/**
 * @param {string} action
 * @param {unknown} body A file, or anything that JSON holds.
 * @returns {Promise<any>} The answer's JSON, or its file. A refusal rejects with its reason.
 */
export function ask(action, body = null, query = {}) {
  const answer = last.then(() => askAtOnce(action, body, query));
  last = answer.catch(() => {});
  return answer;
}

/** Sends a request that changes nothing, and so need not wait its turn. */
export async function askAtOnce(action, body, query = {}) {
  const response = await fetch(`api/${action}?${new URLSearchParams(query)}`, {
    method: "POST",
    body: body instanceof Blob ? body : JSON.stringify(body),
  }).catch(() => {
    connection.dispatchEvent(new Event("offline"));
    throw new Error(STOPPED);
  });
  if (!response.ok) throw new Error((await response.text()) || response.statusText);
  if (response.headers.get("content-type") !== "application/json") return response.blob();
  const answer = await response.json();
  if (answer.error) throw new Error(answer.error);
  return answer;
}
