// Draws what _payload.py has worked out. The user's text reaches the page only as textContent.
// Points are Plotly traces, which are slow to redraw. All that the slider changes is a few shapes on top of them.
const $ = (id) => document.getElementById(id);
const packed = Uint8Array.from(atob($("data").textContent), (letter) => letter.charCodeAt(0));
const data = await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
const { ladder, pieces, places, decider } = data;
const picture = $("picture"), space = new Solid($("space")), everyone = data.group.map((_, point) => point), isWrong = new Set(data.wrong), isOutside = new Set(data.outside);
const ERROR = decider ? "#000000" : data.colours.wrong, MANY = 3000, MOST_LIT = 3000, MOST_ROWS = 200, MOST_LISTED = data.wholes.length ? Infinity : decider || !places.length ? 500 : 12;
const TRACE = everyone.length > MANY && document.createElement("canvas").getContext("webgl") ? "scattergl" : "scatter";
const MOST_SHAPES = 28, MOST_LAYERS = 100;
const NEAR = 0.02, FEWEST_NEAR = 20; // the share of the rows that a slice shows, and their least number
const SIGNS = { circle: "●", square: "■", diamond: "◆", cross: "✚", x: "✖" };
const sum = ([low, high]) => low + high, span = ([low, high]) => high - low;
const isFramed = (point) => data.columns.every((column) => Math.abs(2 * places[column][point] - sum(data.axes[column].range)) <= span(data.axes[column].range));
const sizeFor = (points) => Math.max(2, Math.min(8, 260 / Math.sqrt(points.length))), size = sizeFor(everyone.filter(isFramed));
// `step` is a position of the slider, or null for the model itself. `chosen` is a piece, or null.
const [across, up = across, depth = places.findIndex((_, column) => column !== across && column !== up)] = data.columns;
const state = { step: ladder?.ownStep ?? null, chosen: null, across, up, depth, solid: data.columns.length > 2, slice: false };

const current = () => (state.step === null ? data.own : ladder.steps[state.step]);
const pick = (values, points) => points.map((point) => values[point]);
const isFlat = () => places.length === 1;
const height = (point) => (isFlat() ? 0 : places[state.up][point]);

function add(parent, tag, text = "") {
  return Object.assign(parent.appendChild(document.createElement(tag)), { textContent: text });
}

// Of several hulls, each is listed once, by its first block, and choosing that chooses all its blocks.
const isAmongChosen = (id) => id === state.chosen || (pieces[id].whole !== undefined && pieces[id].whole === pieces[state.chosen]?.whole);
const listed = () => [...current().pieces.entries()].filter(([, id]) => pieces[id].whole === undefined || pieces[id].whole !== pieces[id - 1]?.whole);
const isRule = () => decider && state.chosen !== null;
const shownColumns = () => [state.across, state.up, ...(state.solid ? [state.depth] : [])];
const hiddenColumns = () => [...places.keys()].filter((column) => !shownColumns().includes(column));
const isDashed = ({ uses, tests }) => uses && uses.filter((column) => shownColumns().includes(column)).length < tests;
const hasPicture = () => places.length > 0 && (isRule() ? pieces[state.chosen].uses?.length !== 0 : !data.opensOnBars);
// The result's blocks come first among the pieces, in the order in which a step lists them too.
const isResult = () => state.step === null || state.step === ladder.ownStep;
const sliceOf = (id) => (isResult() ? pieces[current().pieces.indexOf(id)]?.slice : null);
const canSlice = (id) => !decider && places.length === data.width && (pieces[id]?.box || sliceOf(id));

// The rows to show, and for a slice of a polytope how far from it they may be.
function nearby() {
  if (!state.slice) return { points: everyone };
  const { box } = pieces[state.chosen], hidden = hiddenColumns();
  if (box) return { points: everyone.filter((point) => hidden.every((column) => box[column][0] <= places[column][point] && places[column][point] <= box[column][1])) };
  const { centre } = sliceOf(state.chosen);
  const gaps = everyone.map((point) => Math.max(...hidden.map((column) => Math.abs(places[column][point] - centre[column]) / span(data.axes[column].range))));
  const reach = Float64Array.from(gaps).sort()[Math.min(Math.max(Math.round(NEAR * gaps.length), FEWEST_NEAR), gaps.length) - 1] ?? 0;
  return { points: everyone.filter((point) => gaps[point] <= reach), reach };
}

// With the digits that tell values of the column apart.
function toSpan(value, column) {
  const step = 10 ** Math.floor(Math.log10(span(data.axes[column].range) / 20));
  return +(Math.round(value / step) * step).toPrecision(14);
}

function caveat() {
  if (state.slice) {
    const { points, reach } = nearby(), rows = `the ${points.length.toLocaleString("en")} rows`;
    if (reach === undefined) return `A slice through the block, with ${rows} that are within its bounds in all other columns.`;
    const where = hiddenColumns().map((column) => `${data.names[column]} = ${toSpan(sliceOf(state.chosen).centre[column], column)}`);
    return `A slice through the block at ${where.join(", ")}, with ${rows} nearest to it. They differ from those values by up to ${Math.ceil(100 * reach)}% of a column's range.`;
  }
  const drawn = (isRule() ? [state.chosen] : current().pieces).filter((id) => pieces[id].uses && ringsOf(id).length);
  return (pieces[0]?.uses ? drawn.some((id) => isDashed(pieces[id])) : data.width > shownColumns().length) ? data.caveat : "";
}

const decided = () => (isRule() ? everyone.filter((point) => decider[point] === state.chosen) : []);

function undrawn() {
  const own = decided(), count = own.length - dotsOf(own).length;
  const lacking = [...new Set(shownColumns())].filter((column) => own.some((point) => places[column][point] === null));
  return count ? `Not drawn, for lack of ${pick(data.names, lacking).join(" or ")}: ${count.toLocaleString("en")} of its ${own.length.toLocaleString("en")} rows on this page.` : "";
}

function litPoints() {
  if (state.step !== null) return nearby().points.filter((point) => ladder.enters[point] <= state.step);
  return nearby().points.filter((point) => isWrong.has(point) && (!isRule() || decider[point] === state.chosen));
}

// Each ring is a list of [x, y].
function ringsOf(id) {
  const { box, uses } = pieces[id], { across, up } = state, rings = (state.slice ? sliceOf(id) : pieces[id])?.rings;
  if ((uses && !uses.includes(across) && !uses.includes(up)) || (state.slice && id !== state.chosen)) return [];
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
const tinted = (colour, share) => colour.replace(/\w\w/g, (part) => Math.round(255 - share * (255 - parseInt(part, 16))).toString(16));

function shapes() {
  const lit = new Set(thinned(litPoints())), made = new Map(), layer = data.isNetwork ? "below" : "above";
  const draw = (name, rings, line, more, level = 0) => {
    const key = name + line.color + line.dash + level;
    if (!rings.length) return;
    if (!made.has(key)) made.set(key, { type: "path", name, path: "", layer, line, ...more });
    made.get(key).path += rings.map((ring) => `M${ring.join("L")}${name.endsWith("streets") ? "" : "Z"}`).join("");
  };
  // Each colour is a shape that Plotly must place, so a few serve all blocks, unless they stand for groups or classes.
  const areNamed = data.groups.some(({ role }) => role === "class");
  // The first piece lies on top. A rule hides the later ones unless it is dashed, and so needs a shape of its own.
  [...current().pieces.entries()].reverse().forEach(([rank, id]) => {
    const color = current().colours[areNamed ? rank : rank % MOST_SHAPES], rings = ringsOf(id), isChosen = isAmongChosen(id), mark = isChosen ? "chosen " : "";
    if (isRule() && !isChosen) return;
    const dash = isDashed(pieces[id]) ? "dash" : "solid", level = data.tint ? Math.min(rank, MOST_LAYERS) : 0;
    const fillcolor = !data.tint ? color + (data.outside ? "14" : "33") : dash === "solid" || isChosen ? tinted(color, data.tint) : color + "00";
    draw(`${mark}areas`, rings.filter((ring) => !isDot(ring)), { color, width: isChosen ? 4 : 2, dash }, { fillcolor, fillrule: "nonzero" }, level);
    draw(`${mark}streets`, (isResult() && pieces[rank].streets) || [], { color, width: isChosen ? 6 : 4 });
    const dots = [...rings.filter(isDot).map((ring) => ring.slice(0, 1)), ...dotsOf(pieces[id].members?.filter((point) => !lit.has(point)) ?? [])];
    draw(`${mark}dots`, dots, { color, width: (isChosen ? 2.8 : 2.2) * size + 1 }, { opacity: isChosen ? 0.8 : 0.5 });
  });
  draw("lit", dotsOf([...lit]), { color: ERROR, width: Math.max(isRule() ? sizeFor(decided()) : size, 4) * 1.8 }, { opacity: 0.8, layer: everyone.length > MANY ? "above" : "below" });
  return [...made.values()];
}

// Among shadows, the points in no block are pale. A hull of the slider holds all positives, and lights up its negatives.
const isPale = (point) => (state.step === null ? isOutside.has(point) : Boolean(data.outside) && data.groups[data.group[point]].role === "negative");

// The pale points lie beneath the others, and then the largest group.
function grouped() {
  const own = [false, true].map((pale) => data.groups.map((group) => ({ ...group, pale, colour: pale ? tinted(group.colour, data.pale) : group.colour, opacity: group.role === "negative" && !pale && !data.isNetwork ? 0.55 : 1, points: [] })));
  for (const point of nearby().points) own[+isPale(point)][data.group[point]].points.push(point);
  return own.flat().filter(({ points }) => points.length).sort((a, b) => b.pale - a.pale || b.points.length - a.points.length);
}

function pointTraces() {
  const selected = { marker: { size: Math.max(size, sizeFor(decided())) } };
  return grouped().map(({ colour, symbol, role, opacity, points }) => {
    const selectedpoints = isRule() ? points.flatMap((point, place) => (decider[point] === state.chosen ? [place] : [])) : null;
    const own = state.slice ? 7 : data.isNetwork && !decider ? { other: 0.5 * size, negative: Math.max(size, 9) }[role] ?? Math.max(size, 6) : size;
    const marker = { color: colour, symbol, size: own, opacity };
    const unselected = { marker: { opacity: 0.12 } };
    return { type: TRACE, mode: "markers", customdata: points, hoverinfo: "none", x: pick(places[state.across], points), y: points.map(height), marker, selectedpoints, selected, unselected };
  });
}

function drawSpace() {
  const columns = [state.across, state.depth, state.up];
  const cloud = (points, colour, radius) => ({ points, colour, radius, places: columns.map((column) => pick(places[column], points)) });
  const clouds = grouped().map(({ colour, role, opacity, points }) => cloud(thinned(points), colour + Math.round(255 * opacity).toString(16), role === "negative" ? 1.1 : 1.6));
  const bodies = current().pieces.map((id, rank) => {
    const { box, corners } = pieces[id], colour = current().colours[rank];
    const own = columns.map((column, axis) => (box ? [...Array(8).keys()].map((corner) => box[column][(corner >> axis) & 1]) : corners[column]));
    return { id, key: `${id} ${columns}`, colour, isChosen: isAmongChosen(id), corners: own };
  });
  space.show({ axes: pick(data.axes, columns), names: pick(data.names, columns), clouds: [...clouds, cloud(thinned(litPoints()), ERROR, 2.5)], bodies });
}

const BASE = { showlegend: false, font: { family: "system-ui, sans-serif", size: 13 }, hovermode: "closest", hoverdistance: 6 };
const axis = (column) => ({ ...structuredClone(data.axes[column]), zeroline: false, automargin: true, gridcolor: "#eee" });

function drawPicture() {
  const config = { responsive: true, scrollZoom: true, displaylogo: false, displayModeBar: true, doubleClick: false };
  const layout = { ...BASE, margin: { l: 10, r: 10, t: 30, b: 10 }, uirevision: `${state.across} ${state.up}`, plot_bgcolor: data.isMap && data.lines ? data.colours.water : "white" };
  const [x, y] = data.lines ?? [[], []], land = { type: "scatter", mode: "none", fill: "toself", fillcolor: data.colours.land };
  const edges = { type: TRACE, mode: "lines", line: { color: "#cfcfcf", width: 1 } };
  const lines = { ...(data.isMap ? land : edges), x, y, hoverinfo: "skip" };
  const xaxis = axis(state.across), yaxis = isFlat() ? { visible: false, range: [-1, 1] } : axis(state.up);
  if (data.aspect) Object.assign(yaxis, { scaleanchor: "x", scaleratio: data.aspect });
  if (data.isMap) xaxis.constrain = yaxis.constrain = "domain";
  // Plotly's own button goes back to the first ranges that it was given, even after the columns have changed.
  const home = { name: "home", title: "Show all", icon: Plotly.Icons.home, attr: "zoom", val: "reset", click: () => zoomTo([]) };
  const modeBarButtons = [["pan2d", "zoom2d", "zoomIn2d", "zoomOut2d", home]];
  return Plotly.react(picture, [lines, ...pointTraces()], { ...layout, xaxis, yaxis, dragmode: "pan", shapes: shapes() }, { ...config, modeBarButtons });
}

function drawCurve() {
  const [x0, x1] = ladder.marked, tall = { yref: "paper", y0: 0, y1: 1 }, most = ladder.y.reduce((a, b) => Math.max(a, b));
  const band = { ...tall, visible: ladder.ownStep !== null, type: "rect", x0, x1, fillcolor: "#e69f0066", line: { color: "#e69f00", width: 2 }, layer: "below" };
  const yaxis = most > 30 ? { type: "log", range: [-0.1, Math.log10(most) + 0.1], dtick: 1 } : { range: [0, most + 0.5], dtick: Math.ceil(most / 5) };
  const layout = {
    ...BASE,
    margin: { l: 55, r: 8, t: 6, b: 40 },
    xaxis: { title: { text: ladder.axis }, range: [0, ladder.x.at(-1)], exponentformat: "power" },
    yaxis: { ...yaxis, title: { text: "blocks" } },
    shapes: [band, { ...tall, type: "line", x0, x1: x0, line: { color: "black", width: 1.5, dash: "dot" } }],
  };
  const trace = { x: ladder.x, y: ladder.y, mode: "lines", line: { shape: "hv", color: "#0072b2" } };
  return Plotly.newPlot($("curve"), [trace], layout, { staticPlot: true, responsive: true });
}

function listPieces() {
  const shown = listed(), noun = decider ? (data.isNetwork ? "Classes" : "Rules") : data.wholes.length ? "Hulls" : "Blocks";
  $("heading").textContent = shown.length > MOST_LISTED ? `The first ${MOST_LISTED} ${noun.toLowerCase()}` : noun;
  $("pieces").replaceChildren();
  shown.slice(0, MOST_LISTED).forEach(([rank, id]) => {
    const { text, facts } = data.wholes[pieces[id].whole] ?? pieces[id];
    const button = add(add($("pieces"), "li"), "button", text);
    const bar = pieces[id].counts && Object.assign(add(button, "span"), { className: "shares" });
    pieces[id].counts?.forEach((count, group) => {
      const { name, colour } = data.groups[group];
      if (count) Object.assign(Object.assign(add(bar, "span"), { title: `${name}: ${count}` }).style, { flexGrow: count, background: colour });
    });
    add(button, "small", facts);
    button.style.borderColor = current().colours[rank];
    button.ariaPressed = id === state.chosen;
    button.onclick = () => choose(id);
  });
}

function listRows() {
  const own = decided().sort((a, b) => isWrong.has(b) - isWrong.has(a));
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

async function update(isWhole, then) {
  document.body.ariaBusy = true;
  const step = current(), piece = decider && pieces[state.chosen], jobs = [];
  const { status } = isResult() ? data.own : step;
  const parts = [piece ? `${piece.text}: ${piece.facts}.` : step.label ? `${step.label}: ${status}.` : status];
  if (step.count > step.pieces.length) parts.push(`The first ${step.pieces.length.toLocaleString("en")} are shown${ladder ? ", which have the most positives" : ""}.`);
  if (state.step !== null && state.step === ladder.ownStep) parts.push("This is the result.");
  if (hasPicture() && litPoints().length > MOST_LIT) parts.push("A sample of them is lit.");
  $("status").textContent = parts.join(" ");
  if (ladder) {
    const theta = step.theta ?? ladder.x.at(-1);
    $("slider").value = state.step ?? Math.max(ladder.steps.findLastIndex((one) => one.theta <= theta), 0);
    $("slider").style.opacity = state.step === null ? 0.4 : 1;
    $("slider").ariaValueText = step.label;
    jobs.push(Plotly.relayout($("curve"), { "shapes[1].x0": theta, "shapes[1].x1": theta, "shapes[1].visible": state.step !== null }));
  }
  for (const side of ["across", "up", "depth"]) $(side).value = state[side];
  [$("solid").checked, $("slice").checked, $("deepening").hidden] = [state.solid, state.slice, !state.solid];
  [$("view").hidden, $("space").hidden, picture.hidden] = [!hasPicture(), !state.solid, state.solid];
  if (hasPicture()) {
    $("caveat").textContent = `${undrawn()} ${caveat()}`.trim();
    jobs.push(state.solid ? drawSpace() : isWhole ? drawPicture().then(listen) : Plotly.relayout(picture, { shapes: shapes() }));
  }
  await Promise.all(jobs);
  await then?.();
  document.body.ariaBusy = false;
}

function moveTo(step, then) {
  const changesPoints = state.slice || (data.outside && (state.step === null) !== (step === null));
  Object.assign(state, { step, chosen: null, slice: false });
  listPieces();
  return update(changesPoints, then);
}

// To the chosen block, or rule with its rows, or else back to the first view.
function zoom() {
  if (!hasPicture() || state.solid) return;
  return zoomTo(current().pieces.filter(isAmongChosen).flatMap((id) => [...ringsOf(id), ...dotsOf(pieces[id].members ?? decided())].flat()));
}

function zoomTo(corners) {
  const ranges = [state.across, state.up].map((column, side) => {
    const { range } = data.axes[column], values = corners.map((corner) => corner[side]);
    if (!values.length) return [...range];
    const [low, high] = [Math.min, Math.max].map((end) => values.reduce((a, b) => end(a, b)));
    const room = 0.1 * (high - low) || 0.02 * span(range);
    return [low - room, high + room];
  });
  return Plotly.relayout(picture, { "xaxis.range": ranges[0], ...(isFlat() ? {} : { "yaxis.range": ranges[1] }) });
}

async function choose(id) {
  const wasSliced = state.slice;
  state.chosen = state.chosen === id ? null : id;
  state.slice &&= Boolean(canSlice(state.chosen));
  const entries = listed();
  $("pieces").querySelectorAll("button").forEach((button, rank) => (button.ariaPressed = entries[rank][1] === state.chosen));
  const uses = pieces[state.chosen]?.uses ?? [], shown = [state.across, state.up];
  if (uses.length && !uses.slice(0, 2).every((column) => shown.includes(column))) {
    [state.across, state.up] = [...new Set([...uses, ...shown])];
  }
  if (decider) listRows();
  await update(Boolean(decider) || wasSliced, zoom);
}

async function setSlice(isOn) {
  if (isOn && !canSlice(state.chosen)) {
    if (!canSlice(current().pieces[0])) await moveTo(ladder.ownStep);
    state.chosen = current().pieces[0];
    listPieces();
  }
  Object.assign(state, { slice: isOn, solid: false });
  await update(true);
}

let pointer = null, hovered = null;

// The place of a pointer in the picture's units, or null if it is beside the axes.
function placeOf({ clientX, clientY }) {
  const { xaxis, yaxis } = picture._fullLayout, { left, top, right, bottom } = picture.querySelector(".nsewdrag").getBoundingClientRect();
  return left <= clientX && clientX <= right && top <= clientY && clientY <= bottom ? [xaxis.p2c(clientX - left), yaxis.p2c(clientY - top)] : null;
}

// Of rows at one place, those of the chosen rule come first, and its errors before the others.
function rowAt(place) {
  if (!place || !isRule()) return hovered?.customdata;
  const { xaxis, yaxis } = picture._fullLayout, own = decided().filter((point) => dotsOf([point]).length);
  const pixels = (point) => Math.hypot(xaxis.c2p(places[state.across][point]) - xaxis.c2p(place[0]), yaxis.c2p(height(point)) - yaxis.c2p(place[1]));
  const rank = (point) => pixels(point) - (isWrong.has(point) ? 2 : 0);
  return own.filter((point) => pixels(point) <= 7).sort((a, b) => rank(a) - rank(b))[0] ?? hovered?.customdata;
}

const pieceAt = ([x, y]) => (isRule() ? [state.chosen] : current().pieces).find((id) => ringsOf(id).some((ring) => holds(ring, x, y)));
const wordsOf = (id) => (pieces[id] ? ["", pieces[id].text, pieces[id].facts] : []);

// By the model's own answer, since a row may lie in the shadow of a block that does not hold it.
function holderOf(point) {
  if (decider) return wordsOf(decider[point]);
  const NONE = ["", "in no block"], SOME = ["", "in a block"];
  if (data.isNetwork) {
    const id = current().pieces.find((one) => pieces[one].members.includes(point));
    return id !== undefined ? wordsOf(id) : current().count > current().pieces.length ? [] : NONE;
  }
  if (isResult()) {
    const id = current().pieces[data.holder[point]];
    return data.holder[point] < 0 ? NONE : id === undefined ? SOME : wordsOf(id);
  }
  if (data.groups[data.group[point]].role === "negative" && ladder.enters[point] > state.step) return NONE;
  const id = data.width > 2 ? undefined : pieceAt([places[state.across][point], height(point)]);
  return id === undefined ? SOME : wordsOf(id);
}

function showTip() {
  if (!pointer) return;
  const place = state.solid ? null : placeOf(pointer);
  const { point, id } = state.solid ? space.at(pointer.clientX, pointer.clientY) : { point: rowAt(place), id: place ? pieceAt(place) : undefined };
  let lines = wordsOf(id);
  if (point !== undefined) {
    const [where, ...cells] = data.rows[point];
    lines = [`${where} (${data.groups[data.group[point]].name})`, ...cells.map((cell, column) => `${data.header[column]}: ${cell}`), ...holderOf(point)];
  }
  const tip = Object.assign($("tip"), { textContent: lines.join("\n").trim(), hidden: !lines.length });
  tip.style.left = `${Math.max(0, Math.min(pointer.clientX + 14, innerWidth - tip.offsetWidth - 4))}px`;
  tip.style.top = `${Math.max(0, Math.min(pointer.clientY + 14, innerHeight - tip.offsetHeight - 4))}px`;
}

function steer(event) {
  const move = { ArrowLeft: [-0.1, 0, 1], ArrowRight: [0.1, 0, 1], ArrowUp: [0, 0.1, 1], ArrowDown: [0, -0.1, 1], "+": [0, 0, 0.8], "=": [0, 0, 0.8], "-": [0, 0, 1.25] }[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey || !(move || event.key === "0")) return;
  event.preventDefault();
  if (state.solid) return move ? space.turn(2 * move[0], 2 * move[1], 1 / move[2]) : space.reset();
  if (!move) return zoomTo([]);
  const moved = ({ range: [low, high] }, by) => [-0.5, 0.5].map((side) => (low + high) / 2 + (by + side * move[2]) * (high - low));
  Plotly.relayout(picture, { "xaxis.range": moved(picture._fullLayout.xaxis, move[0]), "yaxis.range": moved(picture._fullLayout.yaxis, move[1]) });
}

let fingers = null;

// Two fingers zoom around their middle, and carry it along. Plotly knows only one.
function pinch(event) {
  const before = fingers, [a, b] = event.touches;
  fingers = b ? { gap: Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY), clientX: (a.clientX + b.clientX) / 2, clientY: (a.clientY + b.clientY) / 2 } : null;
  if (!fingers) return;
  event.preventDefault();
  event.stopPropagation();
  if (!before?.gap || !fingers.gap) return;
  if (state.solid) return space.turn(0, 0, fingers.gap / before.gap);
  const [from, to] = [before, fingers].map(placeOf), { xaxis, yaxis } = picture._fullLayout;
  const moved = ({ range }, side) => range.map((end) => from[side] + ((end - to[side]) * before.gap) / fingers.gap);
  if (from && to) Plotly.relayout(picture, { "xaxis.range": moved(xaxis, 0), ...(isFlat() ? {} : { "yaxis.range": moved(yaxis, 1) }) });
}

let isListening = false;

// Plotly's events exist only once it has drawn.
function listen() {
  if (isListening) return;
  isListening = true;
  for (const name of ["plotly_hover", "plotly_click"]) picture.on(name, (event) => ((hovered = event.points[0]), showTip()));
  picture.on("plotly_doubleclick", () => zoomTo([]));
  picture.on("plotly_unhover", () => ((hovered = null), showTip()));
}

$("caution").textContent = data.caution;
for (const note of data.notes) add($("notes"), "li", note);
const kinds = data.groups.filter((_, group) => data.caption || data.group.includes(group)).map(({ name, colour, symbol }) => [SIGNS[symbol], colour, name]);
if (data.isNetwork && pieces.length) kinds.push(["⬤", `${data.own.colours[0] ?? "#888888"}80`, "halo: in a block"]);
if (decider ? data.wrong.length : kinds.some(([, , name]) => name === "negative")) kinds.push(["⬤", ERROR, decider ? "error" : "negative inside the hull"]);
if (data.outside?.length) kinds.push(["●", "#0003", "pale: in no block"]);
for (const [sign, colour, name] of kinds) {
  const entry = add($("legend"), "li");
  add(entry, "span", sign).style.color = colour;
  entry.append(` ${name}`);
}
for (const side of ["across", "up", "depth"]) {
  data.names.forEach((name, column) => (add($(side), "option", name).value = column));
  $(side).onchange = () => {
    const other = ["across", "up", "depth"].find((one) => state[one] === +$(side).value);
    if (other) state[other] = state[side];
    state[side] = +$(side).value;
    update(true);
  };
}
document.body.classList.toggle("rules", Boolean(data.caption));
$("caption").textContent = data.caption ? `The bars show ${data.caption}. Choose a rule to see its rows.` : "";
$("choosing").hidden = places.length < 3;
$("turning").hidden = Boolean(decider) || !(pieces[0]?.box || pieces[0]?.corners);
$("slicing").hidden = !canSlice(current().pieces[0]);
if (places.length > 2 && !$("turning").hidden && everyone.length > MANY) add($("notes"), "li", `In 3-D, at most ${MANY.toLocaleString("en")} points of each kind are drawn.`);
$("solid").onchange = () => (Object.assign(state, { solid: $("solid").checked, slice: false }), update(true));
$("slice").onchange = () => setSlice($("slice").checked);
if (ladder) {
  $("steering").hidden = $("counting").hidden = false;
  $("counting").lastElementChild.textContent = ladder.caption;
  $("slider").max = ladder.steps.length - 1;
  $("slider").oninput = () => moveTo(+$("slider").value);
  $("result").onclick = () => moveTo(ladder.ownStep, zoom);
  if (ladder.ownStep !== null) add($("stops"), "option").value = ladder.ownStep;
  await drawCurve();
}
listPieces();
await update(true);
for (const surface of [picture, $("space")]) {
  for (const name of ["pointermove", "pointerdown"]) {
    surface.addEventListener(name, (event) => {
      if (event.pointerType === "touch") hovered = null;
      pointer = event;
      showTip();
    }, true);
  }
  surface.onpointerleave = (event) => event.pointerType === "touch" || ((pointer = null), ($("tip").hidden = true));
  surface.onkeydown = steer;
  for (const name of ["touchstart", "touchmove", "touchend"]) surface.addEventListener(name, pinch, { capture: true, passive: false });
}
document.addEventListener("pointerdown", (event) => $("view").contains(event.target) || ($("tip").hidden = true));
