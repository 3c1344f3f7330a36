// Adds buttons to copy each query and to print a single answer.
"use strict";

for (const code of document.querySelectorAll(".query pre code")) {
  const button = element("button", "Copy the SQL");
  const statusText = Object.assign(element("span"), { role: "status" });
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(code.textContent);
      statusText.textContent = "Copied.";
    } catch {
      getSelection().selectAllChildren(code);
      statusText.textContent = "The browser did not allow copying. The SQL is selected, so you can copy it yourself.";
    }
  });
  code.parentElement.after(element("p.copy", button, " ", statusText));
}

for (const question of document.querySelectorAll(".question")) {
  const button = element("button", "Print this answer");
  button.addEventListener("click", () => {
    question.classList.add("alone");
    print();
  });
  question.append(element("p.copy", button));
}
addEventListener("afterprint", () => document.querySelector(".alone")?.classList.remove("alone"));
