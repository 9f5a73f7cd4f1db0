// Asks the receiver to tune, and the user for the password when it wants one.

import { byId } from "./dom.js";

const PROBLEM_MS = 6000;
let password = "";
let problemTimer;

export function showProblem(text) {
  byId("problem").textContent = text;
  byId("problem").hidden = !text;
  clearTimeout(problemTimer);
  problemTimer = setTimeout(() => (byId("problem").hidden = true), PROBLEM_MS);
}

function askPassword() {
  const dialog = byId("login");
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue ? byId("password").value : ""), { once: true });
  });
}

export async function tune(hz) {
  let response;
  try {
    response = await fetch("api/tune", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ frequency: Math.round(hz), password }),
    });
  } catch {
    showProblem("The receiver does not answer.");
    return;
  }
  const wantsPassword = response.status === 401;
  showProblem(response.ok || (wantsPassword && !password) ? "" : await response.text());
  if (wantsPassword) {
    password = await askPassword();
    if (password) await tune(hz);
  }
}
