// The plan on the map as a file.

import { request } from "../base/api.js";
import { el, fill, toast } from "../base/dom.js";
import { same, state } from "../base/state.js";
import { draftOf, drawing } from "../base/study.js";

const FORMATS = {
  csv: "CSV",
  json: "JSON",
  ...(drawing.kind === "map" && { geojson: "GeoJSON", gpkg: "GeoPackage" }),
};

async function download(format) {
  try {
    const response = await request("POST", "export", { ...draftOf(state.plan), format });
    const href = URL.createObjectURL(await response.blob());
    const named = same(state.plan, state.opened?.plan);
    el("a", { href, download: `${named ? state.opened.name : "plan"}.${format}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    toast(`Not exported. ${error.message}`);
  }
}

const button = ([format, name]) => el("button", { onclick: () => download(format) }, name);
fill("exports", Object.entries(FORMATS).map(button));
