// A group marked data-roving is one stop for the Tab key, however many controls it has.
// The arrow keys, Home and End move inside it.

const STEPS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1, Home: -1e9, End: 1e9 };

function groupOf(control) {
  return [...(control.closest("[data-roving]")?.querySelectorAll("input, button") ?? [])];
}

document.addEventListener("focusin", ({ target }) => {
  const group = groupOf(target);
  if (group.includes(target)) for (const each of group) each.tabIndex = each === target ? 0 : -1;
});

document.addEventListener("keydown", (event) => {
  const group = groupOf(event.target);
  if (!(event.key in STEPS) || !group.length || event.altKey || event.metaKey) return;
  event.preventDefault();
  const next = group.indexOf(event.target) + STEPS[event.key];
  group[Math.max(0, Math.min(next, group.length - 1))].focus();
});
