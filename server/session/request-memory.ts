// A batch of procedures asks for its user many times, and the storage is read once. The answer is tied to the
// request, so a session that has ended is refused in the next one.
import { sessionEpoch } from '../core/session-epoch';
import type { Exchange } from './http';

/** We cannot always tell a long-lived context from a request, so no answer is used for longer than this. */
const MAX_AGE_MS = 1000;

interface Remembered<Answer> {
  token: string;
  askedAt: number;
  epoch: number;
  answer: Promise<Answer>;
}

export interface RequestMemory<Answer> {
  /** The answer for this token that the request has already, or else that of `lookUp`. */
  recall(exchange: Exchange, token: string): Promise<Answer>;
  forget(exchange: Exchange): void;
}

export function requestMemory<Answer>(lookUp: (token: string) => Promise<Answer>): RequestMemory<Answer> {
  const byRequest = new WeakMap<object, Remembered<Answer>>();

  return {
    recall(exchange, token) {
      const { request } = exchange;
      if (!request) return lookUp(token);
      const known = byRequest.get(request);
      if (known?.token === token && isFresh(known)) return known.answer;
      const answer = lookUp(token);
      byRequest.set(request, { token, askedAt: Date.now(), epoch: sessionEpoch(), answer });
      // A retry must reach the storage.
      answer.catch(() => byRequest.delete(request));
      return answer;
    },

    forget({ request }) {
      if (request) byRequest.delete(request);
    },
  };
}

function isFresh({ askedAt, epoch }: Remembered<unknown>): boolean {
  const ageMs = Date.now() - askedAt;
  return epoch === sessionEpoch() && ageMs >= 0 && ageMs < MAX_AGE_MS;
}
