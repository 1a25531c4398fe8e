// The rules get what the real metrics make of simulated visitors.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Registry } from 'prom-client';
import t from 'tap';
import { FieldMetrics } from '../../../../dist/features/field/metrics.js';
import { visitors } from '../../../features/field/simulation.js';

const config = join(import.meta.dirname, '../../../../config');
const HOURS = 6;

/** Each series with its value for every five minutes. */
async function seriesOf(change, view = visitors(7), heldBack = 10) {
  const [metrics, registry, series] = [new FieldMetrics(), new Registry(), new Map()];
  for (const metric of metrics.all) registry.registerMetric(metric);
  metrics.open('default');
  for (let step = 0; step <= HOURS * 12; step++) {
    for (const [, name, value] of (await registry.metrics()).matchAll(/^(hoistway\S+) (\S+)$/gm))
      series.set(name, `${series.get(name) ?? ''} ${value}`);
    for (let n = 0; n < 200; n++)
      metrics.add('default', n < heldBack ? view('origin') : view('hoistway', change));
  }
  return [...series].map(([name, values]) => ({ series: name, values: values.trim() }));
}

function promtool(t, test) {
  const file = join(t.testdir(), 'test.json');
  writeFileSync(
    file,
    JSON.stringify({
      rule_files: [join(config, 'prometheus-rules.yaml')],
      evaluation_interval: '5m',
      tests: [{ interval: '5m', ...test }],
    }),
  );
  const { status, stdout, stderr } = spawnSync('promtool', ['test', 'rules', file], {
    encoding: 'utf8',
  });
  t.equal(status, 0, 'promtool agrees', { stdout, stderr });
}
const sample = (expr, value) => ({
  expr,
  eval_time: `${HOURS}h`,
  exp_samples: [{ labels: '{}', value }],
});

for (const [name, change, alert] of [
  ['equal sides', {}],
  ['a gain', { pace: 0.6 }],
  ['a script that throws', { errorShare: 0.1 }, 'HoistwayMoreFaults'],
  ['slower pages', { pace: 1.7 }, 'HoistwaySlowerPages'],
]) {
  t.test(`${name}: ${alert ?? 'no alert'}`, async (t) => {
    const firing = (selector) => `count(ALERTS{alertstate="firing"${selector}}) or vector(0)`;
    const samples = [
      sample(firing(''), alert ? 1 : 0),
      sample(firing(`,alertname="${alert}"`), alert ? 1 : 0),
    ];
    promtool(t, { input_series: await seriesOf(change), promql_expr_test: samples });
  });
}

t.test('a fifth later is no alert, where few and scattered views leave it to chance', async (t) => {
  const drawn = { hoistway: 0, origin: 0 };
  const view = (side, { pace = 1 } = {}) => {
    const share = (++drawn[side] * Math.SQRT2) % 1;
    return { side, device: 'phone', lcp: pace * 100 * 40 ** share };
  };
  const p75 = (side) => `sum(site_side:hoistway_field_lcp_seconds:p75_1d{side="${side}"})`;
  promtool(t, {
    input_series: await seriesOf({ pace: 1.2 }, view, 6),
    promql_expr_test: [
      sample(`${p75('hoistway')} / ${p75('origin')} > bool 1.15`, 1),
      sample('count(ALERTS) or vector(0)', 0),
    ],
  });
});

t.test("each of the dashboard's panels has a line for both sides", async (t) => {
  const { panels } = JSON.parse(readFileSync(join(config, 'grafana-dashboard.json')));
  const queries = panels.map(({ targets: [{ expr }] }) =>
    expr.replace(/\$(site|device)/g, '.*').replaceAll('$window', '1d'),
  );
  promtool(t, {
    input_series: await seriesOf({}),
    promql_expr_test: queries.map((expr) => sample(`count((${expr}) >= 0)`, 2)),
  });
});
