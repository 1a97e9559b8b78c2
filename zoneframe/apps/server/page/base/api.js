// Calls the server, and says so when it cannot be reached.

import { $, fill } from "./dom.js";

const token = new URLSearchParams(location.search).get("token");
const UNREACHABLE =
  "The server is not answering. Start zoneframe serve again on the same port and open its new " +
  "link in this tab: your plan will still be here.";

export class ApiError extends Error {
  constructor(status, details) {
    super(details.error);
    this.status = status;
    this.details = details;
  }
}

function showOutage(text) {
  const ended = text === null && !$("offline").hidden;
  fill("offline-text", text);
  $("offline").hidden = text === null;
  if (ended) dispatchEvent(new Event("reconnected"));
}

export async function request(method, path, body, signal) {
  const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
  let response;
  try {
    response = await fetch(`/api/${path}`, { method, headers, signal, body: JSON.stringify(body) });
  } catch (error) {
    if (signal?.aborted) throw error;
    showOutage(UNREACHABLE);
    throw new ApiError(0, { error: "The server is not answering." });
  }
  const error = response.ok ? null : new ApiError(response.status, await response.json());
  showOutage(response.status === 401 ? error.message : null);
  if (error) throw error;
  return response;
}

export async function call(method, path, body, signal) {
  return (await request(method, path, body, signal)).json();
}

// Reloading while the server is down would swap the plan for the browser's error page.
$("retry").addEventListener("click", async () => {
  if (await call("GET", "plans").catch(() => null)) location.reload();
});
