// Holds the chosen and the pinned plan, and keeps the views in step with them.
import { data } from "./data.js";
import { byId, fill, html } from "./dom.js";
import { download, frontCsv, sitesCsv, sitesGeoJson } from "./downloads.js";
import { createMap } from "./map.js";
import { counted, distinction, figure, firstChoice, landmarks, measures, openCount } from "./measures.js";
import { createPlot } from "./plot.js";
import { drawSettings } from "./settings.js";
import { createCommonSites, drawPlanDetails } from "./tables.js";

function drawHeader() {
  const title = `Where to open ${figure(openCount)} of ${counted(data.siteIds.length, "candidate site")}`;
  byId("title").textContent = document.title = title;
  const places = counted(data.customerCount, "place");
  const weighted = data.weighted ? `, weighted by ${data.notes.weight ?? "their weights"}` : "";
  const plans = data.plans.length === 1
    ? "The search found one plan that no other beats."
    : `Of the ${figure(data.plans.length)} plans found, each gains on one measure what it gives up on another.`;
  byId("lead").textContent = `Distances are measured from ${places}${weighted}. ${plans}`;
}

function start() {
  const planCount = data.plans.length;
  const hasPlot = planCount > 1 && measures.length > 1;
  const hasMap = Boolean(data.customers ?? data.sitePositions);
  byId("plot-card").hidden = !hasPlot;
  byId("map-card").hidden = !hasMap;
  byId("views").hidden = !hasPlot && !hasMap;
  byId("stepper").hidden = planCount < 2;
  byId("download-geojson").hidden = !data.sitePositions;
  drawHeader();
  drawSettings();

  let chosen = firstChoice;
  /** @type {number | null} */
  let pinned = null;
  const views = [drawPlanDetails, createCommonSites(), ...(hasPlot ? [createPlot(choose)] : []), ...(hasMap ? [createMap()] : [])];
  const shortcuts = landmarks.map(({ name, plan }) => Object.assign(html("button", "", name), { onclick: () => choose(plan) }));
  fill(byId("landmarks"), shortcuts);

  /** @param {number} plan */
  function choose(plan) {
    chosen = Math.max(0, Math.min(planCount - 1, plan));
    const title = [`Plan ${chosen + 1} of ${planCount}`, distinction(chosen)];
    byId("plan-title").textContent = title.filter(Boolean).join(" · ");
    byId("pin").textContent = pinned === null ? "Pin to compare" : `Unpin plan ${pinned + 1}`;
    byId("previous").toggleAttribute("disabled", chosen === 0);
    byId("next").toggleAttribute("disabled", chosen === planCount - 1);
    shortcuts.forEach((button, index) => button.setAttribute("aria-pressed", String(landmarks[index].plan === chosen)));
    for (const show of views) show(chosen, pinned);
  }

  const actions = {
    previous: () => choose(chosen - 1),
    next: () => choose(chosen + 1),
    pin() {
      pinned = pinned === null ? chosen : null;
      choose(chosen);
    },
    "download-csv": () => download(`plan-${chosen + 1}.csv`, "text/csv", sitesCsv(chosen)),
    "download-front": () => download(`plan-${chosen + 1}.front.csv`, "text/csv", frontCsv(chosen)),
    "download-geojson": () => download(`plan-${chosen + 1}.geojson`, "application/geo+json", sitesGeoJson(chosen)),
  };
  for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
  choose(chosen);
}

start();
