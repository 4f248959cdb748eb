// Draws what _payload.py has worked out. The user's text reaches the page only as textContent.
// Points are Plotly traces, which are slow to redraw. All that the slider changes is a few shapes on top of them.
const $ = (id) => document.getElementById(id);
const packed = Uint8Array.from(atob($("data").textContent), (letter) => letter.charCodeAt(0));
const data = await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
const { ladder, pieces, places, decider } = data;
const picture = $("picture"), everyone = data.group.map((_, point) => point), isWrong = new Set(data.wrong);
const ERROR = decider ? "#000000" : "#d55e00", MANY = 3000, MOST_LIT = 3000, MOST_ROWS = 200, MOST_LISTED = decider || !places.length ? 500 : 12;
const SIGNS = { circle: "●", square: "■", diamond: "◆", cross: "✚", x: "✖" };
const sum = ([low, high]) => low + high, span = ([low, high]) => high - low;
const isFramed = (point) => data.columns.every((column) => Math.abs(2 * places[column][point] - sum(data.axes[column].range)) <= span(data.axes[column].range));
const size = Math.max(2, Math.min(8, 260 / Math.sqrt(everyone.filter(isFramed).length)));
// `step` is a position of the slider, or null for the model itself. `chosen` is a piece, or null.
const state = { step: ladder?.ownStep ?? null, chosen: null, across: data.columns[0], up: data.columns.at(-1), solid: false };
if (data.columns.length > 2) Object.assign(state, { up: 1, solid: true });

const current = () => (state.step === null ? data.own : ladder.steps[state.step]);
const pick = (values, points) => points.map((point) => values[point]);
const isFlat = () => places.length === 1;
const height = (point) => (isFlat() ? 0 : places[state.up][point]);

function add(parent, tag, text = "") {
  return Object.assign(parent.appendChild(document.createElement(tag)), { textContent: text });
}

function colourOf(id, rank) {
  return data.groups[pieces[id].group]?.colour ?? data.colours[data.isNetwork ? rank % data.colours.length : 0];
}

function litPoints() {
  if (state.step !== null) return everyone.filter((point) => ladder.enters[point] <= state.step);
  return data.wrong.filter((point) => !decider || state.chosen === null || decider[point] === state.chosen);
}

// Each ring is a list of [x, y].
function ringsOf(id) {
  const { box, rings, uses } = pieces[id], { across, up } = state;
  if (uses && id !== state.chosen && !uses.includes(across) && !uses.includes(up)) return [];
  if (box) {
    const [[left, right], [bottom, top]] = [box[across], isFlat() ? [-0.25, 0.25] : box[up]];
    return [left, right, bottom, top].includes(null) ? [] : [[[left, bottom], [right, bottom], [right, top], [left, top]]];
  }
  const found = rings?.[`${Math.min(across, up)},${Math.max(across, up)}`] ?? [];
  return found.map(([xs, ys]) => xs.map((x, corner) => (across > up ? [ys[corner], x] : [x, ys[corner]])));
}

const dotsOf = (points) => points.map((point) => [[places[state.across][point], height(point)]]).filter(([dot]) => !dot.includes(null));
const isDot = (ring) => ring.every(([x, y]) => x === ring[0][0] && y === ring[0][1]);
const thinned = (points) => points.filter((_, place) => place % Math.ceil(points.length / MOST_LIT) === 0);

function shapes() {
  const lit = new Set(thinned(litPoints())), made = new Map(), layer = everyone.length > MANY && !data.isNetwork ? "above" : "below";
  const draw = (name, rings, color, width, more) => {
    if (!rings.length) return;
    if (!made.has(name + color)) made.set(name + color, { type: "path", name, path: "", layer, line: { color, width }, ...more });
    made.get(name + color).path += rings.map((ring) => `M${ring.join("L")}Z`).join("");
  };
  current().pieces.forEach((id, rank) => {
    const colour = colourOf(id, rank), rings = ringsOf(id), isChosen = id === state.chosen, mark = isChosen ? "chosen " : "";
    if (decider && state.chosen !== null && !isChosen) return;
    const area = { fillcolor: colour + (isChosen ? "55" : "33"), fillrule: "nonzero" };
    draw(`${mark}areas`, rings.filter((ring) => !isDot(ring)), colour, isChosen ? 4 : 1.5, area);
    const dots = [...rings.filter(isDot).map((ring) => ring.slice(0, 1)), ...dotsOf(pieces[id].members?.filter((point) => !lit.has(point)) ?? [])];
    draw(`${mark}dots`, dots, colour, (isChosen ? 2.8 : 2.2) * size + 1, { opacity: isChosen ? 0.8 : 0.45 });
  });
  draw("lit", dotsOf([...lit]), ERROR, Math.max(2 * size, 6), { opacity: 0.85, layer: everyone.length > MANY ? "above" : "below" });
  return [...made.values()];
}

function pointTraces() {
  return data.groups.map(({ colour, symbol, quiet }, group) => {
    const all = everyone.filter((point) => data.group[point] === group), isRule = decider && state.chosen !== null;
    const own = state.solid ? thinned(isRule ? all.filter((point) => decider[point] === state.chosen) : all) : all;
    const trace = { mode: "markers", customdata: own, hoverinfo: "none" };
    if (state.solid) return { ...trace, ...inSpace(own), marker: { color: colour, size: symbol === "x" ? 1.6 : 2.5 } };
    const selectedpoints = isRule ? own.flatMap((point, place) => (decider[point] === state.chosen ? [place] : [])) : null;
    const marker = { color: colour, symbol, size: data.isNetwork && !decider ? (quiet ? 0.8 * size : Math.max(size, 6)) : size };
    const type = everyone.length > MANY ? "scattergl" : "scatter", unselected = { marker: { opacity: 0.12 } };
    return { ...trace, type, x: pick(places[state.across], own), y: own.map(height), marker, selectedpoints, unselected };
  });
}

const inSpace = (points) => ({ type: "scatter3d", x: pick(places[0], points), y: pick(places[1], points), z: pick(places[2], points) });

function solidTraces() {
  const mesh = { type: "mesh3d", x: [], y: [], z: [], i: [], j: [], k: [], facecolor: [], customdata: [] };
  const edges = { type: "scatter3d", mode: "lines", x: [], y: [], z: [], line: { color: data.colours[0], width: 3 }, hoverinfo: "skip" };
  current().pieces.forEach((id, rank) => {
    if (!pieces[id].mesh || (decider && state.chosen !== null && id !== state.chosen)) return;
    const { corners, triangles } = pieces[id].mesh, first = mesh.x.length;
    [..."xyz"].forEach((axis, column) => (triangles.length ? mesh[axis].push(...corners[column]) : edges[axis].push(...corners[column], null)));
    for (const triangle of triangles) {
      [..."ijk"].forEach((corner, place) => mesh[corner].push(first + triangle[place]));
      mesh.customdata.push(id); // Plotly reports the face under the pointer
      mesh.facecolor.push(id === state.chosen && !decider ? data.colours[1] : colourOf(id, rank));
    }
  });
  const lit = thinned(litPoints());
  return [
    { ...inSpace(lit), name: "lit", mode: "markers", customdata: lit, marker: { color: ERROR, size: 4.5 }, hoverinfo: "none" },
    edges,
    { ...mesh, opacity: 0.4, flatshading: true, lighting: { ambient: 0.6, diffuse: 0.9, facenormalsepsilon: 0 }, hoverinfo: "none", visible: mesh.i.length > 0 },
  ];
}

const BASE = { showlegend: false, font: { family: "system-ui, sans-serif", size: 13 }, hovermode: "closest", hoverdistance: 6 };
const axis = (column) => ({ ...structuredClone(data.axes[column]), zeroline: false, automargin: true, gridcolor: "#eee" });

function drawPicture() {
  const config = { responsive: true, scrollZoom: true, displaylogo: false, displayModeBar: true, doubleClick: "reset" };
  const layout = { ...BASE, margin: { l: 10, r: 10, t: 30, b: 10 }, uirevision: `${state.across} ${state.up} ${state.solid}` };
  if (state.solid) {
    const scene = { xaxis: axis(0), yaxis: axis(1), zaxis: axis(2), aspectmode: "cube", camera: { eye: { x: 1.25, y: -1.45, z: 0.6 }, center: { x: 0, y: 0, z: -0.15 } } };
    const modeBarButtons = [["pan3d", "tableRotation", "zoom3d", "resetCameraLastSave3d"]];
    return Plotly.react(picture, [...pointTraces(), ...solidTraces()], { ...layout, scene }, { ...config, modeBarButtons });
  }
  const [x, y] = data.lines ?? [[], []], line = { color: data.isMap ? "#7fa6b8" : "#cfcfcf", width: 1 };
  const lines = { type: everyone.length > MANY ? "scattergl" : "scatter", mode: "lines", x, y, line, hoverinfo: "skip" };
  const xaxis = axis(state.across), yaxis = isFlat() ? { visible: false, range: [-1, 1] } : axis(state.up);
  if (data.aspect) Object.assign(yaxis, { scaleanchor: "x", scaleratio: data.aspect });
  if (data.isMap) xaxis.constrain = yaxis.constrain = "domain";
  const modeBarButtons = [["pan2d", "zoom2d", "zoomIn2d", "zoomOut2d", "resetScale2d"]];
  return Plotly.react(picture, [lines, ...pointTraces()], { ...layout, xaxis, yaxis, dragmode: "pan", shapes: shapes() }, { ...config, modeBarButtons });
}

function drawCurve() {
  const [x0, x1] = ladder.marked, tall = { yref: "paper", y0: 0, y1: 1 }, most = ladder.y.reduce((a, b) => Math.max(a, b));
  const band = { ...tall, type: "rect", x0, x1, fillcolor: "#e69f0066", line: { color: "#e69f00", width: 2 }, layer: "below" };
  const yaxis = most > 30 ? { type: "log", range: [-0.1, Math.log10(most) + 0.1], dtick: 1 } : { range: [0, most + 0.5], dtick: Math.ceil(most / 5) };
  const layout = {
    ...BASE,
    margin: { l: 55, r: 8, t: 6, b: 40 },
    xaxis: { title: { text: ladder.axis }, range: [0, ladder.x.at(-1)], exponentformat: "power" },
    yaxis: { ...yaxis, title: { text: "blocks" } },
    shapes: [band, { ...tall, type: "line", x0, x1: x0, line: { color: "black", width: 1.5, dash: "dot" } }],
  };
  const trace = { x: ladder.x, y: ladder.y, mode: "lines", line: { shape: "hv", color: data.colours[0] } };
  return Plotly.newPlot($("curve"), [trace], layout, { staticPlot: true, responsive: true });
}

function listPieces() {
  const shown = current().pieces, noun = decider ? (data.isNetwork ? "Classes" : "Rules") : "Blocks";
  $("heading").textContent = shown.length > MOST_LISTED ? `The first ${MOST_LISTED} ${noun.toLowerCase()}` : noun;
  $("pieces").replaceChildren();
  shown.slice(0, MOST_LISTED).forEach((id, rank) => {
    const button = add(add($("pieces"), "li"), "button", pieces[id].text);
    add(button, "small", pieces[id].facts);
    button.style.borderColor = colourOf(id, rank);
    button.ariaPressed = id === state.chosen;
    button.onclick = () => choose(id, button);
  });
}

function listRows() {
  const own = everyone.filter((point) => decider[point] === state.chosen).sort((a, b) => isWrong.has(b) - isWrong.has(a));
  const body = $("decided").querySelector("tbody"), more = own.length > MOST_ROWS ? ` (the first ${MOST_ROWS})` : "";
  $("decided").hidden = !own.length;
  $("decided").querySelector("caption").textContent = `The rows that it decides, errors first${more}`;
  body.replaceChildren();
  const head = add(body, "tr");
  for (const name of ["", "", "class", ...data.header]) add(head, "th", name);
  for (const point of own.slice(0, MOST_ROWS)) {
    const row = add(body, "tr"), [where, ...cells] = data.rows[point];
    row.className = isWrong.has(point) ? "error" : "";
    for (const cell of [where, row.className, data.groups[data.group[point]].name, ...cells]) add(row, "td", cell);
  }
}

async function update(isWhole) {
  document.body.ariaBusy = true;
  const step = current(), piece = decider && pieces[state.chosen], jobs = [];
  const parts = [piece ? `${piece.text}: ${piece.facts}.` : step.label ? `${step.label}: ${step.status}.` : step.status];
  if (state.step !== null && state.step === ladder.ownStep) parts.push("This is the result.");
  if (places.length && litPoints().length > MOST_LIT) parts.push("A sample of them is lit.");
  $("status").textContent = parts.join(" ");
  if (ladder) {
    const theta = step.theta ?? ladder.x.at(-1);
    $("slider").value = state.step ?? Math.max(ladder.steps.findLastIndex((one) => one.theta <= theta), 0);
    $("slider").ariaValueText = step.label;
    jobs.push(Plotly.relayout($("curve"), { "shapes[1].x0": theta, "shapes[1].x1": theta }));
  }
  [$("across").value, $("up").value, $("solid").checked] = [state.across, state.up, state.solid];
  $("across").disabled = $("up").disabled = state.solid;
  if (places.length) jobs.push(isWhole || state.solid ? drawPicture() : Plotly.relayout(picture, { shapes: shapes() }));
  await Promise.all(jobs);
  document.body.ariaBusy = false;
}

function moveTo(step) {
  Object.assign(state, { step, chosen: null });
  listPieces();
  update(false);
}

function choose(id, button) {
  state.chosen = state.chosen === id ? null : id;
  for (const one of $("pieces").querySelectorAll("button")) one.ariaPressed = one === button && state.chosen !== null;
  const uses = pieces[state.chosen]?.uses ?? [], shown = [state.across, state.up];
  if (uses.length && !uses.slice(0, 2).every((column) => shown.includes(column))) {
    [state.across, state.up] = [...new Set([...uses, ...shown])];
  }
  if (decider) listRows();
  update(Boolean(decider));
}

function holds(ring, x, y) {
  return ring.reduce((odd, [ax, ay], corner) => {
    const [bx, by] = ring.at(corner - 1);
    return odd !== (ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay));
  }, false);
}

let pointer = null, hovered = null;

function showTip() {
  if (!pointer) return;
  let lines = [], id = hovered?.data.type === "mesh3d" ? hovered.data.customdata[hovered.pointNumber] : undefined;
  if (hovered && id === undefined) {
    const point = hovered.customdata, [where, ...cells] = data.rows[point];
    lines = [`${where} (${data.groups[data.group[point]].name})`, ...cells.map((cell, place) => `${data.header[place]}: ${cell}`)];
    id = decider ? decider[point] : current().pieces.find((one) => pieces[one].members?.includes(point));
  }
  if (id === undefined && !state.solid && pointer.target.closest(".nsewdrag")) {
    const { xaxis, yaxis } = picture._fullLayout, box = pointer.target.getBoundingClientRect();
    const [x, y] = [xaxis.p2c(pointer.clientX - box.left), yaxis.p2c(pointer.clientY - box.top)];
    const shown = decider && state.chosen !== null ? [state.chosen] : current().pieces;
    id = shown.find((one) => ringsOf(one).some((ring) => holds(ring, x, y)));
  }
  if (id !== undefined) lines.push("", pieces[id].text, pieces[id].facts);
  const tip = Object.assign($("tip"), { textContent: lines.join("\n").trim(), hidden: !lines.length });
  tip.style.left = `${Math.max(0, Math.min(pointer.clientX + 14, innerWidth - tip.offsetWidth - 4))}px`;
  tip.style.top = `${Math.max(0, Math.min(pointer.clientY + 14, innerHeight - tip.offsetHeight - 4))}px`;
}

function steer(event) {
  const move = { ArrowLeft: [-0.1, 0, 1], ArrowRight: [0.1, 0, 1], ArrowUp: [0, 0.1, 1], ArrowDown: [0, -0.1, 1], "+": [0, 0, 0.8], "=": [0, 0, 0.8], "-": [0, 0, 1.25] }[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey || !(move || event.key === "0")) return;
  event.preventDefault();
  if (!move) return picture.querySelector("[data-attr=zoom][data-val=reset], [data-attr=resetLastSave]").click();
  if (state.solid) {
    const { x, y, z } = picture._fullLayout.scene.camera.eye, [cos, sin] = [Math.cos(2 * move[0]), Math.sin(2 * move[0])];
    const eye = { x: move[2] * (x * cos - y * sin), y: move[2] * (x * sin + y * cos), z: move[2] * z + 3 * move[1] };
    return Plotly.relayout(picture, { "scene.camera.eye": eye });
  }
  const moved = ({ range: [low, high] }, by) => [-0.5, 0.5].map((side) => (low + high) / 2 + (by + side * move[2]) * (high - low));
  Plotly.relayout(picture, { "xaxis.range": moved(picture._fullLayout.xaxis, move[0]), "yaxis.range": moved(picture._fullLayout.yaxis, move[1]) });
}

for (const note of data.notes) add($("notes"), "li", note);
const kinds = data.groups.filter((_, group) => data.group.includes(group)).map(({ name, colour, symbol }) => [SIGNS[symbol], colour, name]);
if (decider ? data.wrong.length : kinds.some(([, , name]) => name === "negative")) kinds.push(["⬤", ERROR, decider ? "error" : "negative inside the hull"]);
for (const [sign, colour, name] of kinds) {
  const entry = add($("legend"), "li");
  add(entry, "span", sign).style.color = colour;
  entry.append(` ${name}`);
}
for (const [side, other] of [["across", "up"], ["up", "across"]]) {
  data.names.forEach((name, column) => (add($(side), "option", name).value = column));
  $(side).onchange = () => {
    if (+$(side).value === state[other]) state[other] = state[side];
    state[side] = +$(side).value;
    update(true);
  };
}
$("view").hidden = !places.length;
$("choosing").hidden = places.length < 3;
$("depth").hidden = !pieces.some((piece) => piece.mesh);
$("depth").lastElementChild.textContent = `3-D${places.length > 3 ? `: ${data.names.slice(0, 3).join(", ")}` : ""}`;
if (!$("depth").hidden && everyone.length > MANY) add($("notes"), "li", `In 3-D, at most ${MANY.toLocaleString("en")} points of each kind are drawn.`);
$("solid").onchange = () => ((state.solid = $("solid").checked), update(true));
if (ladder) {
  $("steering").hidden = $("counting").hidden = false;
  $("counting").lastElementChild.textContent = ladder.caption;
  $("slider").max = ladder.steps.length - 1;
  $("slider").oninput = () => moveTo(+$("slider").value);
  $("result").onclick = () => moveTo(ladder.ownStep);
  if (ladder.ownStep !== null) add($("stops"), "option").value = ladder.ownStep;
  await drawCurve();
}
listPieces();
await update(true);
if (places.length) {
  for (const name of ["plotly_hover", "plotly_click"]) picture.on(name, (event) => ((hovered = event.points[0]), showTip()));
  picture.on("plotly_unhover", () => ((hovered = null), showTip()));
  for (const name of ["pointermove", "pointerdown"]) {
    picture.addEventListener(name, (event) => {
      if (event.pointerType === "touch") hovered = null;
      pointer = event;
      showTip();
    }, true);
  }
  picture.onpointerleave = (event) => event.pointerType === "touch" || ((pointer = null), ($("tip").hidden = true));
  document.addEventListener("pointerdown", (event) => picture.contains(event.target) || ($("tip").hidden = true));
  picture.onkeydown = steer;
}
