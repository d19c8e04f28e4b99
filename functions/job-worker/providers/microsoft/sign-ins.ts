import * as z from 'zod';
import { entraSignIn } from '../../logs/formats/entra-sign-ins-json.ts';
import { OutOfTime, type Part } from '../../sync/provider.ts';
import { attributeTo, type Directory, peopleIfRead } from '../directory.ts';
import { withQuery } from '../http/pages.ts';
import { startOfWindow } from '../log-window.ts';
import { GRAPH, type OpenGraph } from './graph.ts';

const KEPT_DAYS = 30;

const SignIn = z.looseObject({ userId: z.string().nullish().catch(undefined) });

const Window = z.object({ link: z.string(), end: z.number() });
/** Sign-ins come newest first, so `readThrough` moves only when a window is read to its end. */
const Cursor = z.object({ readThrough: z.number().optional(), unfinished: Window.optional() }).catch({});

function windowAfter(readThrough: number | undefined): z.infer<typeof Window> {
  const end = Date.now();
  const [from, to] = [startOfWindow(readThrough, KEPT_DAYS), end].map((time) => new Date(time).toISOString());
  const $filter = `createdDateTime ge ${from} and createdDateTime le ${to}`;
  return { link: withQuery(`${GRAPH}/auditLogs/signIns`, { $filter, $top: '1000' }), end };
}

export function signInsPart(openGraph: OpenGraph, directory: Directory): Part {
  return {
    name: 'sign_ins',
    title: 'Sign-ins',
    async run({ sink, cursor, saveCursor, until }) {
      const people = await peopleIfRead(directory, until);
      const { readThrough, unfinished } = Cursor.parse(cursor);
      // A link does not keep, so it gets one try. After a failure the window is read again.
      if (unfinished) await saveCursor({ readThrough });
      const window = unfinished ?? windowAfter(readThrough);
      try {
        for await (const { rows, next } of openGraph('AuditLog.Read.All', until).pages(window.link, SignIn)) {
          for (const row of rows) sink.add(attributeTo(people.get(row.userId ?? ''), entraSignIn(row)));
          if (sink.isFull) await sink.flush();
          window.link = next ?? window.link;
        }
      } catch (error) {
        if (error instanceof OutOfTime) await saveCursor({ readThrough, unfinished: window });
        throw error;
      }
      return { cursor: { readThrough: window.end } };
    },
  };
}
