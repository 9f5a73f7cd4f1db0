// Connects the receiver's events to the parts of the page.

import { Band } from "./band.js";
import { drawMultiplex, History } from "./charts.js";
import { byId, megahertz, setList, setText } from "./dom.js";
import { Player } from "./sound.js";
import { Table } from "./table.js";
import { showProblem, tune } from "./tuning.js";

const RECONNECT_MS = 1500;
// The server speaks every few seconds at least, so a longer silence is a dead connection.
const SILENCE_MS = 8000;

const frequency = { title: "MHz", key: "frequency", show: megahertz, className: "number code" };
const pi = { title: "PI", key: "pi", show: (code) => code.replace("0x", ""), className: "code" };
const name = { title: "Name", key: "ps", className: "name" };
const level = { title: "dBFS", key: "level", show: (db) => db.toFixed(0), className: "number" };
const text = { title: "RadioText", key: "radiotext", className: "text wide" };
const time = (stamp) => new Date(stamp).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
const choose = (item) => item.frequency != null && tune(item.frequency);

const band = new Band(tune);
const history = new History(byId("history"));
const player = new Player();
const stations = new Table(byId("stations"), {
  columns: [frequency, name, pi, level, { title: "Type", key: "prog_type", className: "wide" }, text],
  sortKey: "frequency",
  identify: (station) => `${station.frequency} ${station.pi}`,
  choose,
});
const catches = new Table(byId("catches"), {
  columns: [
    frequency,
    name,
    pi,
    { title: "New", key: "new", show: (isNew) => (isNew ? "new" : ""), className: "mark" },
    { title: "Country", key: "country", show: (code) => code.toUpperCase(), className: "wide" },
    { title: "First heard", key: "first_heard", show: time, className: "wide" },
    { title: "Last heard", key: "last_heard", show: time },
    { title: "PI count", key: "pi_count", className: "number wide" },
    { ...level, className: "number wide" },
    text,
  ],
  sortKey: "last_heard",
  direction: -1,
  identify: (item) => `${item.frequency} ${item.pi} ${item.first_heard}`,
  choose,
});

let tunedHz = null;
let multiplex = null;

function showTuning(state) {
  if (state.frequency !== tunedHz) {
    tunedHz = state.frequency;
    history.clear();
    band.setTuned(tunedHz);
    stations.isCurrent = (station) => station.frequency === tunedHz;
    stations.draw();
  }
  if (document.activeElement !== byId("frequency")) byId("frequency").value = tunedHz == null ? "" : megahertz(tunedHz);
  byId("tuning").hidden = tunedHz == null && !state.can_tune;
  for (const id of ["down", "frequency", "up"]) byId(id).disabled = !state.can_tune;
}

function showStation({ station, no_signal, logo, is_stereo }) {
  const { ps, radiotext, badges = [], alerts = [], names = [], texts = [], fields = [] } = station ?? {};
  setText(byId("name"), ps?.trim() ?? "");
  setText(byId("radiotext"), radiotext ?? "");
  setText(byId("no-signal"), no_signal ?? "");
  byId("no-signal").hidden = !no_signal;
  setList(byId("badges"), [
    ...[...badges, ...(is_stereo ? ["Stereo"] : [])].map((badge) => ["li", badge]),
    ...alerts.map((alert) => ["li", alert, "alert"]),
  ]);
  setList(byId("names"), names.map((earlier) => ["li", earlier]));
  setList(byId("texts"), texts.map((earlier) => ["li", earlier]));
  setList(byId("fields"), fields.flatMap(([label, value]) => [["dt", label], ["dd", value]]));
  byId("no-texts").hidden = names.length + texts.length > 0;
  byId("no-fields").hidden = fields.length > 0;
  byId("logo").hidden = logo == null;
  if (logo != null && byId("logo").getAttribute("src") !== logo) byId("logo").src = logo;
  document.title = [ps?.trim(), tunedHz && megahertz(tunedHz), "biphase"].filter(Boolean).join(" · ");
}

function showSignal({ signal, findings }) {
  const reading = (value, digits, unit) => (value == null ? "–" : `${value.toFixed(digits)}${unit}`);
  setText(byId("level"), reading(signal.level, 1, " dBFS"));
  setText(byId("ebn0"), reading(signal.ebn0_db, 1, " dB"));
  setText(byId("errors"), reading(signal.bler, 0, "%"));
  setList(byId("findings"), findings.map((finding) => ["li", finding]));
  history.add(signal);
}

const handlers = {
  state(state) {
    showTuning(state);
    showStation(state);
    showSignal(state);
    byId("sound").hidden = !state.has_sound;
    byId("log").hidden = !state.has_log;
  },
  stations(list) {
    stations.setItems(list);
    band.setStations(list);
    setText(byId("station-count"), list.length ? String(list.length) : "");
    byId("no-stations").hidden = list.length > 0;
  },
  log(list) {
    catches.setItems(list);
    byId("no-catches").hidden = list.length > 0;
  },
  band: (spectrum) => band.setSpectrum(spectrum),
  multiplex(spectrum) {
    multiplex = spectrum;
    drawMultiplex(byId("mpx"), multiplex);
  },
  alive() {},
};

function showConnection(isLive) {
  setText(byId("connection"), isLive ? "Live" : "No connection. Trying again…");
  byId("connection").classList.toggle("live", isLive);
  document.body.classList.toggle("offline", !isLive);
}

// EventSource gives up after an HTTP error and never notices a dead link, so it is replaced instead.
function connect() {
  const events = new EventSource("api/events");
  let watchdog = setTimeout(reconnect, SILENCE_MS);
  function reconnect() {
    clearTimeout(watchdog);
    events.close();
    showConnection(false);
    setTimeout(connect, RECONNECT_MS);
  }
  events.addEventListener("error", reconnect);
  for (const [topic, handle] of Object.entries(handlers)) {
    events.addEventListener(topic, (event) => {
      clearTimeout(watchdog);
      watchdog = setTimeout(reconnect, SILENCE_MS);
      showConnection(true);
      handle(JSON.parse(event.data));
    });
  }
}

function setTheme(isDark) {
  document.documentElement.dataset.theme = isDark ? "dark" : "light";
  band.draw();
  history.draw();
  drawMultiplex(byId("mpx"), multiplex);
}

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
const followPreference = () => setTheme(localStorage.theme ? localStorage.theme === "dark" : prefersDark.matches);
prefersDark.addEventListener("change", followPreference);
byId("theme").addEventListener("click", () => {
  localStorage.theme = document.documentElement.dataset.theme === "dark" ? "light" : "dark";
  followPreference();
});

byId("down").addEventListener("click", () => band.step(-1));
byId("up").addEventListener("click", () => band.step(1));
byId("frequency").addEventListener("focus", (event) => event.target.select());
byId("tuning").addEventListener("submit", (event) => {
  event.preventDefault();
  const typed = Number.parseFloat(byId("frequency").value.replace(",", "."));
  byId("frequency").blur();
  if (Number.isFinite(typed)) tune(typed * 1e6);
  else showProblem("Type a frequency in MHz, such as 98.5.");
});

byId("listen").addEventListener("click", () => {
  if (player.isOn) player.stop();
  else player.start();
  player.volume = byId("volume").value;
  byId("listen").ariaPressed = String(player.isOn);
  byId("listen").textContent = player.isOn ? "Mute" : "Listen";
});
byId("volume").addEventListener("input", (event) => (player.volume = event.target.value));

followPreference();
connect();
