// What every page shares. Outside text is only ever set as text, so it cannot act as markup.
"use strict";

const byId = id => document.getElementById(id);
const fold = text => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const counted = (count, one, many = `${one}s`) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

// `name` is a tag and any classes, as in "td.n".
function element(name, ...children) {
  const [tag, ...classes] = name.split("."), made = document.createElement(tag);
  made.classList.add(...classes);
  made.append(...children);
  return made;
}

const link = (href, ...children) => Object.assign(element("a", ...children), { href });

// The view is kept after the "?", where a link to a part of the page leaves it alone.
const address = {
  read: () => new URLSearchParams(location.search),
  // Back undoes a `step`. Typing and panning are not steps.
  write(parts, { step = false } = {}) {
    const view = address.read();
    for (const [name, value] of Object.entries(parts)) value ? view.set(name, value) : view.delete(name);
    const query = String(view).replaceAll("%2C", ",");
    history[step ? "pushState" : "replaceState"](null, "", location.pathname + (query && `?${query}`));
  },
};
// Links that others have cited have the view after a "#".
function takeViewFromHash() {
  if (location.hash.includes("=")) history.replaceState(null, "", `?${location.hash.slice(1)}`);
}
takeViewFromHash();
addEventListener("popstate", takeViewFromHash);

// Each scripted part carries a notice of failure, which only its script takes away.
function started(part) {
  byId(part).querySelector(".failed")?.remove();
  byId(part).querySelectorAll(".scripted").forEach(each => each.hidden = false);
}

function reportFailure() {
  const notices = document.querySelectorAll(".failed");
  notices.forEach(notice => notice.classList.add("now"));
  if (notices.length || byId("script-failed")) return;
  const notice = element("p", "A script on this page failed, so what it shows may be incomplete. Reloading may help.");
  Object.assign(notice, { id: "script-failed", role: "alert" });
  document.body.append(notice);
}
addEventListener("error", event => event.target instanceof HTMLImageElement || reportFailure(), true);

const loading = new Map();

function load(script) {
  if (!loading.has(script)) {
    loading.set(script, new Promise((onload, onerror) =>
      document.head.append(Object.assign(element("script"), { src: `assets/${script}.js`, onload, onerror }))));
  }
  return loading.get(script);
}

function goTo(part) {
  Object.assign(byId(part), { tabIndex: -1 }).focus({ preventScroll: true });
  byId(part).scrollIntoView();
}

// After a reload or Back, the browser returns to the reader's place by itself.
const isNewVisit = () => performance.getEntriesByType("navigation")[0]?.type === "navigate" && !location.hash;

// A county's page shows the town after its "#", so these links move the focus and leave the address alone.
document.addEventListener("click", event => {
  const jump = event.target.closest("a.skip, .town a.marks");
  if (!jump) return;
  event.preventDefault();
  goTo(jump.hash.slice(1));
});

function nameTheTown() {
  if (byId("county")) {
    document.title = `${(document.querySelector(".town:target") ?? byId("county")).querySelector("h1").textContent} | daytimer`;
  }
}
for (const event of ["load", "hashchange"]) addEventListener(event, nameTheTown);

// Paper has no way to open a folded part, nor to say where it came from.
let unfolded = [];
addEventListener("beforeprint", () => {
  unfolded = [...document.querySelectorAll("details:not([open])")];
  unfolded.forEach(part => part.open = true);
  const alone = document.querySelector(".alone");
  document.querySelector("footer p").dataset.address = alone ? new URL(`#${alone.id}`, location) : location.href;
});
addEventListener("afterprint", () => unfolded.forEach(part => part.open = false));
