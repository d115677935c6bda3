// Earlier plans: finding them, and comparing two.
import {ask} from './api.js';
import {byId, complain, figure, fill, fixed, heading, isolated, make, plainButton, right, row, words} from './dom.js';
import {materialName} from './settings.js';

const pageLength = 50;
/** @type {Set<number>} */
const ticked = new Set();
/** @type {object[]} */
let listed = [];
let searches = 0;
/** @type {(id: number) => void} */
let open = () => {};

/** @param {object} plan a row of `GET /plans` @returns {HTMLElement} */
function planRow(plan) {
  const tick = make('input', {type: 'checkbox', id: `tick-${plan.id}`, checked: ticked.has(plan.id), ariaLabel: `Compare plan ${plan.id}`});
  tick.onchange = () => {
    if (!ticked.delete(plan.id)) ticked.add(plan.id);
    byId('compare').disabled = ticked.size !== 2;
  };
  const optional = (content) => ({content, kind: 'optional faint'});
  const price = plan.price_per_part === null ? '' : `${plan.complete ? '' : '≥ '}${fixed(plan.price_per_part)} ${plan.currency}`;
  return row([tick, String(plan.id), plainButton(isolated(plan.name), () => open(plan.id), `open-plan-${plan.id}`), optional(isolated(plan.file)),
              plan.material, optional(plan.route), figure(plan.quantity, 0), right(price), optional(plan.created_at.slice(0, 10))]);
}

/** @param {boolean} older whether to add to the list */
export async function listPlans(older = false) {
  const query = new URLSearchParams({search: byId('search').value.trim(), limit: pageLength});
  if (older) query.set('before', listed.at(-1).id);
  const search = ++searches;
  const {plans} = await ask(`plans?${query}`);
  if (search !== searches) return;
  listed = older ? [...listed, ...plans] : plans;
  const optional = (content) => ({content, kind: 'optional'});
  const titles = ['', 'plan', 'part', optional('file'), 'material', optional('route'), right('parts'), right('price each'), optional('date')];
  fill('plans', listed.length ? [heading(titles), ...listed.map(planRow)] : []);
  byId('no-plans').hidden = listed.length > 0;
  byId('more').hidden = plans.length < pageLength;
}

async function compare() {
  const ids = [...ticked].sort((a, b) => a - b);
  const withOptions = async (id) => ({...(await ask(`plans/${id}`)).parts[0], options: (await ask(`plans/${id}/view`)).options});
  const records = await Promise.all(ids.map(withOptions));
  const facts = {
    part: (record) => isolated(record.name),
    material: ({plan}) => materialName(plan.material),
    asked: (record) => record.options.split(' --').slice(2).join(', '),
    route: ({plan}) => plan.route,
    method: ({plan}) => `${plan.verification.method === 'moves' ? 'proved' : 'estimate'}${plan.verification.complete ? '' : ', incomplete'}`,
    currency: ({plan}) => plan.cost.currency,
    warnings: (record) => record.warnings.map((warning) => words(warning.code)).join(', '),
  };
  const numbers = (label, of, places = 2, className = '') => {
    const [first, second] = records.map((record) => of(record.plan)), change = Number((second - first).toFixed(places));
    return row([label, figure(first, places), figure(second, places), right(change ? `${change > 0 ? '+' : ''}${fixed(change, places)}` : '')], className);
  };
  const items = new Set(records.flatMap(({plan}) => plan.cost.lines.map((line) => line.item)));
  fill('differences', [
    heading(['', ...ids.map((id) => right(`plan ${id}`)), right('change')]),
    ...Object.entries(facts).map(([label, of]) => row([label, ...records.map((record) => ({content: of(record), kind: 'fact'})), ''])),
    numbers('parts', (plan) => plan.quantity, 0),
    numbers('setups', (plan) => plan.setups.length, 0),
    numbers('minutes', (plan) => plan.minutes, 1),
    ...[...items].map((item) => numbers(item, (plan) => plan.cost.lines.find((line) => line.item === item)?.amount ?? 0)),
    numbers('cost a part', (plan) => plan.cost.per_part, 2, 'total'),
    numbers('price a part', (plan) => plan.price?.per_part, 2, 'total')]);
  byId('comparison').hidden = false;
  byId('comparison').focus();
}

/** @param {(id: number) => void} onOpen */
export function startHistory(onOpen) {
  open = onOpen;
  const reporting = (work) => () => work().catch((error) => complain('', error.message));
  byId('search').oninput = reporting(() => listPlans());
  byId('more').onclick = reporting(() => listPlans(true));
  byId('compare').onclick = reporting(compare);
}
