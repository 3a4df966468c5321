
// The map of a yard that is being rearranged. The page opens on it.
const HEAT = [[255, 247, 230], [253, 174, 97], [165, 15, 21]];

function heat(share) {
  const position = share * (HEAT.length - 1), low = Math.min(Math.floor(position), HEAT.length - 2);
  return `rgb(${HEAT[low].map((part, index) => part + (HEAT[low + 1][index] - part) * (position - low))})`;
}

function drawMap(when, most) {
  const lanes = new Map();
  bays.forEach((bay, index) => {
    const block = bay.block ?? "no plan";
    if (!lanes.has(block)) {
      const lane = add($(when), "div", { class: "block" });
      add(lane, "b", {}, block);
      lanes.set(block, add(lane, "div"));
    }
    const count = bay.blockers?.[when];
    const title = bay.error
      ? `${bay.name}: no plan`
      : `${bay.name}: ${bay.relocations} moves, blockers ${bay.blockers.before} → ${bay.blockers.after}`;
    const square = add(lanes.get(block), "button", { title, "aria-label": title, class: bay.relocations ? "worked" : "" });
    add(square, "span", {}, count ?? "!");
    add(square, "small", {}, bay.label ?? bay.name);
    if (!bay.error) Object.assign(square.style, { background: heat(count / most), color: count > 0.65 * most ? "#fff" : "#16202c" });
    square.onclick = () => showBay(index);
  });
}

function showMap() {
  pause();
  $("map").hidden = false;
  $("player").hidden = $("error").hidden = true;
  document.title = $("title").textContent = "Crane plan · yard map";
}

const planned = bays.filter((bay) => bay.blockers);
if (planned.length && bays.length > 1) {
  const total = (count) => planned.reduce((sum, bay) => sum + count(bay), 0).toLocaleString("en");
  const most = planned.reduce((most, { blockers }) => Math.max(most, blockers.before, blockers.after), 1);
  $("all-moves").textContent = total((bay) => bay.relocations);
  $("all-worked").textContent = `${total((bay) => bay.relocations > 0)} of ${bays.length.toLocaleString("en")}`;
  $("all-blockers").textContent = `${total((bay) => bay.blockers.before)} → ${total((bay) => bay.blockers.after)}`;
  $("most-blockers").textContent = most;
  $("heat").style.setProperty("--heat", [0, 0.5, 1].map(heat).join());
  drawMap("before", most);
  drawMap("after", most);
  $("to-map").hidden = false;
  $("to-map").onclick = keys.Escape = showMap;
  showMap();
}
