// Helpers shared by every page. External text is always inserted as text, so it cannot act as markup.
"use strict";

const byId = id => document.getElementById(id);
const normalizeText = text => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const counted = (count, one, many = `${one}s`) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

// `name` is a tag and any classes, as in "td.n".
function element(name, ...children) {
  const [tag, ...classes] = name.split("."), node = document.createElement(tag);
  node.classList.add(...classes);
  node.append(...children);
  return node;
}

const link = (href, ...children) => Object.assign(element("a", ...children), { href });

// The view is stored in the query string, so that links to anchors on the page do not change it.
const address = {
  read: () => new URLSearchParams(location.search),
  // A `step` adds a history entry, which the Back button undoes. Typing and panning are not steps.
  write(parts, { step = false } = {}) {
    const view = address.read();
    for (const [name, value] of Object.entries(parts)) {
      if (value) view.set(name, value);
      else view.delete(name);
    }
    const query = String(view).replaceAll("%2C", ",");
    history[step ? "pushState" : "replaceState"](null, "", location.pathname + (query && `?${query}`));
  },
};
// Some published links have the view after a "#". Move it to the query string.
function takeViewFromHash() {
  if (location.hash.includes("=")) history.replaceState(null, "", `?${location.hash.slice(1)}`);
}
takeViewFromHash();
addEventListener("popstate", takeViewFromHash);

// Each scripted section contains a failure notice, which its script removes once it has started.
function markStarted(part) {
  byId(part).querySelector(".failed")?.remove();
  byId(part).querySelectorAll(".scripted").forEach(control => control.hidden = false);
}

function reportFailure() {
  const notices = document.querySelectorAll(".failed");
  notices.forEach(notice => notice.classList.add("now"));
  if (notices.length || byId("script-failed")) return;
  const notice = element("p", "A script on this page failed, so what it shows may be incomplete. Reloading may help.");
  Object.assign(notice, { id: "script-failed", role: "alert" });
  document.body.append(notice);
}
addEventListener("error", event => {
  if (!(event.target instanceof HTMLImageElement)) reportFailure();
}, true);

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

// After a reload or Back, the browser restores the scroll position by itself.
const isNewVisit = () => performance.getEntriesByType("navigation")[0]?.type === "navigate" && !location.hash;

// A county page shows the town named after the "#", so the skip link must move the focus without changing the URL.
document.addEventListener("click", event => {
  const jump = event.target.closest("a.skip");
  if (!jump) return;
  event.preventDefault();
  goTo(jump.hash.slice(1));
});

function updateTitle() {
  if (byId("county")) {
    document.title = `${(document.querySelector(".town:target") ?? byId("county")).querySelector("h1").textContent} | daytimer`;
  }
}
for (const event of ["load", "hashchange"]) addEventListener(event, updateTitle);

// For printing, expand every collapsed section and show the page's URL in the footer.
let openedForPrint = [];
addEventListener("beforeprint", () => {
  openedForPrint = [...document.querySelectorAll("details:not([open])")];
  openedForPrint.forEach(part => part.open = true);
  const alone = document.querySelector(".alone");
  document.querySelector("footer p").dataset.address = alone ? new URL(`#${alone.id}`, location) : location.href;
});
addEventListener("afterprint", () => openedForPrint.forEach(part => part.open = false));
