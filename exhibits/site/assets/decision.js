// Shows the result of the options that the visitor picks, and keeps that choice in the address.
"use strict";

const controls = [...document.querySelectorAll("#choose input")];
const controlNames = [...new Set(controls.map(control => control.name))];
const checkedControl = name => controls.find(control => control.name === name && control.checked);

function showResults() {
  for (const outcome of document.querySelectorAll(".outcome")) {
    for (const result of outcome.querySelectorAll(".result")) {
      const wanted = [...new URLSearchParams(result.dataset.controls)];
      result.hidden = !wanted.every(([name, value]) => (checkedControl(name)?.value ?? "") === value);
    }
    // Screen readers announce any change to the summary, so an unchanged one is left alone.
    const summary = outcome.querySelector(".summary"), text = outcome.querySelector(".result:not([hidden])").dataset.summary;
    if (summary.textContent !== text) summary.textContent = text;
  }
}

// A choice that is missing from the address, or unknown, is today's rule.
function readAddress() {
  const view = address.read();
  for (const control of controls) control.checked = control.defaultChecked;
  for (const control of controls) {
    if (view.get(control.name) === control.value) control.checked = true;
  }
  showResults();
}

byId("choose").addEventListener("change", () => {
  const choice = controlNames.map(name => {
    const control = checkedControl(name);
    return [name, control && !control.defaultChecked ? control.value : ""];
  });
  address.write(Object.fromEntries(choice), { step: true });
  showResults();
});

// These links would otherwise reload the page, and lose the visitor's place.
document.querySelector(".packages").addEventListener("click", event => {
  const packageLink = event.target.closest("a");
  if (!packageLink || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  address.write(Object.fromEntries(new URLSearchParams(packageLink.search)), { step: true });
  readAddress();
});

// After Back or a reload, a browser may restore the controls' old state, so the address is read again.
for (const event of ["popstate", "pageshow"]) addEventListener(event, readAddress);
readAddress();
markStarted("choose");
if (isNewVisit() && controlNames.some(name => address.read().has(name))) goTo("choose");
