// OpenTelemetry is not in the root's install, so this outline stands in for it. test/interop/opentelemetry.test.ts
// checks the listing against the real types.
declare module '@opentelemetry/api' {
  export const SpanStatusCode: { ERROR: number };
  export const metrics: {
    getMeter(name: string): {
      createCounter(name: string): { add(count: number, attributes: object): void };
      createHistogram(name: string, options: object): { record(value: number, attributes: object): void };
    };
  };
  export const trace: {
    getTracer(name: string): {
      startSpan(name: string, options: object): { setStatus(status: object): void; end(time: Date): void };
    };
  };
}
