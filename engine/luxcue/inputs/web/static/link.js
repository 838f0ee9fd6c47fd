// The connection to the player, which is made again whenever it is lost.

import { byId, write } from "./dom.js";

const RETRY_MS = 500, SILENCE_MS = 8000, ERROR_MS = 5000, DRAG_MS = 30;
const STATES = { live: "Live", connecting: "Reconnecting…", locked: "Locked" };

let token = sessionStorage.getItem("token") ?? "";
let errorTimer;

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

function request(path, options = {}) {
  const headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) };
  return fetch(path, { headers, signal: AbortSignal.timeout(SILENCE_MS), ...options });
}

export async function act(action, fields = {}) {
  try {
    const response = await request("api/actions", { method: "POST", body: JSON.stringify({ action, ...fields }) });
    if (!response.ok) showError((await response.json()).error);
  } catch {
    showError("The player did not answer.");
  }
}

/** An `act` for things that are dragged: one request at a time, and the last value always arrives. */
export function dragging(action) {
  let newest = null, isBusy = false;
  return async (fields) => {
    newest = fields;
    if (isBusy) return;
    isBusy = true;
    while (newest) {
      const sending = act(action, newest);
      newest = null;
      await Promise.all([sending, pause(DRAG_MS)]);
    }
    isBusy = false;
  };
}

function showError(text) {
  Object.assign(byId("error"), { textContent: text, hidden: false });
  clearTimeout(errorTimer);
  errorTimer = setTimeout(() => (byId("error").hidden = true), ERROR_MS);
}

function enter(state) {
  document.body.dataset.link = state;
  write(byId("link"), STATES[state]);
  byId("login").hidden = state !== "locked";
}

/** Calls the handler for each kind of message, for ever. */
export async function follow(handlers) {
  for (;;) {
    const response = await request("api/status").catch(() => null);
    if (response?.status === 401) {
      await askForToken();
      continue;
    }
    if (response?.ok) await listen(handlers);
    enter("connecting");
    await pause(RETRY_MS);
  }
}

function askForToken() {
  enter("locked");
  write(byId("login-hint"), token ? "That token is wrong." : "Enter the player's LUXCUE_WEB_TOKEN.");
  byId("token").focus();
  return new Promise((resolve) => {
    byId("login").onsubmit = (event) => {
      event.preventDefault();
      token = byId("token").value.trim().replace(/[^!-~]/g, "?"); // a header can hold nothing else
      sessionStorage.setItem("token", token);
      resolve();
    };
  });
}

function listen(handlers) {
  const hex = [...token].map((letter) => letter.charCodeAt(0).toString(16)).join("");
  const url = new URL("feed", location.href).href.replace(/^http/, "ws");
  const socket = new WebSocket(url, token ? ["luxcue", `token.${hex}`] : ["luxcue"]);
  socket.binaryType = "arraybuffer";
  return new Promise((resolve) => {
    let silence;
    const hangUp = () => {
      socket.onmessage = null;
      socket.close();
      resolve();
    };
    const ask = () => {
      if (socket.readyState === WebSocket.OPEN) socket.send("next");
      silence = setTimeout(hangUp, SILENCE_MS);
    };
    socket.onopen = ask;
    socket.onclose = hangUp;
    socket.onmessage = ({ data }) => {
      clearTimeout(silence);
      if (typeof data === "string") {
        const message = JSON.parse(data);
        silence = setTimeout(hangUp, SILENCE_MS);
        handlers[message.kind](message);
        return;
      }
      if (document.body.dataset.link !== "live") enter("live");
      handlers.frame(new DataView(data).getFloat64(0, true), new Uint8Array(data, 8));
      requestAnimationFrame(ask); // so a hidden tab asks for nothing
    };
  });
}
