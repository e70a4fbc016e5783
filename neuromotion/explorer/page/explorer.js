// The bench: the display, the run, and the step that is looked at.

import { element, field } from "./fields.js";
import { Side } from "./side.js";

const $ = id => document.getElementById(id);
const complain = error => { if (error.name !== "AbortError") $("error").textContent = error.message; };

async function post(path, body, signal) {
  const response = await fetch(`api/${path}`, { method: "POST", body: body instanceof Blob ? body : JSON.stringify(body), signal });
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

const catalogue = await (await fetch("api/catalogue")).json();
const bench = {
  models: catalogue.models, place: { x: 0.5, y: 0.5, frame: 0 }, run, look,
  describe: async model => (await post("model", { model })).json(),
};
let shown = {}, sides = [], progress = null, running = null, follows = true, player = null, looking = false, stale = false;

async function run() {
  running?.abort();
  const { signal } = running = new AbortController();
  progress = null;
  $("progress").removeAttribute("value");
  $("error").textContent = "";
  try {
    await Promise.all(sides.map(side => side.ready));
    const response = await post("run", { ...shown, sides }, signal);
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let rest = "", chunk; !(chunk = await reader.read()).done;) {
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop();
      if (lines.length && !signal.aborted) advance(JSON.parse(lines.at(-1)));
    }
  } catch (error) {
    if (signal.aborted) return;
    $("progress").value = 0;
    complain(error);
  }
}

function advance(event) {
  if (event.error) throw new Error(event.error);
  progress = event;
  const total = count => event.sides.reduce((sum, side) => sum + count(side), 0);
  $("progress").value = total(side => side.frames.length) / total(side => side.length);
  $("step").max = event.sides[0].length - 1;
  if (follows) $("step").value = event.sides[0].frames.length - 1;
  look();
}

/** The second model is shown on the first one's frame, and as far through that frame's iterations. */
function gazes() {
  const leader = progress.sides[0].frames, step = Math.min($("step").valueAsNumber, leader.length - 1), frame = leader[step];
  const span = frames => [frames.indexOf(frame), frames.lastIndexOf(frame)];
  const [first, last] = span(leader), share = last > first ? (step - first) / (last - first) : 1;
  return progress.sides.map(({ frames }, side) => {
    const [from, to] = span(frames);
    return { side, step: from < 0 ? frames.length - 1 : Math.round(from + share * (to - from)), area: sides[side].area, ...bench.place };
  }).filter(gaze => gaze.step >= 0);
}

/** One request at a time; whatever changes meanwhile is fetched after it. */
async function look() {
  stale = looking;
  if (looking || !progress) return;
  looking = true;
  const { run } = progress;
  try {
    const wanted = gazes(), views = await (await post("view", { run, gazes: wanted })).json();
    if (run === progress?.run) {
      views.forEach((view, index) => sides[wanted[index].side].show(view));
      $("sides").dataset.run = run;
      $("sides").ariaBusy = stale || $("progress").value < 1;
    }
  } catch (error) {
    if (run === progress?.run) complain(error);
  }
  looking = false;
  if (stale) look();
}

function showDisplay(scene) {
  shown = { display: scene.display, clip: scene.clip, parameters: { ...scene.parameters }, conditions: [] };
  const isClip = scene.clip !== undefined, about = isClip ? { parameters: {} } : catalogue.displays[scene.display];
  $("display").value = isClip ? scene.clip : scene.display;
  $("summary").textContent = about.summary ?? "";
  $("parameters").replaceChildren(...Object.entries(about.parameters).map(([name, kind]) =>
    field(name, shown.parameters[name] ?? kind.default, kind, value => { shown.parameters[name] = value; run(); })));
  $("conditions").disabled = isClip;
  for (const box of $("conditions").elements) box.checked = false;
  follows = true;
}

function showSides(wanted) {
  sides = wanted.map(side => side instanceof Side ? side : new Side(bench, side));
  $("sides").replaceChildren(...sides.map(side => side.root));
  $("compare").checked = sides.length > 1;
  run();
}

function guide(example) {
  $("sentence").textContent = example?.sentence ?? "";
  for (const button of $("examples").children) button.ariaPressed = button.textContent === example?.title;
}

function open(example, model) {
  guide(example);
  bench.place = { x: example.place[0], y: example.place[1], frame: 0 };
  showDisplay(example.scene);
  showSides(model ? [{ model }] : example.scene.sides);
}

function choose(scene) {
  guide(null);
  showDisplay(scene);
  run();
}

async function upload(file) {
  try {
    if (file.size > catalogue.most_bytes) throw new Error(`${file.name} is too large. ${catalogue.limit}`);
    $("progress").removeAttribute("value");
    const { clip } = await (await post(`clip?${new URLSearchParams({ name: file.name })}`, file)).json();
    $("display").add(new Option(file.name, clip), 0);
    choose({ clip });
  } catch (error) {
    $("progress").value = 0;
    complain(error);
  }
}

function play(on) {
  clearInterval(player);
  const next = () => { $("step").value = ($("step").valueAsNumber + 1) % (progress?.sides[0].frames.length || 1); look(); };
  player = on ? setInterval(next, 250) : null;
  $("play").textContent = on ? "Pause" : "Play";
  follows = false;
}

async function repeat() {
  if (!progress) return;
  const { command, python, figure } = await (await post("repeat", { run: progress.run, gazes: gazes() })).json();
  $("command").textContent = command;
  $("python").textContent = python;
  $("figure").href = figure;
  $("recipe").showModal();
  $("figure").click();
}

$("examples").append(...catalogue.examples.map(example => element("button", { onclick: () => open(example) }, example.title)));
$("display").append(
  ...Object.entries(catalogue.clips).map(([clip, name]) => new Option(name, clip)),
  ...Object.keys(catalogue.displays).map(name => new Option(name)));
$("display").onchange = ({ target: { value } }) => choose(value in catalogue.displays ? { display: value } : { clip: +value });
$("conditions").append(...catalogue.conditions.map(name => element("label", {}, element("input", { type: "checkbox", name }), name)));
$("conditions").onchange = () => {
  shown.conditions = [...$("conditions").elements].filter(box => box.checked).map(box => box.name);
  run();
};
$("limit").textContent = catalogue.limit;
$("upload").onchange = ({ target: { files } }) => files.length && upload(files[0]);
document.ondragover = event => event.preventDefault();
document.ondrop = event => {
  event.preventDefault();
  if (event.dataTransfer.files.length) upload(event.dataTransfer.files[0]);
};
$("compare").onchange = ({ target }) => showSides(target.checked ? [sides[0], sides[0].toJSON()] : [sides[0]]);
$("step").oninput = () => { play(false); look(); };
$("play").onclick = () => play(player === null);
$("repeat").onclick = () => repeat().catch(complain);
$("close").onclick = () => $("recipe").close();

if (0 in catalogue.clips) {
  showDisplay({ clip: 0 });
  showSides([{ model: catalogue.model ?? "cortex" }]);
} else {
  open(catalogue.examples[0], catalogue.model);
}
