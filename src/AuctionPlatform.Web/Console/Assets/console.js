// Local times, countdowns and live updates. Every page works without it.

const REFRESH_MS = 5000; // The feed has no news of bids, so their counts are asked for.
const CALM_MS = 700; // The least time between two refreshes, however busy the feed.
const LINK_MS = 10000; // How long a link is given to load. One that saves a file never replaces the page.

const minutes = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
const seconds = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium" });
const all = (selector) => [...document.querySelectorAll(selector)];

// How far the node's clock is ahead of this device's, where that matters to a countdown.
let skewMs = 0;

let isSending = false;
let followedLinkAt = 0;

function timeLeft(ms) {
  const s = Math.ceil(ms / 1000);
  const [days, hours, mins] = [Math.floor(s / 86400), Math.floor(s / 3600) % 24, Math.floor(s / 60) % 60];
  if (s <= 0) return "now";
  if (days) return `in ${days} d ${hours} h`;
  return hours ? `in ${hours} h ${mins} min` : `in ${mins} min ${s % 60} s`;
}

function showTimes(selector = "time:not([data-show=utc])") {
  for (const time of all(selector)) {
    const at = new Date(time.dateTime);
    const local = (time.dataset.show === "seconds" ? seconds : minutes).format(at);
    time.textContent = time.dataset.show === "countdown" ? `${timeLeft(at - Date.now() - skewMs)} · ${local}` : local;
  }
}

function sendOffsets(event) {
  for (const input of event.target.querySelectorAll("[type=datetime-local], [data-local-day]")) {
    const local = new Date(input.type === "date" ? `${input.value}T00:00` : input.value);
    if (input.value) event.formData.set(`${input.name}-offset`, -local.getTimezoneOffset());
  }
}

// The node fills in a time as UTC, and the form is sent in this device's zone.
function fillInLocally(input) {
  const at = new Date(`${input.dataset.utc}Z`);

  // The node moved it on by days of 24 hours. Across a change of the clocks, the same hour is on this device's calendar.
  const days = Number(input.dataset.daysLater ?? 0);
  at.setUTCDate(at.getUTCDate() - days);
  at.setDate(at.getDate() + days);
  input.defaultValue = new Date(at - at.getTimezoneOffset() * 60000).toISOString().slice(0, 16);
}

// A double click would throw away the first reply, which has a key that is shown once.
function sendOnlyOnce({ form }) {
  let wasSent = false;
  form.addEventListener("submit", (event) => {
    if (wasSent) event.preventDefault();
    wasSent = true;
  });
  addEventListener("pageshow", () => (wasSent = false));
}

function offerCopy(button) {
  button.hidden = !navigator.clipboard;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(document.getElementById(button.dataset.copies).textContent);
    button.textContent = "Copied";
  });
}

function replaceKeepingFocus(region, nodes) {
  const links = () => [...region.querySelectorAll("a")];
  const focused = links().find((link) => link === document.activeElement)?.href;
  region.replaceChildren(...nodes);
  links().find((link) => link.href === focused)?.focus({ preventScroll: true });
  showTimes();
}

function isChanged(field) {
  if (field.options) return field.selectedIndex !== Math.max(0, [...field.options].findIndex((o) => o.defaultSelected));
  if (field.type === "checkbox" || field.type === "radio") return field.checked !== field.defaultChecked;
  return field.value !== field.defaultValue;
}

function holdsInput(hasRoundEnded) {
  // The reply to a form shows what was typed, which is of use for as long as the round goes on.
  const isReplyToForm = all("main[data-posted]").length > 0;
  return (isReplyToForm && !hasRoundEnded) || all("main :is(input, select, textarea)").some(isChanged);
}

function offerToLeave(url) {
  const offer = document.getElementById("outdated");
  offer.querySelector("a").href = url;
  if (offer.hidden) offer.parentNode.prepend(offer);
  offer.hidden = false;
}

// Goes to a page that has taken this one's place, unless the visitor would lose something by that.
async function leave(url, hasRoundEnded = false) {
  if (isSending || Date.now() - followedLinkAt < LINK_MS) return;
  if (holdsInput(hasRoundEnded)) return offerToLeave(url);

  // This page stays until the next has come, and typing meanwhile calls the move off.
  const typing = new Promise((resume) => addEventListener("input", resume, { once: true }));
  location.assign(url);
  await typing;
  stop();
  offerToLeave(url);
}

// The node would lead back to the part of the page that was asked for.
function signInFor(url) {
  const signIn = new URL(url);
  signIn.searchParams.set("next", document.querySelector(".tabs [aria-current]")?.pathname ?? location.pathname);
  return signIn.href;
}

// Back and Reload must not send a form again, so its reply enters the history as a plain address. A long form's
// fields go with it, and are filled in when the visitor comes back. A file and the form's keys are not.
function keepInHistory() {
  const form = document.querySelector("form[data-kept]");
  const isKept = (field) => field.name && field.type !== "file" && !/^(token|once|draft|noted|step|kept.*)$/.test(field.name);
  const fields = [...(form?.elements ?? [])].filter(isKept);
  const isChoice = (field) => field.type === "checkbox" || field.type === "radio";
  const save = () => history.replaceState(form && new URLSearchParams(
    fields.filter((field) => !isChoice(field) || field.checked).map((field) => [field.name, field.value])
  ).toString(), "", location.href);

  if (all("main[data-posted]").length > 0) {
    save();
  } else if (history.state) {
    const saved = new URLSearchParams(history.state);
    for (const field of fields) {
      if (isChoice(field)) field.checked = saved.getAll(field.name).includes(field.value);
      else field.value = saved.get(field.name) ?? field.value;
    }
  }
  form?.addEventListener("submit", save);
}

function follow(region) {
  const { live, round, status } = region.dataset;
  let [feed, shown, running, wanted] = [null, region.innerHTML, false, false];

  async function load() {
    const reply = await fetch(live);
    if (reply.redirected) return leave(signInFor(reply.url));
    if (!reply.ok) return;
    const skew = new Date(reply.headers.get("Date")) - Date.now();
    skewMs = Math.abs(skew) > 3000 ? skew : 0;
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    const fresh = page.querySelector("[data-live], [data-status]");
    if (!fresh) return leave("/");
    if (fresh.dataset.status !== status) {
      await leave(document.querySelector(".tabs [aria-current]")?.href ?? location.pathname, !fresh.dataset.live);
    }
    if (fresh.innerHTML !== shown) {
      shown = fresh.innerHTML;
      replaceKeepingFocus(region, fresh.childNodes);
    }
  }

  async function refresh() {
    wanted = true;
    if (running) return;
    running = true;
    while (wanted) {
      wanted = false;
      await load().catch(() => {}); // The next refresh tries again.
      await new Promise((resume) => setTimeout(resume, CALM_MS));
    }
    running = false;
  }

  // A browser allows few connections to one host, so a hidden tab gives its own up.
  function listen() {
    feed?.close();
    if (document.hidden || "polled" in region.dataset) return; // A trustee has no feed.
    feed = new EventSource("/feed");
    feed.onopen = refresh;
    for (const type of ["round.created", "round.amended", "round.settled", "round.cancelled"]) {
      feed.addEventListener(type, (event) => (!round || JSON.parse(event.data).round === round) && refresh());
    }
  }

  listen();
  document.addEventListener("visibilitychange", listen);
  setInterval(() => {
    if (document.hidden) return;
    if (feed?.readyState === EventSource.CLOSED) listen();
    refresh();
  }, REFRESH_MS);
}

addEventListener("submit", (event) => (isSending = !event.defaultPrevented));
addEventListener("pageshow", () => (isSending = false));
addEventListener("click", (event) => event.target.closest("a:not([download])") && (followedLinkAt = Date.now()));
all("[data-live]").forEach(follow); // First, so that it sees each region as the node sent it.
showTimes();
setInterval(showTimes, 1000, "[data-show=countdown]");
all("[data-zone]").forEach((label) => (label.textContent = "your local time"));
all("[data-local-zone]").forEach((select) => {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if ([...select.options].some((option) => option.value === zone)) select.value = zone;
});
all("form").forEach((form) => form.addEventListener("formdata", sendOffsets));
all("[data-utc]").forEach(fillInLocally);
all("[data-copies]").forEach(offerCopy);
all("[data-single]").forEach(sendOnlyOnce);
keepInHistory();
