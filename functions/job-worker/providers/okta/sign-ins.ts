import * as z from 'zod';
import { OutboundRefused } from '../../../../shared/outbound/request.ts';
import { oktaEvent } from '../../logs/formats/okta-log-json.ts';
import type { Part, PartContext } from '../../sync/provider.ts';
import { attributeTo, type Directory, type People, peopleIfRead } from '../directory.ts';
import { Rejected } from '../http/answers.ts';
import { startOfWindow } from '../log-window.ts';
import type { OktaApi } from './api.ts';

const KEPT_DAYS = 90;

const Event = z.looseObject({ actor: z.looseObject({ id: z.string().optional() }).catch({}) });
/** The link goes on in the order in which Okta stored the events, so it misses no late one and needs no overlap. */
const Cursor = z.object({ link: z.string().optional() }).catch({});

async function readFrom(api: OktaApi, first: string, people: People, context: PartContext): Promise<void> {
  const { sink, saveCursor, until } = context;
  let link = first;
  for await (const { rows, next = link } of api.pages(first, Event, until)) {
    for (const row of rows) sink.add(attributeTo(people.get(row.actor.id ?? ''), oktaEvent(row)));
    await saveCursor({ link: next });
    // The links never end.
    if (rows.length === 0 || next === link) return;
    link = next;
  }
}

export function signInsPart(api: OktaApi, directory: Directory): Part {
  return {
    name: 'sign_ins',
    title: 'Sign-ins',
    async run(context) {
      const people = await peopleIfRead(directory, context.until);
      const since = new Date(startOfWindow(undefined, KEPT_DAYS)).toISOString();
      const start = api.urlOf('/logs', { since, limit: '1000', filter: 'eventType eq "user.authentication.sso"' });
      const { link } = Cursor.parse(context.cursor);
      await readFrom(api, link ?? start, people, context).catch((error: Error) => {
        // A link that was kept for too long points at events that are gone. No bad link may block every later sync.
        if (link && (error instanceof Rejected || error.cause instanceof OutboundRefused))
          return readFrom(api, start, people, context);
        throw error;
      });
      return {};
    },
  };
}
