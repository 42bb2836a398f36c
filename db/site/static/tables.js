// Datasette's pages name neither their language nor some of their fields, and a screen reader
// needs both. Its templates have no block in which to say them.

const NAMES = {
  "[name^=_filter_column]": "Column to filter by",
  "[name^=_filter_op]": "Comparison",
  "[name^=_filter_value]": "Value to compare with",
  "[name=_sort]": "Column to sort by",
  "form.sql textarea": "SQL",
};

document.documentElement.lang = "en";

// The SQL editor is made when the page has loaded.
addEventListener("load", () => {
  for (const [selector, name] of Object.entries(NAMES)) {
    for (const field of document.querySelectorAll(selector)) field.setAttribute("aria-label", name);
  }
});
