"use strict";
const search = document.getElementById("search");
const attention = document.getElementById("attention");
const rows = Array.from(document.querySelectorAll(".trace tbody tr"));
let texts;

function filter() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length > 0) {
    texts ??= rows.map((row) => row.textContent.toLowerCase());
  }
  let shown = 0;
  rows.forEach((row, i) => {
    const matches = words.every((word) => texts[i].includes(word)) && (!attention.checked || row.classList.contains("attention"));
    row.hidden = !matches;
    shown += matches;
  });
  for (const group of document.querySelectorAll(".rows, .chunk")) {
    group.hidden = !group.querySelector("tbody tr:not([hidden])");
  }
  document.getElementById("shown").textContent = `${shown} of ${rows.length} rows`;
}

// A link to a row that the search hides ends the search.
function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  if (target?.hidden) {
    search.value = "";
    attention.checked = false;
    filter();
    target.scrollIntoView();
  }
}

document.addEventListener("click", (event) => reveal(event.target.closest("a")?.getAttribute("href") ?? ""));
window.addEventListener("hashchange", () => reveal(location.hash));
const filters = document.getElementById("filters");
filters.addEventListener("input", () => {
  filter();
  // The table may have shrunk from under the reader.
  if (document.getElementById("traceability").getBoundingClientRect().top < 0) {
    document.getElementById("traceability").scrollIntoView();
  }
});
filters.hidden = false;
filter();
