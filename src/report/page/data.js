// The embedded data, unpacked.
import { byId } from "./dom.js";

/** @import { Point } from "./dom.js" */
/** @typedef {"f1" | "f2" | "f3"} Objective */
/**
 * @typedef {object} Embedded What `data.rs` writes.
 * @property {Objective[]} objectives
 * @property {{radius: number | null, open: string[], excluded: string[]} & Record<string, any>} run
 * @property {{unit?: string, site_unit?: string, weight?: string}} notes
 * @property {string | null} proof What is proved of the front, in words.
 * @property {string} fingerprint
 * @property {boolean} geographic
 * @property {number} customerCount
 * @property {number} totalWeight
 * @property {boolean} weighted
 * @property {{origin: Point, step: Point, sizes: number, dots: string, named: string | null} | null} customers
 *   With `named`, the dots are the cells of a grid, followed by the customers in that set.
 * @property {Record<number, [string, number]>} listed Name and weight of those worst off in any plan.
 * @property {string[]} siteIds
 * @property {Record<number, string>} siteNames
 * @property {Point[] | null} sitePositions
 * @property {{shape: "circle" | "diamond" | "hull", hulls?: Record<number, string>} | null} reach
 * @property {{values: number[], sites: string, near: string, distances: string}[]} plans
 */

/** @type {Embedded} */
export const data = JSON.parse(byId("data").textContent ?? "");

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const DIGIT_VALUES = Uint8Array.from({ length: 128 }, (_, code) => DIGITS.indexOf(String.fromCharCode(code)));

/** Reads what `packing.rs` writes. @param {string} text */
export function unpack(text) {
  const numbers = [];
  for (let index = 0, number = 0, place = 1; index < text.length; index++) {
    const digit = DIGIT_VALUES[text.charCodeAt(index)];
    number += (digit % 32) * place;
    place *= 32;
    if (digit < 32) {
      numbers.push(number);
      number = 0;
      place = 1;
    }
  }
  return numbers;
}

/** Reads a set that is packed as gaps. @param {string} text */
function unpackSet(text) {
  let member = 0;
  return unpack(text).map((gap) => (member += gap));
}

/** The open sites of each plan, ascending. */
export const planSites = data.plans.map((plan) => unpackSet(plan.sites));

/** Whether the map draws cells of customers. */
export const isAggregated = typeof data.customers?.named === "string";

/** For each site, the number of plans that open it. */
export const appearances = new Uint32Array(data.siteIds.length);
for (const sites of planSites) for (const site of sites) appearances[site]++;

const existingIds = new Set(data.run.open);

/** @param {number} site */
export const isExisting = (site) => existingIds.has(data.siteIds[site]);

/** @param {number} site */
export const siteName = (site) => data.siteNames[site] ?? data.siteIds[site];

/** The customers nearest to a plan, nearest first. @param {number} plan */
export function worstOff(plan) {
  const pairs = unpack(data.plans[plan].near);
  return data.plans[plan].distances.split(" ").filter(Boolean).map((distance, rank) => {
    const [customer, site] = pairs.slice(2 * rank);
    const [name, weight] = data.listed[customer];
    return { customer, site, name, weight, distance: Number(distance) };
  });
}

/** The sites of one plan that another lacks. @param {number} plan @param {number} other */
export function sitesOnlyIn(plan, other) {
  const shared = new Set(planSites[other]);
  return planSites[plan].filter((site) => !shared.has(site));
}

/** Where the dots are, their radii as shares of the heaviest one's, and the dot of a named customer. */
export function customerDots() {
  if (!data.customers) return { positions: [], sizes: [], of: (/** @type {number} */ customer) => customer };
  const { origin, step, sizes } = data.customers;
  const dots = unpack(data.customers.dots);
  const all = { length: dots.length / 3 };
  /** @type {Point[]} */
  const positions = Array.from(all, (_, i) => [origin[0] + step[0] * dots[3 * i], origin[1] + step[1] * dots[3 * i + 1]]);
  const named = unpackSet(data.customers.named ?? "");
  const dotOf = new Map(named.map((customer, rank) => [customer, all.length - named.length + rank]));
  const of = (/** @type {number} */ customer) => dotOf.get(customer) ?? customer;
  return { positions, sizes: Array.from(all, (_, i) => dots[3 * i + 2] / sizes), of };
}
