// Starts the page.

import { showDiagram } from "./diagram.js";
import { addNote, byId, showReport } from "./panel.js";
import { loadScene } from "./scene.js";
import { Viewer } from "./viewer.js";

/** Shows the panel alone. */
function withoutPicture() {
  document.body.classList.add("bare");
  document.body.ariaBusy = "false";
}

/** @param {import("./scene.js").Scene} scene */
function showComplex(scene) {
  if (!scene.geometry) return withoutPicture();
  const gl = byId("view", HTMLCanvasElement).getContext("webgl2", { alpha: false });
  if (gl) return new Viewer(scene.geometry, gl, scene.colouring);
  addNote("This browser has no WebGL 2, so it cannot draw the complex.");
  return withoutPicture();
}

async function start() {
  const scene = await loadScene();
  showReport(scene);
  showComplex(scene);
  if (scene.diagram) showDiagram(scene.diagram);
}

start().catch((error) => {
  addNote(`The page could not be shown: ${error}`);
  withoutPicture();
  console.error(error);
});
