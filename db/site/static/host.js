// How a page's scripts get the answer at an address. A published folder puts in its own ways.

export const host = {
  ask: (url, signal) => fetch(url, { signal }),
  go: (url) => location.assign(url),
};
