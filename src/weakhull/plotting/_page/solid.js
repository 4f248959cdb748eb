// Points and convex bodies in three columns, on a plain canvas. A step is far quicker there than in WebGL without a graphics card.
const minus = (a, b) => a.map((value, axis) => value - b[axis]);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

function holds(ring, x, y) {
  return ring.reduce((odd, [ax, ay], corner) => {
    const [bx, by] = ring.at(corner - 1);
    return odd !== (ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay));
  }, false);
}

// The triangles of the convex hull, by adding one point at a time. The points are shaken so that no four lie in a plane.
function trianglesOf(corners) {
  const points = [...corners, ...Array(3).fill(corners[0])].map((corner, place) => corner.map((value, axis) => value + 1e-5 * Math.sin((place + 1) * (axis + 2) * (place + 77.7))));
  const face = (...ends) => {
    const [a, b, c] = ends.map((end) => points[end]), normal = cross(minus(b, a), minus(c, a)), length = Math.hypot(...normal);
    return { ends, corners: [a, b, c], normal: normal.map((value) => value / length) };
  };
  let faces = [face(0, 1, 2), face(0, 2, 1)];
  for (let next = 3; next < points.length; next++) {
    const seen = new Set(faces.filter(({ corners, normal }) => dot(minus(points[next], corners[0]), normal) > 0));
    const edges = [...seen].flatMap(({ ends }) => ends.map((end, side) => [end, ends[(side + 1) % 3]])), known = new Set(edges.map(String));
    faces = [...faces.filter((one) => !seen.has(one)), ...edges.filter(([a, b]) => !known.has(`${b},${a}`)).map(([a, b]) => face(a, b, next))];
  }
  return faces;
}

// Each triangle gets those of its sides at which the surface bends. The others only cut up a flat face.
function withEdges(faces) {
  const sides = ({ ends }) => ends.map((end, side) => [end, ends[(side + 1) % 3]]);
  const normals = new Map(faces.flatMap((face) => sides(face).map((side) => [String(side), face.normal])));
  return faces.map((face) => {
    const bends = sides(face).map(([a, b]) => dot(face.normal, normals.get(`${b},${a}`) ?? [0, 0, 0]) < 1 - 1e-5);
    return { ...face, edges: face.corners.map((corner, side) => [corner, face.corners[(side + 1) % 3]]).filter((_, side) => bends[side]) };
  });
}

function ticksOf({ range: [low, high], tickvals, ticktext, tickprefix = "", ticksuffix = "" }) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 6)), step = power * [1, 2, 5, 10].find((factor) => factor * power >= (high - low) / 6);
  const values = tickvals ?? [...Array(7).keys()].map((place) => (Math.ceil(low / step) + place) * step);
  return values.map((value, place) => [value, ticktext?.[place] ?? tickprefix + +value.toPrecision(10) + ticksuffix]).filter(([value]) => low <= value && value <= high);
}

class Solid {
  constructor(canvas) {
    Object.assign(this, { canvas, triangles: new Map(), view: Solid.FIRST });
    canvas.addEventListener("pointermove", (event) => event.buttons && this.turn(event.movementX / 150, event.movementY / 150, 1));
    canvas.addEventListener("wheel", (event) => (event.preventDefault(), this.turn(0, 0, event.deltaY < 0 ? 1.1 : 1 / 1.1)));
    canvas.ondblclick = () => this.reset();
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  static FIRST = { yaw: -0.6, pitch: 0.4, zoom: 1 };

  reset() {
    this.view = Solid.FIRST;
    this.draw();
  }

  turn(yaw, pitch, zoom) {
    this.view = { yaw: this.view.yaw + yaw, pitch: Math.max(-1.5, Math.min(1.5, this.view.pitch + pitch)), zoom: this.view.zoom * zoom };
    this.draw();
  }

  // Each axis goes from -1 to 1.
  show({ axes, names, clouds, bodies }) {
    this.scaled = (value, axis) => (2 * (value - axes[axis].range[0])) / (axes[axis].range[1] - axes[axis].range[0]) - 1;
    const rows = (columns) => columns[0].map((_, row) => columns.map((values, axis) => this.scaled(values[row], axis)));
    for (const { key, corners } of bodies) if (!this.triangles.has(key)) this.triangles.set(key, withEdges(trianglesOf(rows(corners))));
    Object.assign(this, { axes, names, bodies, clouds: clouds.map((cloud) => ({ ...cloud, rows: rows(cloud.places) })) });
    this.draw();
  }

  draw() {
    const { canvas, view: { yaw, pitch, zoom } } = this, [width, height] = [canvas.clientWidth, canvas.clientHeight];
    if (!this.axes || !width) return;
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    const pen = canvas.getContext("2d"), unit = 0.26 * zoom * Math.min(width, height);
    const right = [Math.cos(yaw), -Math.sin(yaw), 0], up = [Math.sin(yaw) * Math.sin(pitch), Math.cos(yaw) * Math.sin(pitch), Math.cos(pitch)];
    this.eye = cross(right, up);
    this.pixel = (point) => [width / 2 + unit * dot(point, right), height / 2 - unit * dot(point, up)];
    pen.scale(devicePixelRatio, devicePixelRatio);
    this.drawAxes(pen);
    for (const { rows, colour, radius } of this.clouds) {
      pen.fillStyle = colour;
      for (const [x, y] of rows.filter((row) => row.every((value) => Math.abs(value) <= 1)).map(this.pixel)) pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
    }
    for (const body of this.bodies) {
      Object.assign(pen, { fillStyle: body.colour, strokeStyle: body.colour, lineWidth: body.isChosen ? 2 : 0.7, lineJoin: "round", lineCap: "round" });
      // Triangles of one shade are filled at once, which leaves no seams between them.
      const facing = this.facing(body), shade = ({ normal }) => (0.5 - 0.3 * dot(normal, this.eye)).toFixed(2);
      for (const alpha of new Set(facing.map(shade))) {
        this.trace(pen, facing.filter((face) => shade(face) === alpha).map(({ corners }) => corners));
        pen.globalAlpha = alpha;
        pen.fill();
      }
      this.trace(pen, facing.flatMap(({ edges }) => edges));
      pen.globalAlpha = 0.9;
      pen.stroke();
    }
  }

  facing({ key }) {
    return this.triangles.get(key).filter(({ normal }) => dot(normal, this.eye) > 0);
  }

  trace(pen, rings) {
    pen.beginPath();
    for (const ring of rings) {
      pen.moveTo(...this.pixel(ring.at(-1)));
      for (const corner of ring) pen.lineTo(...this.pixel(corner));
    }
  }

  // The three far walls, and ticks along an outer edge for each axis.
  drawAxes(pen) {
    const near = this.eye.map((value) => (value > 0 ? 1 : -1));
    Object.assign(pen, { strokeStyle: "#ccc", fillStyle: "#444", font: "12px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
    for (const axis of [0, 1, 2]) {
      this.trace(pen, [[[-1, -1], [-1, 1], [1, 1], [1, -1]].map((corner) => corner.toSpliced(axis, 0, -near[axis]))]);
      pen.stroke();
      const edge = axis < 2 ? near.with(2, -near[2]) : near.with(0, -near[0]), at = (share, out) => this.pixel(edge.map((value) => value * out).with(axis, share));
      for (const [value, text] of ticksOf(this.axes[axis])) pen.fillText(text, ...at(this.scaled(value, axis), 1.1));
      pen.fillText(this.names[axis], ...(axis < 2 ? at(0, 1.3) : at(1.15, 1)));
    }
  }

  // The point and the body at a place in the window.
  at(left, top) {
    const box = this.canvas.getBoundingClientRect(), [x, y] = [left - box.left, top - box.top];
    const isNear = (row) => Math.hypot(...minus(this.pixel(row), [x, y])) < 4;
    const point = this.clouds.flatMap(({ rows, points }) => points.filter((_, place) => isNear(rows[place]))).at(-1);
    return { point, id: this.bodies.find((body) => this.facing(body).some(({ corners }) => holds(corners.map(this.pixel), x, y)))?.id };
  }
}

