"use strict";
const search = document.getElementById("search");
const attention = document.getElementById("attention");
const rowHeight = 120;
let rows, texts;

// Every row of a level has the same file names, which would match the level's own words.
function textOf(node) {
  if (node.nodeType === Node.TEXT_NODE) {
    return node.data;
  }
  let text = "";
  if (node.className !== "file" && node.className !== "shape") {
    for (let child = node.firstChild; child; child = child.nextSibling) {
      text += textOf(child);
    }
  }
  return text;
}

// A table that is off screen takes the height that it last had, which a search makes wrong.
// A frame without "auto" makes the browser forget that height.
function estimateHeights() {
  for (const chunk of document.querySelectorAll(".lazy")) {
    const height = `${rowHeight * chunk.querySelectorAll("tbody tr:not([hidden])").length}px`;
    chunk.style.containIntrinsicHeight = height;
    requestAnimationFrame(() => requestAnimationFrame(() => (chunk.style.containIntrinsicHeight = `auto ${height}`)));
  }
}

function filter() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length > 0) {
    texts ??= rows.map((row) => textOf(row).toLowerCase());
  }
  let shown = 0;
  rows.forEach((row, i) => {
    const matches = words.every((word) => texts[i].includes(word)) && (!attention.checked || row.classList.contains("attention"));
    if (row.hidden === matches) {
      row.hidden = !matches;
    }
    shown += matches;
  });
  for (const group of document.querySelectorAll(".rows, .chunk")) {
    group.hidden = !group.querySelector("tbody tr:not([hidden])");
  }
  estimateHeights();
  document.getElementById("shown").textContent = `${shown} of ${rows.length} rows`;
}

function findRows() {
  rows = Array.from(document.querySelectorAll(".trace tbody tr"));
  texts = undefined;
  filter();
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
document.addEventListener("rowschange", findRows);
findRows();
