// A form shows what its address asks, as the host has written it. What the reader has typed since
// is a draft, which the page's entry in the history holds, so that Back and a reload keep it.

import { host, remember } from "./host.js";

export function valueOf(field) {
  return field.type === "checkbox" && !field.checked ? "" : field.value;
}

/** The value that the page's own markup has. */
export function servedValue(field) {
  if (field.type === "checkbox") return field.defaultChecked ? field.value : "";
  if (!field.options) return field.defaultValue;
  return (field.querySelector("[selected]") ?? field.options[0]).value;
}

export function setValue(field, value) {
  if (field.type === "checkbox") field.checked = Boolean(value);
  else if (field.value !== value) field.value = value;
}

function fieldsOf(form) {
  return [...form.elements].filter(({ name, type }) => name && type !== "hidden");
}

/** A field that `values` lacks goes back to what was served. */
export function fill(form, values) {
  for (const field of fieldsOf(form)) setValue(field, values[field.name] ?? servedValue(field));
}

export function keepDraft(form, signal) {
  const key = `draft of ${new URL(form.action).pathname}`;
  const draft = () => history.state?.[key];
  const keep = (values) => {
    try {
      remember({ [key]: values });
    } catch {
      // Safari takes only so many in a few seconds. The next one makes up for this.
    }
  };
  const values = () => Object.fromEntries(fieldsOf(form).map((each) => [each.name, valueOf(each)]));
  form.addEventListener("input", () => keep(values()));
  // A page with an answer keeps the question that it answers. What is typed while the next page is
  // on its way becomes the draft of that page.
  form.addEventListener("submit", () => {
    const sent = values();
    host.onLeaving(() => {
      keep(form.hasAttribute("data-answered") ? null : sent);
      return JSON.stringify(values()) === JSON.stringify(sent) ? {} : { [key]: values() };
    });
  });
  addEventListener("pageshow", ({ persisted }) => persisted && fill(form, draft() ?? {}), {
    signal,
  });
  if (draft()) fill(form, draft());
}
