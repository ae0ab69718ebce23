// Runs the OpenTelemetry listing of docs/deployment.md against the real SDK.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { listingsOf } from '../docs/pages';
import { createApp, refuses } from '../server/app';
import { describeWith } from '../support/needs';
import { loadPeer, missingPeer } from './installed';

describeWith(missingPeer('@opentelemetry/sdk-metrics'), 'the OpenTelemetry recipe', () => {
  let folder: string;
  const listing = () => join(folder, 'telemetry.ts');

  // The folder is below this one, so that the listing's import finds OpenTelemetry.
  beforeAll(() => {
    folder = mkdtempSync(resolve('test/interop/.listing-'));
    writeFileSync(
      listing(),
      listingsOf('docs/deployment.md').find(({ name }) => name === 'telemetry.ts').code,
    );
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  /** The listing is loaded before the SDK starts, as it may be in an app. */
  async function startApp() {
    const app = createApp({ onEvent: (await loadPeer(listing())).onEvent });
    const [api, tracing, metering, hooks] = await Promise.all(
      ['api', 'sdk-trace-base', 'sdk-metrics', 'context-async-hooks'].map((name) =>
        loadPeer(`@opentelemetry/${name}`),
      ),
    );
    const spans = new tracing.InMemorySpanExporter();
    const reader = new metering.PeriodicExportingMetricReader({
      exporter: new metering.InMemoryMetricExporter(1),
    });
    api.context.setGlobalContextManager(new hooks.AsyncLocalStorageContextManager().enable());
    const spanProcessors = [new tracing.SimpleSpanProcessor(spans)];
    api.trace.setGlobalTracerProvider(new tracing.BasicTracerProvider({ spanProcessors }));
    api.metrics.setGlobalMeterProvider(new metering.MeterProvider({ readers: [reader] }));
    onTestFinished(() => {
      for (const part of [api.context, api.trace, api.metrics]) part.disable();
      return reader.shutdown();
    });
    const pointsOf = async (name) =>
      (await reader.collect()).resourceMetrics.scopeMetrics[0].metrics.find(
        ({ descriptor }) => descriptor.name === name,
      ).dataPoints;
    return { ...app, api, spans, pointsOf };
  }

  it('counts a funnel, with nothing that names a user', async () => {
    const { signUp, anyone, pointsOf } = await startApp();
    const { device } = await signUp();
    await device.login(anyone);
    await anyone.authentication.start({});
    await refuses(device.login(anyone, {}, { origin: 'https://example.net' }), 'origin_mismatch');
    expect((await pointsOf('passkeys.events')).map(({ attributes, value }) => [attributes, value])).toEqual([
      [{ type: 'registration_started', via: 'sign_up' }, 1],
      [{ type: 'registered', via: 'sign_up' }, 1],
      [{ type: 'login_started', via: 'picker' }, 3],
      [{ type: 'logged_in', via: 'picker' }, 1],
      [{ type: 'refused', code: 'origin_mismatch', operation: 'authentication.finish' }, 1],
    ]);
    expect((await pointsOf('passkeys.duration')).map(({ value }) => value.count)).toEqual([1, 1, 3, 1, 1]);
  });

  it("makes a span as long as the call, under the request's, and marks a failure", async () => {
    const { anyone, storage, api, spans } = await startApp();
    storage.ephemeral.set = async () => {
      await new Promise((resolve) => setTimeout(resolve, 20));
      throw new Error('disk full');
    };
    const request = api.trace.getTracer('app').startSpan('request');
    await api.context.with(api.trace.setSpan(api.context.active(), request), () =>
      refuses(anyone.authentication.start({}), 'storage_failure'),
    );
    await expect.poll(() => spans.getFinishedSpans()).toHaveLength(1);
    const [{ name, status, parentSpanContext, duration }] = spans.getFinishedSpans();
    expect([name, status]).toEqual([
      'passkeys.failed',
      { code: api.SpanStatusCode.ERROR, message: 'storage_failure' },
    ]);
    expect(parentSpanContext.spanId).toBe(request.spanContext().spanId);
    expect(duration[0] * 1e9 + duration[1]).toBeGreaterThan(0);
  });

  it("compiles against OpenTelemetry's own types", () => {
    const flags = '--noEmit --strict --skipLibCheck --target es2022 --module nodenext --types node'.split(
      ' ',
    );
    const tsc = ['node_modules/typescript/bin/tsc', ...flags, listing()];
    expect(spawnSync(process.execPath, tsc, { encoding: 'utf8' })).toMatchObject({ stdout: '', status: 0 });
  });
});
