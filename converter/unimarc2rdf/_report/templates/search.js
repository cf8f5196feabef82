"use strict";
// Filters the findings. Without it, the page lacks only the search box.
(() => {
  const search = document.getElementById("search");
  if (!search) return;
  const box = search.querySelector("[type=search]");
  const status = document.getElementById("matches");

  // Neither case, accents, non-sorting marks nor the kind of apostrophe tell words apart.
  const fold = (text) =>
    text.replace(/≠NS[BE]≠/g, "").normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase()
      .replace(/’/g, "'").replace(/œ/g, "oe").replace(/æ/g, "ae").replace(/ς/g, "σ");

  const groups = [...document.querySelectorAll(".group")].map((element) => {
    const code = element.querySelector(".about code").textContent;
    return {
      element,
      about: fold(element.querySelector(".about").textContent),
      folds: [element, ...element.querySelectorAll("details")],
      rows: [...element.querySelectorAll(".examples li")].map((row) => ({
        row,
        text: fold(`${code} ${row.textContent} ${row.querySelector("[title]")?.title ?? ""}`),
      })),
    };
  });
  const listed = groups.reduce((sum, group) => sum + group.rows.length, 0);
  let openBefore = null;

  // A search opens everything, and its end puts things back as the reader had them.
  function unfold(searching) {
    const folds = groups.flatMap((group) => group.folds);
    if (searching) openBefore ??= new Set(folds.filter((each) => each.open));
    if (openBefore) for (const each of folds) each.open = searching || openBefore.has(each);
    if (!searching) openBefore = null;
    document.getElementById("findings").classList.toggle("searching", searching);
  }

  function filter() {
    const words = fold(box.value).split(/\s+/).filter(Boolean);
    const severities = [...search.querySelectorAll(":checked")].map((each) => each.value);
    let found = 0;
    for (const { element, about, rows } of groups) {
      const wanted = severities.includes(element.dataset.severity);
      const before = found;
      for (const { row, text } of rows) {
        // A tag or subfield in a code's meaning says nothing of the finding in hand.
        const has = (word) => text.includes(word) || (!/[\d$]/.test(word) && about.includes(word));
        row.hidden = !(wanted && words.every(has));
        found += !row.hidden;
      }
      element.hidden = found === before;
    }
    unfold(words.length > 0);
    const tally = `${found.toLocaleString("en")} of ${listed.toLocaleString("en")} listed findings`;
    const asked = words.length ? ` for “${box.value.trim()}”` : "";
    status.textContent = words.length || found < listed ? `Showing ${tally}${asked}.` : "";
  }

  search.addEventListener("input", filter);
  search.hidden = false;
})();
