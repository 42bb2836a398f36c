// How a page's scripts get the answer at an address. A published folder puts in its own ways.

export const host = {
  ask: (url, signal) => fetch(url, { signal }),
  go: (url) => location.assign(url),
  reload: () => location.reload(),
  onLeaving: (action) => action(), // once a form has been sent
};

/** An error whose words are meant for the reader. Another try may succeed. */
export class Trouble extends Error {}

/** The host has answered that the question is wrong, so another try would fail too. */
export class Refusal extends Trouble {}

export function wordsOf(error) {
  return error instanceof Trouble
    ? error.message
    : "The site does not answer. Check the connection.";
}

export function parse(html) {
  return new DOMParser().parseFromString(html, "text/html");
}

/** Like `host.ask`, but it throws the reason that an error page gives. */
export async function answerAt(url, signal) {
  const response = await host.ask(url, signal);
  if (response.ok) return response;
  throw await troubleIn(response);
}

export async function troubleIn(response) {
  const said = response.headers.get("content-type")?.includes("json")
    ? (await response.json()).error
    : [...parse(await response.text()).querySelectorAll(".problem, .problem .reason")].at(-1)
        ?.textContent;
  const Kind = said && response.status < 500 ? Refusal : Trouble;
  return new Kind(said ?? `The site answers with error ${response.status}.`);
}

/** Add to what this entry of the history holds, and perhaps change its address. */
export function remember(state, url) {
  history.replaceState({ ...history.state, ...state }, "", url);
}
