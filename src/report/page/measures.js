// The objectives in plain words, and the plans that stand out.
import { data, planSites } from "./data.js";

const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const SHORT = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });

/** A number for reading: whole, or to four significant digits. @param {number} value */
export function figure(value) {
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-6)) return value.toExponential(3);
  return (size >= 1000 ? WHOLE : SHORT).format(value);
}

/** @param {number} value @param {string | undefined} unit */
export const withUnit = (value, unit) => (unit ? `${figure(value)} ${unit}` : figure(value));

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

/** A share, which is never rounded to none or all. @param {number} share */
export function percent(share) {
  if (share > 0 && share < 0.001) return "<0.1%";
  if (share < 1 && share > 0.999) return ">99.9%";
  return `${Number((100 * share).toFixed(1))}%`;
}

/** The greatest of 1, 2, 5, 10, 20, … and their tenths that is within a limit. @param {number} limit */
export function roundStep(limit) {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((factor) => factor * power <= limit) ?? 1);
}

/** @param {ArrayLike<number>} values */
export function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (let index = 0; index < values.length; index++) {
    low = Math.min(low, values[index]);
    high = Math.max(high, values[index]);
  }
  return { low, high };
}

/** @type {number} */
export const openCount = data.run.p ?? planSites[0].length;
export const radiusText = data.run.radius === null ? "the radius" : withUnit(data.run.radius, data.notes.unit);

// A weight may as well be hospital beds or hectares.
const countsPeople = /pop|people|person|resident|inhabit/i.test(data.notes.weight ?? "");
const affected = countsPeople ? "People" : data.weighted ? `Total ${data.notes.weight ?? "weight"}` : "Places";

const MEANINGS = {
  f1: { title: "Average distance from residents", best: "Farthest", unit: data.notes.unit, divisor: data.totalWeight, sense: 1 },
  f2: { title: "Average spacing between facilities", best: "Most spread", unit: data.notes.site_unit, divisor: openCount, sense: 1 },
  f3: { title: `${affected} affected, within ${radiusText}`, best: "Fewest affected", unit: undefined, divisor: 1, sense: -1 },
};

/** Each objective with its value in every plan, and that value's merit from 0 (worst) to 1 (best). */
export const measures = data.objectives.map((objective, axis) => {
  const meaning = MEANINGS[objective];
  const values = data.plans.map((plan) => plan.values[axis] / (meaning.divisor || 1));
  const { low, high } = extent(values);
  const merits = values.map((value) => (meaning.sense > 0 ? value - low : high - value) / (high - low || 1));
  return { ...meaning, objective, values, low, high, merits };
});

/** @typedef {(typeof measures)[number]} Measure */

const balance = data.plans.map((_, plan) => measures.reduce((sum, measure) => sum + measure.merits[plan], 0));

/** The plan with the highest score; of several, the most balanced. @param {number[]} scores */
function bestPlan(scores) {
  const beats = (/** @type {number} */ a, /** @type {number} */ b) => (scores[a] - scores[b] || balance[a] - balance[b]) > 0;
  return scores.reduce((best, _, plan) => (beats(plan, best) ? plan : best), 0);
}

/** The knee, or an extreme if the front does not bulge. */
export const firstChoice = bestPlan(balance);

/** The extremes, and the knee if there is one. */
export const landmarks = data.plans.length < 2 ? [] : measures.map(({ best, merits }) => ({ name: best, plan: bestPlan(merits) }));
if (landmarks.length > 1 && landmarks.every(({ plan }) => plan !== firstChoice)) {
  landmarks.unshift({ name: "Knee", plan: firstChoice });
}

/** What a plan stands out for, if anything. @param {number} plan */
export const distinction = (plan) => landmarks.filter((one) => one.plan === plan).map((one) => one.name).join(", ");

/** @param {number} plan */
export function describePlan(plan) {
  const lines = measures.map(({ title, values, unit }) => `${title}: ${withUnit(values[plan], unit)}`);
  return [`Plan ${plan + 1}`, ...lines].join("\n");
}
