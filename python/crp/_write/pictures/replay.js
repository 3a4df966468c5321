"use strict";
// Text from the data reaches the page only through textContent.
const bays = JSON.parse(document.getElementById("data").textContent);
const $ = (id) => document.getElementById(id);
const STEP_MS = 900;
const JOBS_LISTED = 400;
const HEIGHT = 52, LEFT = 28, SKY = 44;
const calm = matchMedia("(prefers-reduced-motion: reduce)");

let bay, stacks, jobs, step, width, ground, route;
let firstListed = null, timer = null;

function add(parent, tag, attributes = {}, text = "") {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

const left = (stack) => LEFT + stack * width;
const top_ = (tier) => ground - tier * HEIGHT;
const at = (x, y) => `translate(${x}px, ${y}px)`;
const nameOf = (box) => box.id || bay.ranks[box.rank][0] || "a staying container";
const tierLabel = (tier) => tier - 1 + bay.firstTier;
const slot = (stack, tier) => `${bay.rowWord} ${bay.rows[stack]}, tier ${tierLabel(tier)}`;

// Plays the whole plan once, to learn each move's container and tiers.
function listJobs() {
  const piles = stacks.map((stack) => [...stack]);
  let relocations = 0;
  return bay.moves.map(([source, target]) => {
    const fromTier = piles[source].length, box = piles[source].pop();
    const relocates = target !== undefined;
    const toTier = relocates ? piles[target].push(box) : 0;
    relocations += relocates;
    return { box, source, fromTier, target, toTier, relocates, relocations };
  });
}

function drawYard() {
  const reached = jobs.reduce((most, job) => Math.max(most, job.toTier), Math.max(1, ...stacks.map((s) => s.length)));
  const showsLimit = bay.maxHeight !== null && bay.maxHeight <= reached + 2;
  const tiers = showsLimit ? bay.maxHeight : reached;
  width = stacks.some((stack) => stack.some((box) => box.id)) ? 104 : 72;
  ground = SKY + tiers * HEIGHT;
  const yard = $("yard"), right = left(stacks.length);
  yard.replaceChildren();
  yard.setAttribute("viewBox", `0 0 ${right + LEFT} ${ground + 28}`);
  // A large bay scrolls instead of shrinking past reading.
  yard.style.minWidth = stacks.length > 12 ? `${stacks.length * 30}px` : "";
  yard.style.maxHeight = tiers > 14 || stacks.length > 24 ? "none" : "";
  add(yard, "path", { class: "ground", d: `M${LEFT - 4} ${ground + 3}H${right + 4}` });
  if (showsLimit) add(yard, "path", { class: "limit", d: `M${LEFT} ${SKY - 2}H${right}` });
  for (let tier = 1; tier <= tiers; tier++) {
    add(yard, "text", { class: "axis", x: 11, y: top_(tier) + 31 }, tierLabel(tier));
  }
  stacks.forEach((stack, index) => {
    add(yard, "rect", { class: "slots", x: left(index) + 3, y: SKY + 3, width: width - 6, height: ground - SKY - 6, rx: 6 });
    add(yard, "text", { class: "axis", x: left(index + 0.5), y: ground + 22 }, bay.rows[index]);
  });
  route = add(yard, "path", { class: "route" });
  for (const box of stacks.flat()) drawBox(yard, box);
}

function drawBox(yard, box) {
  const [priority, departure, fill, ink] = bay.ranks[box.rank];
  const node = (box.node = add(yard, "g", { class: "box", fill: ink }));
  add(node, "title", {}, [box.id, departure || (priority ? `priority ${priority}` : "stays")].filter(Boolean).join(", "));
  add(node, "rect", { x: 3, y: 3, width: width - 6, height: HEIGHT - 6, rx: 6, fill });
  add(node, "path", { d: `M${width - 21} 3h18v18z` });
  const label = (text, kind, y, fits) => {
    const squeezed = text.length > fits ? { textLength: width - 16, lengthAdjust: "spacingAndGlyphs" } : {};
    add(node, "text", { class: kind, x: width / 2, y, ...squeezed }, text.length > 20 ? `${text.slice(0, 19)}…` : text);
  };
  label(priority || "–", "due", box.id ? 26 : 33, width / 16);
  label(box.id, "id", 42, 11);
}

function showBay(index) {
  pause();
  bay = bays[index] ?? { name: "No bays", error: "There is nothing to show." };
  $("map").hidden = true;
  $("bay").value = index;
  $("previous-bay").disabled = index <= 0;
  $("next-bay").disabled = index >= bays.length - 1;
  document.title = $("title").textContent = `Crane plan · ${bay.name}`;
  $("error").textContent = bay.error ? `No plan: ${bay.error}` : "";
  $("error").hidden = !bay.error;
  $("player").hidden = Boolean(bay.error);
  if (bay.error) return;
  stacks = bay.stacks.map((stack) => stack.map(([rank, id]) => ({ rank, id })));
  jobs = listJobs();
  drawYard();
  $("slider").max = jobs.length;
  $("bound").textContent = bay.lowerBound;
  const gap = bay.relocations - bay.lowerBound;
  $("proof").textContent = bay.optimal ? "plan is optimal" : gap ? `plan is ${gap} above` : "more may be gained";
  step = 0;
  firstListed = null;
  goTo(0);
}

function goTo(wanted) {
  if (bay.error) return;
  const goal = Math.max(0, Math.min(wanted, jobs.length));
  const animated = goal === step + 1 && !calm.matches ? jobs[step] : null;
  for (const animation of document.getAnimations()) animation.cancel();
  for (; step < goal; step++) {
    const { box, source, target, relocates } = jobs[step];
    stacks[source].pop();
    if (relocates) stacks[target].push(box);
    else box.node.style.visibility = "hidden";
  }
  for (; step > goal; step--) {
    const { box, source, target, relocates } = jobs[step - 1];
    if (relocates) stacks[target].pop();
    stacks[source].push(box);
  }
  placeBoxes();
  showProgress();
  showJobs();
  if (animated) animate(animated);
}

function placeBoxes() {
  let leaving = step;
  while (jobs[leaving]?.relocates) leaving++;
  stacks.forEach((stack, index) => {
    let smallest = Infinity;
    stack.forEach((box, below) => {
      box.node.style.transform = at(left(index), top_(below + 1));
      box.node.style.visibility = "";
      box.node.classList.toggle("blocker", box.rank > smallest);
      box.node.classList.toggle("target", box === jobs[leaving]?.box);
      smallest = Math.min(smallest, box.rank);
    });
  });
}

function showProgress() {
  const job = jobs[step];
  $("slider").value = step;
  $("step").textContent = `${step} / ${jobs.length}`;
  $("count").textContent = `${jobs[step - 1]?.relocations ?? 0} / ${bay.relocations}`;
  $("back").disabled = step === 0;
  $("forward").disabled = !job;
  if (!job) {
    $("next").textContent = bay.blockers
      ? `Done: blockers went from ${bay.blockers.before} to ${bay.blockers.after}.`
      : "Done: every container that is due has left.";
    route.setAttribute("d", "");
    return;
  }
  const from = `${nameOf(job.box)} from ${slot(job.source, job.fromTier)}`;
  $("next").textContent = job.relocates ? `Next: relocate ${from} to ${slot(job.target, job.toTier)}` : `Next: retrieve ${from}`;
  const lift = `M${left(job.source + 0.5)} ${top_(job.fromTier)}V14`;
  const lower = `H${left(job.target + 0.5)}V${top_(job.toTier - 1) - 12}m-7 -9l7 9l7 -9`;
  route.setAttribute("d", lift + (job.relocates ? lower : "m-7 9l7 -9l7 9"));
}

// A long plan lists only the jobs around the current one.
function showJobs() {
  const list = $("jobs"), half = JOBS_LISTED / 2;
  const first = Math.max(0, Math.floor(step / half - 0.5) * half);
  if (first !== firstListed) {
    firstListed = first;
    list.replaceChildren();
    jobs.slice(first, first + JOBS_LISTED).forEach((job, offset) => {
      const item = add(list, "li", { class: job.relocates ? "relocate" : "" });
      const short = (stack, tier) => `${bay.rows[stack]}·${tierLabel(tier)}`;
      const way = `${short(job.source, job.fromTier)} → ${job.relocates ? short(job.target, job.toTier) : "out"}`;
      for (const text of [first + offset + 1, job.relocates ? "relocate" : "retrieve", nameOf(job.box), way]) add(item, "span", {}, text);
      item.onclick = () => seek(first + offset);
    });
  }
  [...list.children].forEach((item, offset) => {
    item.classList.toggle("done", first + offset < step);
    item.classList.toggle("current", first + offset === step);
  });
  const current = list.children[step - first];
  if (current) list.scrollTop = current.offsetTop - list.clientHeight / 2;
}

function animate({ box, source, fromTier, target, toTier, relocates }) {
  const stops = [at(left(source), top_(fromTier)), at(left(source), SKY - HEIGHT)];
  if (relocates) stops.push(at(left(target), SKY - HEIGHT), at(left(target), top_(toTier)));
  const frames = { transform: stops, visibility: ["visible", "visible"], opacity: [1, relocates ? 1 : 0] };
  box.node.animate(frames, { duration: STEP_MS * (relocates ? 0.8 : 0.5), easing: "ease-in-out" });
}

function pause() {
  clearInterval(timer);
  timer = null;
  $("play").textContent = "Play";
}

function togglePlay() {
  if (timer !== null || bay.error) return pause();
  const advance = () => {
    goTo(step + 1);
    if (step === jobs.length) pause();
  };
  $("play").textContent = "Pause";
  timer = setInterval(advance, STEP_MS);
  if (step === jobs.length) goTo(0);
  else advance();
}

function seek(wanted) {
  pause();
  goTo(wanted);
}

function changeBay(offset) {
  const index = Number($("bay").value) + offset;
  if (index in bays) showBay(index);
}

const keys = {
  ArrowLeft: () => seek(step - 1),
  ArrowRight: () => seek(step + 1),
  Home: () => seek(0),
  End: () => seek(Infinity),
  PageUp: () => changeBay(-1),
  PageDown: () => changeBay(1),
  " ": togglePlay,
};
document.addEventListener("keydown", (event) => {
  const pressesControl = event.key === " " && event.target.matches("button, select");
  if (!$("map").hidden || !keys[event.key] || pressesControl || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  keys[event.key]();
});
$("back").onclick = keys.ArrowLeft;
$("forward").onclick = keys.ArrowRight;
$("previous-bay").onclick = keys.PageUp;
$("next-bay").onclick = keys.PageDown;
$("play").onclick = togglePlay;
$("slider").oninput = (event) => seek(Number(event.target.value));
$("bay").onchange = (event) => showBay(Number(event.target.value));

bays.forEach(({ name, error, relocations }, value) => {
  const outcome = error ? "no plan" : `${relocations} relocation${relocations === 1 ? "" : "s"}`;
  add($("bay"), "option", { value }, `${name} · ${outcome}`);
});
$("picker").hidden = bays.length < 2;
showBay(0);
